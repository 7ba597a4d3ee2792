"""Learn each simulated hub from its first days, and hold the result against its later ones.

python benchmarks/learning.py [HUBS_FOLDER]
"""

import json
import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.hubs import HUBS, SMALL, TORONTO
from tbp.analysis import Outcome
from tbp.data import (
    PERSON_RATE,
    SPREADS,
    Figure,
    Hints,
    Learning,
    Profile,
    Setup,
    default_settings,
    import_flights,
    learn_airport,
    open_import_files,
    setup_from_files,
    with_varying_times,
)
from tbp.data.learning.replayed import Replayed
from tbp_core.day import Day

SPLITS = {
    "toronto": (TORONTO, date(2024, 9, 2), 7, 7),
    "toronto-scans": (TORONTO, date(2024, 9, 23), 2, 1),
    "small-hub": (SMALL, date(2026, 3, 9), 3, 2),
}
"""Each hub has its files, its first date, and the days to learn from and to check on."""
SMALL_TRUTH = {"bags_a_minute_a_person": 4.5, "closeout_minutes": 12}
SEEDS = 100


def replayed_missed(day: Day, setup: Setup, *, vary: bool = False) -> float:
    """Return the missed bags of the logged areas under a set-up, with queueing."""
    replayed = Replayed.of(day, setup)
    draws = [default_settings(replayed.day)]
    if vary:
        varying = with_varying_times(replayed.day, draws[0])
        draws = [replace(varying, seed=seed) for seed in range(SEEDS)]
    outcomes = (Outcome.of_plan(replayed.timeline, replayed.plan, one) for one in draws)
    return float(np.mean([outcome.missed.sum() for outcome in outcomes]))


def print_figures(learning: Learning, truth: dict) -> None:
    """Print how far the rate, the spreads and the belts are from those that the simulator used."""
    rate, true_rate = learning.setup.figure(PERSON_RATE).value, truth["bags_a_minute_a_person"]
    print(f"  rate {rate:g}, truly {true_rate:g}: {rate / true_rate - 1:+.1%}")
    spreads = [learning.setup.figure(name).value for name in SPREADS]
    print(f"  spreads {spreads}, truly {truth.get('unload_and_drive_sigma', 'not known')}")
    if belts := truth.get("belt_seconds"):
        found = [one for one in learning.findings if one.name == "belt_times"]
        off = [abs(60 * one.value / belts[f"{one.area} to {one.place}"] - 1) for one in found]
        print(
            f"  {len(found)} of {len(belts)} belts: mean {np.mean(off):.1%}, worst {max(off):.1%}"
        )


def main(hubs: Path) -> None:
    """Print each hub's errors."""
    for name, (files, first, learnt, checked) in SPLITS.items():
        known = hubs / name / "truth.json"
        truth = json.loads(known.read_text()) if known.exists() else SMALL_TRUTH
        inputs = open_import_files([hubs / name / file for file in files])
        dates = [first + timedelta(later) for later in range(learnt + checked)]
        days = [import_flights(inputs, Profile(), wanted=on) for on in dates]
        setup = setup_from_files(inputs, Profile(), None, Hints(), first)
        closeout = {"closeout_minutes": Figure(truth["closeout_minutes"])}
        learning = learn_airport(days[:learnt], setup)
        told = learn_airport(days[:learnt], replace(setup, figures={**setup.figures, **closeout}))
        print(f"{name} (simulated), learnt from {learnt} days and checked on {checked}")
        print_figures(learning, truth)
        counted = [
            (day.tables["logged_bags"]["outcome"] == "missed").sum() for day in days[learnt:]
        ]
        print(f"  {'missed bags, counted':<42}{'':>6}", *(f"{n:5}" for n in counted))
        assumed = {n: one for n, one in learning.setup.figures.items() if n not in SPREADS}
        totals = {}
        for label, used in {
            "nothing learnt": setup,
            "learnt, but the paper's curve": replace(learning.setup, missed_curve=None),
            "the same, with the true close-out": replace(told.setup, missed_curve=None),
            "all learnt": learning.setup,
            "all learnt, with the true close-out": told.setup,
            "all learnt, and times vary": learning.setup,
            "times vary by the assumed spreads": replace(learning.setup, figures=assumed),
        }.items():
            vary = "times vary" in label
            missed = np.array([replayed_missed(day, used, vary=vary) for day in days[learnt:]])
            off = np.abs(missed / counted - 1).mean()
            print(f"  {label:<42}{off:6.1%}", *(f"{n:5.0f}" for n in missed), flush=True)
            totals[label] = missed.sum()
            if vary:
                print(f"    which adds {totals[label] / totals['all learnt'] - 1:+.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else HUBS)

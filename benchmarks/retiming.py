"""Retime ten flights on Toronto's first week, and replay its second week with them."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import Targets
from benchmarks.hubs import toronto
from tbp.analysis import mean_interval, written
from tbp.experiments import (
    AsConnections,
    AsEffects,
    Cache,
    Change,
    DayAnswers,
    PeriodConnections,
    PeriodEffect,
    Retiming,
    RetimingSearch,
    Runner,
    figure_of,
)
from tbp_core.day import Day
from tbp_core.model import Floats

FLIGHTS, MINUTES = 10, 15
OBVIOUS = {"arrival": -MINUTES, "departure": MINUTES}


def most_missed(week: PeriodConnections, legs: Sequence[str]) -> list[Change]:
    """Move the flights with most counted misses: arrivals earlier, and departures later."""
    missed = pd.concat({leg: week.pairs.groupby(leg)["missed"].sum() for leg in legs})
    worst = missed.drop("", level=1, errors="ignore").nlargest(FLIGHTS).index
    return [Change(kind="retime", name=leg, flights=(f,), value=OBVIOUS[leg]) for leg, f in worst]


def saved_on(days: Sequence[Day], changes: Sequence[Change], runner: Runner) -> Floats:
    """Return each day's saving by a what-if's replays, which share no code with the search."""
    answers = runner.run_all(list(map(AsEffects(what_if=tuple(changes)).job, days)))
    found = PeriodEffect.of(DayAnswers(dict(enumerate(answers))), [])
    return -figure_of(found.answers, "missed_bags_with_queueing", "added")


def main() -> None:
    days, targets = toronto(), Targets()
    with tempfile.TemporaryDirectory() as name, Runner(Cache(Path(name))) as runner:
        answers = runner.run_all(list(map(AsConnections().job, days[:7])))
        week = PeriodConnections.of(DayAnswers(dict(enumerate(answers))))
        search = RetimingSearch(week, FLIGHTS)
        retiming = Retiming(search, runner.run_all([search])[0])
        assert retiming.saved is not None
        kept = saved_on(days[7:], retiming.changes, runner)
        print(f"Bags a day promised on the days that chose: {retiming.promised:.1f}")
        print(f"Reported: {written(retiming.saved)}")
        print(f"Kept on the second week: {written(mean_interval(kept))}")
        targets.at_least(
            "kept, of what was reported", 100 * kept.mean() / retiming.saved.mean, 70, "%"
        )
        for legs in (list(OBVIOUS), ["arrival"], ["departure"]):
            theirs = saved_on(days[7:], most_missed(week, legs), runner)
            lead, which = mean_interval(kept - theirs), " and ".join(f"{leg}s" for leg in legs)
            ahead = written(lead, sign=True)
            print(f"The most missed {which} keep {np.mean(theirs):.1f}; lead {ahead}")
            targets.at_least(f"lead over the most missed {which}", lead.mean, 0, "bags")
    targets.exit()


if __name__ == "__main__":
    main()

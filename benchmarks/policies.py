"""Each policy's gap to the hindsight bound, on days unseen in tuning, solving every 2 minutes.

It uses the thorough effort, so that the search hides nothing. Every second day also
runs `semi-plus` with one ingredient changed at a time.
"""

import argparse
import multiprocessing
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.common import Targets
from benchmarks.days import TEST_SEEDS, day_for
from tbp import Settings
from tbp.analysis.intervals import mean_interval
from tbp_core.model.arrays import NONE
from tbp_core.policies.catalogue import BUILT_IN, SEMI_PLUS
from tbp_core.replay.hindsight import solve_hindsight
from tbp_core.replay.record import Record
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import score_so_far
from tbp_core.replay.timeline import Timeline

BOUND_SECONDS = 45
PLUS = "semi-plus"

# A policy, changes to the settings, and changes to the ingredients of `semi-plus`.
Variant = tuple[str, dict[str, Any], dict[str, Any]]
MAIN: dict[str, Variant] = {
    f"{policy}{suffix}": (policy, settings, {})
    for suffix, settings in (("", {}), (", on-block", {"lock": "on-block"}))
    for policy in ("det", "semi", PLUS)
} | {"semi-plus, plain table": (PLUS, {}, {"aged_table": False})}
INGREDIENTS: dict[str, Variant] = {
    "without binding areas": (PLUS, {}, {"binding": False}),
    "changes of area free": (PLUS, {}, {"change_points": 0.0}),
    "the full search effort": (PLUS, {}, {"share_of_moves": 1.0}),
    "fresh random draws": (PLUS, {}, {"kept_draws": False}),
    "without the late term": (PLUS, {}, {"counts_lateness": False}),
    "twice the scenarios": (PLUS, {"plus_scenarios": 2 * Settings().plus_scenarios}, {}),
    "the paper's omega": (PLUS, {"plus_omega": Settings().omega}, {}),
    "queueing priced": (PLUS, {"price_queueing": True}, {}),
}


def changes_a_trip(record: Record) -> float:
    changes = 0
    for number, solve in enumerate(record.solves):
        before = record.planned(number)[solve.trips]
        changes += int(((before != NONE) & (before != solve.solution.plan)).sum())
    return changes / len(record.timeline.trips)


def run_day(seed: int) -> list[dict[str, Any]]:
    timeline, rows = Timeline.of(day_for(seed)), []
    hindsight = solve_hindsight(timeline, Settings(), BOUND_SECONDS)
    for name, (policy, changes, ingredients) in (MAIN | (INGREDIENTS if seed % 2 else {})).items():
        settings = Settings(every=2, seed=seed, effort="thorough", **changes)
        chooser = replace(SEMI_PLUS, **ingredients) if ingredients else BUILT_IN[policy]
        loop = RollingHorizon(timeline, chooser, settings)
        loop.advance(np.inf)
        score = score_so_far(loop.record, np.inf)
        rows.append(
            {
                "day": seed,
                "variant": name,
                "gap %": 100 * (1 - (hindsight.bound or 0) / score.objective),
                "objective": score.objective,
                "missed with queueing": score.missed_bags_with_queueing,
                "changes a trip": changes_a_trip(loop.record),
                "bound's own gap %": 100 * (hindsight.gap or 0),
            }
        )
    print(seed, *(f"{row['gap %']:.2f}" for row in rows), flush=True)
    return rows


def report(results: pd.DataFrame) -> None:
    print(results.drop(columns="day").groupby("variant", sort=False).mean().round(2).to_string())

    def paired(figure: str, name: str, base: str) -> None:
        table = results.pivot_table(figure, "day", "variant")
        mean, low, high = mean_interval((table[name] - table[base]).dropna().tolist())
        print(f"{figure}: {name} less {base}: {mean:+.2f} ({low:+.2f} to {high:+.2f})")

    for name in ("det", PLUS, "semi-plus, plain table"):
        paired("gap %", name, "semi")
    paired("gap %", "semi-plus, on-block", "semi, on-block")
    for name in ("semi-plus, plain table", *INGREDIENTS):
        paired("gap %", name, PLUS)
    for name in ("semi", "fresh random draws", "changes of area free"):
        paired("changes a trip", name, PLUS)
    for figure in ("missed with queueing", "objective"):
        paired(figure, "queueing priced", PLUS)
    gaps, targets = results.groupby("variant")["gap %"].mean(), Targets()
    targets.at_most("semi-plus's gap over semi's", gaps[PLUS] / gaps["semi"], 0.75, "x")
    targets.at_most(
        "the same with a plain table", gaps["semi-plus, plain table"] / gaps["semi"], 1, "x"
    )
    targets.at_most("semi-plus's gap, locking on-block", gaps["semi-plus, on-block"], 1.5, "%")
    targets.exit()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=multiprocessing.cpu_count())
    parser.add_argument("--out", metavar="CSV", help="write a row a day and variant there")
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(options.workers) as pool:
        days = pool.map(run_day, TEST_SEEDS, chunksize=1)
    results = pd.DataFrame([row for day in days for row in day])
    if options.out:
        results.to_csv(options.out, index=False)
    report(results)


if __name__ == "__main__":
    main()

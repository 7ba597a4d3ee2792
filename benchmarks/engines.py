"""The fast engine against HiGHS on the same windows, from the same starting plan.

Half of the windows are the largest of a test day's waves, and half are drawn at random. HiGHS gets
the reduced MILP as a ready matrix, so no time for building it counts against it.
"""

import argparse
import time
from collections.abc import Iterator

import highspy
import numpy as np
import pandas as pd
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from benchmarks.common import Targets
from benchmarks.days import TEST_SEEDS, day_for
from tbp import Settings
from tbp_core.model.arrays import Ints
from tbp_core.model.window import Window
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.exact import OPTIMALITY_GAP
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.milp import build_model, set_plan
from tbp_core.solve.reductions import without_dominated

SETTINGS = Settings(every=2, effort="thorough")
LEAST_TRIPS = 13
WINDOWS_A_DAY = 4


def windows(policy: str, count: int) -> Iterator[tuple[Window, Ints]]:
    rng = np.random.default_rng(0)
    for seed in list(TEST_SEEDS)[::-1][: -(-count // WINDOWS_A_DAY)]:
        loop = RollingHorizon(Timeline.of(day_for(seed)), BUILT_IN[policy], SETTINGS)
        loop.advance(np.inf)
        sizes = np.array([len(solve.trips) for solve in loop.record.solves])
        highest = int(sizes.argmax())
        next_wave = int(np.where(np.abs(np.arange(len(sizes)) - highest) > 45, sizes, 0).argmax())
        for number in (highest, next_wave, *rng.choice(np.flatnonzero(sizes >= LEAST_TRIPS), 2)):
            seen = loop.record.situation_of(int(number))
            window = BUILT_IN[policy].window(seen, SETTINGS)
            yield window, starting_plan(window, seen.previous)


def race(window: Window, start: Ints, seconds: float) -> dict[str, float]:
    began = time.perf_counter()
    plan = solve_fast(window, start, SETTINGS.moves_per_trip, 0).plan
    fast_seconds, fast = time.perf_counter() - began, window.objective(plan)

    began = time.perf_counter()
    model = build_model(without_dominated(window, start))
    set_plan(model, start)
    Highs().set_instance(model)
    pyomo_seconds = time.perf_counter() - began
    highs, found = as_matrix(model), list[tuple[float, float]]()
    options = {"time_limit": float(seconds), "mip_rel_gap": OPTIMALITY_GAP, "threads": 1}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: found.append(
            (event.data_out.running_time, event.data_out.objective_function_value)
        )
    )
    highs.run()
    best = highs.getInfo().objective_function_value
    found.append((highs.getRunTime(), best))
    # If HiGHS never gets as good, its whole time stands in, which favours HiGHS.
    level = next((when for when, cost in found if cost <= fast * (1 + 1e-6)), highs.getRunTime())
    return {
        "trips": len(start),
        "above HiGHS, %": 100 * (fast / best - 1),
        "fast, ms": 1000 * fast_seconds,
        "HiGHS to match, s": level,
        "HiGHS in all, s": highs.getRunTime(),
        "Pyomo's overhead, s": pyomo_seconds,
        "proved": highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        "times faster": level / fast_seconds,
        "times faster, with Pyomo": (level + pyomo_seconds) / fast_seconds,
    }


def as_matrix(model: object) -> highspy.Highs:
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    matrix, lp = form.A.tocsc(), highspy.HighsLp()
    sense, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.offset_ = form.c.toarray()[0], float(form.c_offset[0])
    lp.col_lower_ = np.zeros(lp.num_col_)
    lp.col_upper_ = np.array([np.inf if v.ub is None else v.ub for v in form.columns], float)
    lp.row_lower_, lp.row_upper_ = (
        np.where(sense <= 0, rhs, -np.inf),
        np.where(sense >= 0, rhs, np.inf),
    )
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger if v.is_binary() else kinds.kContinuous for v in form.columns]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    binary = [at for at, variable in enumerate(form.columns) if variable.is_binary()]
    values = np.array([form.columns[at].value for at in binary], float)
    highs.setSolution(len(binary), np.array(binary, np.int32), values)
    return highs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, default=40, help="for each policy")
    parser.add_argument("--seconds", type=float, default=60, help="HiGHS's limit")
    options, targets = parser.parse_args(), Targets()
    for policy in ("det", "semi"):
        rows = []
        for window, start in windows(policy, options.windows):
            rows.append(race(window, start, options.seconds))
            print(policy, *(f"{value:.3g}" for value in rows[-1].values()), flush=True)
        table = pd.DataFrame(rows).astype(float)
        print(table.agg(["mean", "median", "min", "max"]).T.round(3).to_string())
    targets.at_least("semi: times faster, median", table["times faster"].median(), 200)
    targets.exit()


if __name__ == "__main__":
    main()

"""The vehicles' dispatcher against the hindsight bound, and against the best of some greedy rules.

Its constants, and those rules, were chosen on generated days with the seeds 901 to 904.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.common import Targets
from benchmarks.greedy_runs import RULES, greedy_runs
from tbp import Settings, load_day, plan_direct_runs, redraw_day
from tbp.analysis import written
from tbp.analysis.direct_runs.bound import savings_bound
from tbp.analysis.direct_runs.dispatcher import runs_for
from tbp.analysis.intervals import mean_interval
from tbp.analysis.outcome import Outcome
from tbp_core.policies.catalogue import DET
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline

SAMPLES = [f"d{number}" for number in range(1, 10)]
VEHICLES = 4


def measured(name: str, redraws: int) -> list[list[float]]:
    """A row a redraw: misses, bags saved, the bound, seconds, and what each greedy rule saves."""
    day, rows = load_day(name), []
    plan_direct_runs(load_day("small"), VEHICLES)  # loads the compiled code
    for seed in range(redraws):
        timeline = Timeline.of(redraw_day(day, seed=seed, delays=True))
        record = replay_to_end(timeline, DET, Settings(seed=seed))
        began, outcome = time.perf_counter(), Outcome.of(record)
        saved = outcome.saved_by(runs_for(record, VEHICLES)).sum()
        seconds = time.perf_counter() - began
        greedy = [outcome.saved_by(runs).sum() for runs in greedy_runs(record, VEHICLES).values()]
        rows.append(
            [
                outcome.missed_by_belt.sum(),
                saved,
                savings_bound(outcome, VEHICLES),
                seconds,
                *greedy,
            ]
        )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=SAMPLES)
    parser.add_argument("--redraws", type=int, default=4, help="of each day, with other delays (4)")
    parser.add_argument("--workers", type=int, default=2)
    given = parser.parse_args()
    with ProcessPoolExecutor(given.workers) as pool:
        found = np.array(list(pool.map(partial(measured, redraws=given.redraws), given.days)))
    missed, saved, bound, seconds = np.moveaxis(found[..., :4], -1, 0)
    best = int(found[..., 4:].mean(axis=(0, 1)).argmax())
    greedy, luckiest = found[..., 4 + best], found[..., 4:].max(axis=-1)
    print(f"{'':<8}{'Missed':>8}{'Saved':>8}{'Bound':>8}{'Greedy':>8}{'Seconds':>9}")
    for at, name in enumerate(given.days):
        bags = "".join(f"{part[at].mean():>8.1f}" for part in (missed, saved, bound, greedy))
        print(f"{name[-8:]:<8}{bags}{seconds[at].mean():>9.2f}")
    print(f"The best of {len(RULES)} greedy rules is {RULES[best]}.")
    shares = {
        "misses": missed,
        "the bound": bound,
        "it": greedy,
        "each replay's best rule": luckiest,
    }
    for name, whole in shares.items():
        percent = mean_interval((100 * saved / whole).mean(axis=1))
        print(f"Saved, in percent of {name}: {written(percent)}")
    targets = Targets()
    targets.at_least("share of the bound", (saved / bound).mean(), 0.9)
    targets.at_least("against the best greedy rule", saved.sum() / greedy.sum(), 1.05)
    targets.at_most("added to the slowest day's replay", np.median(seconds, axis=1).max(), 1, "s")
    targets.exit()


if __name__ == "__main__":
    main()

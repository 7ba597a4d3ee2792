"""A day with ten times the flights and bags against a normal one, solving every 2 minutes."""

import multiprocessing
import time

from benchmarks.common import Targets, peak_megabytes
from tbp import Settings, generate_day, hindsight_bound, load_day, replay_day

POLICIES = ("det", "semi", "semi-plus")
SEED = 5018


def measure(size: int) -> dict[str, float]:
    """In a process of its own, for the sake of its peak memory."""
    replay_day(load_day("small"), "semi-plus", Settings(every=10))
    day, figures = generate_day(bags=46_000 * size, arrivals=640 * size, seed=SEED), {}
    costs = {}
    for policy in POLICIES:
        began = time.process_time()
        costs[policy] = replay_day(day, policy, Settings(every=2)).score.objective
        figures[f"{policy} time"] = time.process_time() - began
    figures["memory"] = peak_megabytes()
    bound = hindsight_bound(day).bound
    return figures | {f"{policy} gap": 100 * (1 - bound / cost) for policy, cost in costs.items()}


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        normal, large = (pool.apply(measure, (size,)) for size in (1, 10))
    targets = Targets()
    for name in normal:
        what = f"{name}: {normal[name]:.1f}, and then {large[name]:.1f}"
        targets.at_most(what, large[name] / normal[name], 1 if name.endswith("gap") else 12, "x")
    targets.exit()


if __name__ == "__main__":
    main()

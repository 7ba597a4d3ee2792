"""Time and memory to replay a whole day on one core with the default settings, once compiled."""

import statistics
import time

from benchmarks.common import Targets, day_argument, peak_megabytes
from tbp import Settings, load_day, replay_day

POLICIES = ("det", "sto", "semi", "semi-plus", "careful")
REPEATS = 3


def main() -> None:
    day, targets = load_day(day_argument(__doc__)), Targets()
    replay_day(load_day("small"), "semi-plus", Settings(every=10))
    medians = {}
    for policy in POLICIES:
        seconds, solves = [], []
        for _ in range(REPEATS):
            began = time.perf_counter()
            solves.append(replay_day(day, policy).solves["seconds"].tolist())
            seconds.append(time.perf_counter() - began)
        medians[policy] = statistics.median(seconds)
        longest = max(map(statistics.median, zip(*solves, strict=True)))
        print(f"{policy}: the whole day, {medians[policy]:.1f} s")
        targets.at_most(f"{policy}: the longest solve", 1000 * longest, 100, "ms")
    print(*(f"{name} {took / medians['det']:.1f}" for name, took in medians.items()), sep=" : ")
    targets.at_most("peak memory", peak_megabytes(), 1000, "MB")
    targets.exit()


if __name__ == "__main__":
    main()

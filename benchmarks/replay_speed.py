"""Time and memory to replay a whole day, solving every 2 minutes, after compiling."""

import statistics
import time

from benchmarks.common import Targets, day_argument, peak_megabytes
from tbp_core import Settings, load_day, replay_day

TARGET_SECONDS = {"det": 6, "semi": 15}
REPEATS = 3


def main() -> None:
    day, targets = load_day(day_argument(__doc__)), Targets()
    replay_day(load_day("small"), "semi")
    medians = {}
    for policy, target in TARGET_SECONDS.items():
        seconds = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            replay_day(day, policy, Settings(every=2))
            seconds.append(time.perf_counter() - began)
        medians[policy] = statistics.median(seconds)
        targets.at_most(f"{policy}: the whole day", medians[policy], target, "s")
    print(f"semi takes {medians['semi'] / medians['det']:.1f} times as long as det")
    targets.at_most("peak memory", peak_megabytes(), 1000, "MB")
    targets.exit()


if __name__ == "__main__":
    main()

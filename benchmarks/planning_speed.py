"""Time `tbp forecast` and `tbp connections` on full-size days, each with an empty cache."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import Targets
from tbp import generate_day, load_day, replay_day, write_day

DAYS, BAGS = 30, 46_000


def seconds_of(*arguments: object) -> float:
    with tempfile.TemporaryDirectory() as home:
        command, began = (
            [sys.executable, "-m", "tbp_ui.cli", *map(str, arguments)],
            time.monotonic(),
        )
        subprocess.run(
            command, env=os.environ | {"TBP_HOME": home}, capture_output=True, check=True
        )
        return time.monotonic() - began


def main() -> None:
    replay_day(load_day("small"))
    targets = Targets()
    with tempfile.TemporaryDirectory() as name:
        days = [Path(name) / f"{seed:02}" for seed in range(DAYS)]
        for seed, folder in enumerate(days):
            write_day(generate_day(bags=BAGS, seed=100 + seed), folder)
        for count in (7, 28):
            seconds = seconds_of("forecast", days[-1], "--history", *days[:count])
            targets.at_most(f"a forecast from {count} days", seconds, 30, "s")
        targets.at_most(f"the connections of {DAYS} days", seconds_of("connections", name), 60, "s")
    targets.exit()


if __name__ == "__main__":
    main()

"""Time `tbp forecast` and `tbp connections` on full-size days, each with an empty cache.

python -m benchmarks.planning_speed [generated] [logged]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import Targets
from benchmarks.hubs import learnt_days
from scripts.week.airport import date_at
from scripts.week.exports import write_exports
from scripts.week.simulation import simulate
from tbp import generate_day, load_day, replay_day, write_day
from tbp_core.day import Day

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


def generated() -> list[Day]:
    return [generate_day(bags=BAGS, seed=100 + seed) for seed in range(DAYS)]


def with_logs(folder: Path) -> list[Day]:
    write_exports(simulate(DAYS, scale=10), folder, row_a_scan=False)
    return learnt_days(sorted(folder.iterdir()), date_at(0), DAYS, 3)


def main() -> None:
    replay_day(load_day("small"))
    targets = Targets()
    for kind in sys.argv[1:] or ["generated", "logged"]:
        with tempfile.TemporaryDirectory() as name:
            days = generated() if kind == "generated" else with_logs(Path(name) / "exports")
            print(f"{DAYS} {kind} days of {sum(day.bags for day in days) / DAYS:,.0f} bags")
            folders = [Path(name) / "days" / f"{at:02}" for at in range(DAYS)]
            for day, folder in zip(days, folders, strict=True):
                write_day(day, folder)
            for count in (7, 14, 28):
                seconds = seconds_of(
                    "forecast", folders[-1], "--history", *folders[-1 - count : -1]
                )
                targets.at_most(f"a forecast from {count} days", seconds, 30, "s")
            targets.at_most("their connections", seconds_of("connections", *folders), 60, "s")
    targets.exit()


if __name__ == "__main__":
    main()

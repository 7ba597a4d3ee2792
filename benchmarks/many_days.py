"""`tbp review` of thirty full-size days: its time and memory, and what a kill loses."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.common import Targets
from tbp import generate_day, load_day, replay_day, write_day

DAYS, BAGS = 30, 46_000


def review(folder: Path, home: str, kill_at: int | None = None) -> tuple[float, float]:
    """Seconds, and the most megabytes that its processes held together."""
    command = [
        sys.executable,
        "-m",
        "tbp_ui.cli",
        "review",
        str(folder / "days"),
        "--out",
        str(folder / "r.xlsx"),
    ]
    began, most = time.perf_counter(), 0.0
    environment = os.environ | {"TBP_HOME": str(folder / home)}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as running:
        process = psutil.Process(running.pid)
        while running.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                most = max(most, sum(one.memory_info().rss for one in family) / 1e6)
            if kill_at and len(list((folder / home).glob("cache/*.kept"))) >= kill_at:
                running.kill()
            time.sleep(0.2)
    assert kill_at or running.returncode == 0
    return time.perf_counter() - began, most


def main() -> None:
    replay_day(load_day("small"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for seed in range(DAYS):
            write_day(generate_day(bags=BAGS, seed=100 + seed), folder / "days" / f"{seed:02}")
        seconds, megabytes = review(folder, "whole")
        review(folder, "killed", kill_at=2 * DAYS // 3)
        resumed, _ = review(folder, "killed")
    targets = Targets()
    targets.at_most(f"{DAYS} days", seconds, 120, "s")
    targets.at_most("memory of all its processes", megabytes, 1000, "MB")
    targets.at_most("resumed after two thirds, as a share of the whole", resumed / seconds, 0.8, "")
    targets.exit()


if __name__ == "__main__":
    main()

"""Time and memory to load a day from CSV, and how they grow up to ten times its size."""

import multiprocessing
import tempfile
import time
import tracemalloc
from pathlib import Path

from benchmarks.common import Targets, day_argument
from tbp import generate_day, load_day, write_day

SIZES = (1, 3, 10)


def load(path: Path, traced: bool) -> float:
    """Seconds, or peak megabytes if traced. In a process of its own, so that nothing is cached."""
    if traced:
        tracemalloc.start()
    began = time.perf_counter()
    load_day(path)
    return tracemalloc.get_traced_memory()[1] / 1e6 if traced else time.perf_counter() - began


def measure(path: Path) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        *seconds, megabytes = (pool.apply(load, (path, at == 3)) for at in range(4))
    return min(seconds), megabytes


def main() -> None:
    day, targets = load_day(day_argument(__doc__)), Targets()
    with tempfile.TemporaryDirectory() as name:
        write_day(day, folder := Path(name))
        targets.at_most(f"loading {day.name}", measure(folder)[0], 1, "s")
        rates = []
        for size in SIZES:
            write_day(generate_day(bags=46_028 * size, arrivals=640 * size, seed=1), folder)
            # By rows, which outgrow the bags: with more departures, fewer bags share a row.
            rows = sum(path.read_bytes().count(b"\n") for path in folder.iterdir())
            seconds, megabytes = measure(folder)
            rates.append((seconds / rows, megabytes / rows))
            print(f"{46_028 * size:,} bags, {rows:,} rows: {seconds:.2f} s, {megabytes:.0f} MB")
    for what, first, last in zip(("time", "memory"), rates[0], rates[-1], strict=True):
        targets.at_most(f"{what} a row, largest day over smallest", last / first, 1, "x")
    targets.exit()


if __name__ == "__main__":
    main()

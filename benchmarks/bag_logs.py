"""Time and memory to import a day from a bag log of five million rows, and to refuse a longer one.

The log is the sample week, with each bag ten times over, repeated for as many weeks as it takes.
"""

import gzip
import os
import re
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks.common import Targets
from scripts.week.exports import write_exports
from scripts.week.simulation import simulate
from tbp.data import limits

ROWS, COPIES = 5_000_000, 10
_DATE, _TAG = re.compile(r"\d{4}-\d\d-\d\d"), re.compile(r"^\d{3}(?=\d{7}\b)", re.MULTILINE)


def later(text: str, weeks: int) -> str:
    dates = {on: str(date.fromisoformat(on) + timedelta(weeks=weeks)) for on in _DATE.findall(text)}
    return _DATE.sub(lambda found: dates[found[0]], text)


def write_season(folder: Path, rows: int, *, scans: bool) -> int:
    """Write the three files over enough weeks, and return the log's number of rows."""
    write_exports(simulate(), folder, row_a_scan=scans)
    title, headings, body = gzip.decompress((folder / "bag-log.csv.gz").read_bytes()).split(
        b"\n", 2
    )
    weeks = -(-rows // (COPIES * body.count(b"\n")))
    with gzip.open(folder / "bag-log.csv.gz", "wb", compresslevel=1) as log:
        log.write(b"\n".join([title, headings, b""]))
        for week in range(weeks):
            text = later(body.decode(), week)
            for copy in range(COPIES):
                log.write(_TAG.sub(f"{week * COPIES + copy + 100:03}", text).encode())
    for name in ("flights.csv", "roster.csv"):
        title, headings, *lines = (folder / name).read_bytes().splitlines(keepends=True)
        # The files run a little over at both ends, where the weeks would overlap.
        own = "".join(line.decode() for line in lines if re.search(rb"-05-(0[4-9]|10)", line[:45]))
        every = "".join(later(own, week) for week in range(weeks))
        (folder / name).write_bytes(title + headings + every.encode())
    return weeks * COPIES * body.count(b"\n")


def run_import(folder: Path, *flags: str) -> tuple[float, float, int]:
    """Return the seconds, the peak megabytes and the exit code of `tbp import`."""
    files = [str(folder / name) for name in ("flights.csv", "bag-log.csv.gz", "roster.csv")]
    command = [sys.executable, "-m", "tbp_ui.cli", "import", *files, "--force", *flags]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - began, megabytes, os.waitstatus_to_exitcode(status)


def main() -> None:
    targets = Targets()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one_day = "--date", "2026-05-13", "--out", str(folder / "days")
        for what, scans in (("a row a bag", False), ("a row a scan", True)):
            rows = write_season(folder, ROWS, scans=scans)
            seconds, megabytes, code = run_import(folder, *one_day)
            assert code == 0, "the import failed"
            targets.at_most(f"one day from {rows:,} rows, {what}", seconds, 120, "s")
            targets.at_most("  its peak memory", megabytes, 1500, "MB")
            week = run_import(
                folder, *one_day[:2], "--until", "2026-05-19", "--out", f"{name}/week"
            )
            print(f"  each further day takes {(week[0] - seconds) / 6:.1f} s")
        rows = write_season(folder, limits.LOG_ROWS + 1, scans=True)
        seconds, _, code = run_import(folder, *one_day)
        assert code != 0, "a log over the limit was not refused"
        targets.at_most(f"refusing {rows:,} rows", seconds, 15, "s")
    targets.exit()


if __name__ == "__main__":
    main()

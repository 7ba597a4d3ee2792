"""Work that cannot end, for the tests that kill or cancel it midway.

Real work may be over before a test gets to interrupt it, on a quick computer or a busy one.
"""

import itertools
import sys
import time

import psutil

from tbp.experiments.workers import LocalWorkers
from tbp_ui.cli import main

STALL_SECONDS = 600
HUNG_SOLVER = sys.executable, "-c", f"import time; time.sleep({STALL_SECONDS})"
"""It stands in for `exact.WORKER`, the process that runs HiGHS."""


def tbp_stalling_after(jobs):
    """Return the `tbp` command with workers that do so many jobs, and hang in any later one."""
    return sys.executable, "-P", __file__, str(jobs)


def wait_until(condition, seconds=90):
    give_up_at = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up_at, "it never happened"
        time.sleep(0.01)
    return found


def has_ended(process):
    """An orphan that has ended stays a zombie where nothing reaps it, as in many containers."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def run_tbp(jobs, *arguments):
    submit, submitted = LocalWorkers.submit, itertools.count()

    def submit_or_stall(workers, *call):
        stalls = next(submitted) >= int(jobs)
        return submit(workers, *((time.sleep, STALL_SECONDS) if stalls else call))

    LocalWorkers.submit = submit_or_stall
    return main(list(arguments))


if __name__ == "__main__":
    sys.exit(run_tbp(*sys.argv[1:]))

"""Long work that visitors start with a button. Those who ask for the same share it."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from tbp_ui.background.task import Task

Result = TypeVar("Result")
Work = Callable[[Callable[[float], None]], Result]
"""It is handed a function to call with the share that is done."""
JOBS_IN_MEMORY = 16

_lock = threading.Lock()
_jobs: dict[Hashable, "Job[Any]"] = {}


class _Cancelled(Exception):
    pass


class Job(Generic[Result]):
    def __init__(self, work: Work[Result]) -> None:
        self.share = 0.0
        self.task: Task[Result | None] = Task(lambda cancel: self._run(work, cancel))

    def _run(self, work: Work[Result], cancel: threading.Event) -> Result | None:
        def progress(share: float) -> None:
            if cancel.is_set():
                raise _Cancelled
            self.share = share

        try:
            return work(progress)
        except _Cancelled:
            return None


def job_for(key: Hashable) -> "Job[Any] | None":
    return _jobs.get(key)


def start_job(key: Hashable, work: Work[Any]) -> None:
    with _lock:
        if not (key in _jobs and _jobs[key].task.running):
            _jobs[key] = Job(work)
        for old in [k for k, job in _jobs.items() if not job.task.running][:-JOBS_IN_MEMORY]:
            del _jobs[old]

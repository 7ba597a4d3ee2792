"""A study running behind the pages."""

import threading
from functools import partial
from pathlib import Path

from tbp.experiments.studies.folder import Design, results
from tbp.experiments.studies.running import Progress, run_study
from tbp.experiments.studies.study import Study
from tbp.experiments.studies.summary import Titled, tables
from tbp_ui.background.task import Task
from tbp_ui.storage.studies import folder_of

IDLE_IN_MEMORY = 16

_lock = threading.Lock()


class RunningStudy:
    """It goes on when the page is closed. Asking for the same study finds it, or resumes it."""

    def __init__(self, study: Study) -> None:
        self.study, self.design, self.folder = study, Design.of(study), folder_of(study)
        self.progress = Progress()
        self.task: Task[Progress] | None = None
        self._tables: tuple[int, dict[str, Titled]] = -1, {}

    @property
    def busy(self) -> bool:
        return bool(self.task and self.task.running)

    @property
    def tables(self) -> dict[str, Titled]:
        if self._tables[0] != (done := self.progress.done):
            self._tables = done, tables(self.design, results(self.design, self.folder))
        return self._tables[1]

    def start(self) -> None:
        with _lock:
            # A page may hold one that was dropped since, and another taken its place.
            kept = _studies.setdefault(self.folder, self)
            if not kept.busy:
                report = partial(setattr, kept, "progress")
                kept.task = Task(
                    lambda task: run_study(
                        kept.study, kept.folder, report=report, cancel=task.cancel
                    )
                ).start()


_studies: dict[Path, RunningStudy] = {}


def running_study(study: Study) -> RunningStudy:
    """Only idle studies are ever dropped, so none is started twice."""
    folder = folder_of(study)
    with _lock:
        found = _studies.pop(folder) if folder in _studies else RunningStudy(study)
        _studies[folder] = found
        for idle in [f for f, other in _studies.items() if not other.busy][:-IDLE_IN_MEMORY]:
            del _studies[idle]
    return found

"""Run studies behind the pages."""

import pandas as pd

from tbp.experiments import Progress, Study, StudyDesign, run_study, study_results, study_tables
from tbp_ui.background.batches import page_runner
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task
from tbp_ui.storage.saved_files import study_folder

IDLE_IN_MEMORY = 16


class RunningStudy:
    """A running study goes on when its page is closed, and resumes when it is started again."""

    def __init__(self, study: Study) -> None:
        self.study, self.design, self.folder = study, StudyDesign.of(study), study_folder(study)
        self.progress, self.task = Progress(), Task(self._run)
        self._tables: tuple[int, dict[str, pd.DataFrame]] = -1, {}

    @property
    def running(self) -> bool:
        return self.task.running

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        if self._tables[0] != (done := self.progress.done):
            self._tables = done, study_tables(self.design, study_results(self.design, self.folder))
        return self._tables[1]

    def start(self) -> None:
        # A page may hold one that was dropped since, and another taken its place.
        _studies.find_or_add(self.folder, lambda: self).task.start()

    def _run(self, task: Task[None]) -> None:
        with page_runner(task.report) as runner:
            self.progress = runner.progress
            run_study(self.study, self.folder, runner)


_studies: SharedWork[RunningStudy] = SharedWork(IDLE_IN_MEMORY)


def running_study(study: Study) -> RunningStudy:
    """Return the one RunningStudy of a study, which all visitors share."""
    return _studies.find_or_add(study_folder(study), lambda: RunningStudy(study))

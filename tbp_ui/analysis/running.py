"""A study running behind a page, with its progress and what it has found so far."""

import hashlib
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from tbp_core.studies.runner import Progress, results, run_study
from tbp_core.studies.study import Study
from tbp_core.studies.summary import tables
from tbp_ui.background.task import Task
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.markup import show_text
from tbp_ui.store import home


class Running:
    """It goes on when the page is closed. Asking for the same study finds it, or resumes it."""

    def __init__(self, study: Study) -> None:
        self.study, self.folder, self.progress = study, folder_of(study), Progress()
        self.task: Task[Progress] | None = None
        self._tables: tuple[int, dict[str, pd.DataFrame]] = -1, {}

    def start(self) -> None:
        if not (self.task and self.task.running):
            report = partial(setattr, self, "progress")
            self.task = Task(
                lambda cancel: run_study(self.study, self.folder, report=report, cancel=cancel)
            )

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        if self._tables[0] != self.progress.done:
            self._tables = self.progress.done, tables(self.study, results(self.study, self.folder))
        return self._tables[1]


def folder_of(study: Study) -> Path:
    keys = "".join(job.key + job.variant for job in study.jobs)
    return home() / "studies" / hashlib.sha256(keys.encode()).hexdigest()[:12]


@st.cache_resource(max_entries=16, show_spinner=False)
def _running(folder: Path, _study: Study) -> Running:
    return Running(_study)


def run_behind(study: Study, label: str) -> dict[str, pd.DataFrame]:
    """The button or the progress; returns the tables so far."""
    running = _running(folder_of(study), study)
    task, progress, found = running.task, running.progress, running.tables
    runs = len({job.key for job in study.jobs})
    with st.container(horizontal=True, vertical_alignment="center"):
        if task and task.running:
            refresh_soon(1.0)
            left = (
                ""
                if progress.seconds_left is None
                else f", about {progress.seconds_left / 60:.1f} minutes left"
            )
            st.progress(progress.done / progress.total, f"{progress.done} of {runs} runs{left}")
            st.button("Cancel", key=f"cancel-{label}", on_click=task.cancel.set)
        elif len(results(study, running.folder)) < len(study.jobs):
            st.button(
                f"{'Resume' if found else label} ({runs} runs)",
                key=f"run-{label}",
                type="primary",
                on_click=running.start,
            )
    for failure in [*progress.failures[:5], *filter(None, [task and task.error])]:
        show_text(f"Failed: {failure}", "notice")
    return found

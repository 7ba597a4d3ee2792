"""The button that starts a study, and its progress."""

import streamlit as st

from tbp.experiments.studies.folder import results
from tbp.experiments.studies.study import Study
from tbp.experiments.studies.summary import Titled
from tbp_ui.background.running_study import running_study
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text


def run_behind(study: Study, label: str) -> dict[str, Titled]:
    """The button or the progress; returns the tables so far."""
    running = running_study(study)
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
        elif len(results(running.design, running.folder)) < len(study.jobs):
            st.button(
                f"{'Resume' if found else label} ({runs} runs)",
                key=f"run-{label}",
                type="primary",
                on_click=running.start,
            )
    for failure in [*progress.failures[:5], *filter(None, [task and task.error])]:
        show_text(f"Failed: {failure}", "notice")
    return found

"""The button that starts a study, and its progress."""

import streamlit as st

from tbp.experiments.studies.folder import results
from tbp.experiments.studies.study import Study
from tbp.experiments.studies.summary import Titled
from tbp_ui.background.running_study import running_study
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text


def show_run_button(study: Study) -> dict[str, Titled]:
    """Show the button that starts a study, or its progress, and return its tables so far."""
    running = running_study(study)
    task, progress = running.task, running.progress
    busy, found = task.running, running.tables  # in this order, so that no last run is missed
    runs = len({run.key for run in study.runs})
    with st.container(horizontal=True, vertical_alignment="center"):
        if busy:
            refresh_soon(1.0)
            told = f"{progress.done} of {runs} runs"
            if progress.seconds_left is not None:
                told += f", about {progress.seconds_left / 60:.1f} minutes left"
            st.progress(progress.share, told)
            st.button("Cancel", key="cancel-study", on_click=task.cancel.set)
        elif len(results(running.design, running.folder)) < len(study.runs):
            label = f"{'Resume' if found else 'Run the study'} ({runs} runs)"
            st.button(label, key="run-study", type="primary", on_click=running.start)
    for failure in filter(None, [*progress.failures[:5], task.error]):
        show_text(f"Failed: {failure}", "notice")
    return found

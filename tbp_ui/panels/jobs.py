"""The button that starts long work, its progress, and its result."""

from collections.abc import Hashable

import streamlit as st

from tbp_ui.background.jobs import Result, Work, job_for, start_job
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text


def result_of(key: Hashable, label: str, doing: str, work: Work[Result]) -> Result | None:
    job = job_for(key)
    with st.container(horizontal=True, vertical_alignment="center"):
        if job and job.task.running:
            refresh_soon(1.5)
            st.progress(job.share, f"{doing}: {job.share:.0%}")
            st.button("Cancel", key=f"cancel-{label}", on_click=job.task.cancel.set)
            return None
        if job is None or job.task.result is None:
            st.button(label, type="primary", on_click=start_job, args=(key, work))
        if job and job.task.error:
            show_text(f"Not possible: {job.task.error}.", "notice")
    return job.task.result if job else None

"""Show the button that starts long work, its progress, and its error."""

from collections.abc import Callable, Hashable

import streamlit as st

from tbp.experiments import Runner
from tbp_ui.background.batches import page_runner
from tbp_ui.background.shared import TASKS, start_shared
from tbp_ui.background.task import Result, Task, Work
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text


def offer_job(
    key: Hashable, label: str, doing: str, work: Callable[[Runner], Result]
) -> Result | None:
    """Offer to run `work` on every core, and return its result once it has one."""

    def run(task: Task[Result]) -> Result:
        with page_runner(task.report) as runner:
            return work(runner)

    return offer_task(key, label, doing, run)


def offer_task(key: Hashable, label: str, doing: str, run: Work[Result]) -> Result | None:
    """Offer to run some work in a thread, and return its result once it has one."""
    task = TASKS.find(key)
    with st.container(horizontal=True, vertical_alignment="center"):
        if task and task.running:
            refresh_soon(1.5)
            st.progress(task.progress, f"{doing}: {task.progress:.0%}")
            st.button("Cancel", key=f"cancel-{label}", on_click=task.cancel.set)
            return None
        if task is None or task.result is None:
            st.button(label, type="primary", on_click=start_shared, args=(key, run))
        if task and task.error:
            show_text(f"Not possible: {task.error}.", "notice")
    return task.result if task else None

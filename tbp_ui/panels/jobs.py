"""Show the button that starts long work, its progress, and its error."""

from collections.abc import Callable, Hashable

import streamlit as st

from tbp_ui.background.shared import TASKS, start_shared
from tbp_ui.background.task import Result
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text


def result_of(
    key: Hashable, label: str, doing: str, work: Callable[[Callable[[float], None]], Result]
) -> Result | None:
    """Offer to run `work`, which reports the share done, and return its result once it has one."""
    task = TASKS.find(key)
    with st.container(horizontal=True, vertical_alignment="center"):
        if task and task.running:
            refresh_soon(1.5)
            st.progress(task.progress, f"{doing}: {task.progress:.0%}")
            st.button("Cancel", key=f"cancel-{label}", on_click=task.cancel.set)
            return None
        if task is None or task.result is None:
            arguments = key, lambda started: work(started.report)
            st.button(label, type="primary", on_click=start_shared, args=arguments)
        if task and task.error:
            show_text(f"Not possible: {task.error}.", "notice")
    return task.result if task else None

"""Show the button that starts long work, its progress, and its error."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from tbp.experiments import Runner
from tbp_ui.background.batches import UNWATCHED_SECONDS, page_runner
from tbp_ui.background.shared import TASKS, SharedWork, start_shared
from tbp_ui.background.task import Cancelled, Result, Task, Work
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text

PATIENCE_SECONDS = 0.3
"""Results that are cached come within this time, and so need no second run of the page."""
_WATCHED: SharedWork[Task[Any]] = SharedWork(8)


def offer_job(
    key: Hashable, label: str, doing: str, work: Callable[[Runner], Result]
) -> Result | None:
    """Offer to run `work` on every core, and return its result once it has one."""

    def run(task: Task[Result]) -> Result:
        with page_runner(task.report) as runner:
            return work(runner)

    return offer_task(key, label, doing, run)


def watch_job(key: Hashable, doing: str, work: Callable[[Runner], Result]) -> Result | None:
    """Run `work` on every core for as long as a page asks for it, and then return its result."""

    def run(report: Callable[[float], None]) -> Result:
        with page_runner(report) as runner:
            return work(runner)

    return watch_task(key, doing, run)


def watch_task(
    key: Hashable, doing: str, work: Callable[[Callable[[float], None]], Result]
) -> Result | None:
    """Do the same in a thread. `work` is given a function to call with the share that is done."""

    def run(task: Task[Result]) -> Result:
        def report(share: float) -> None:
            if not task.wanted:
                raise Cancelled
            task.report(share)

        return work(report)

    task: Task[Result] = _WATCHED.find_or_add(key, lambda: Task(run, UNWATCHED_SECONDS))
    task.watch_until_done()
    task.wait(PATIENCE_SECONDS - task.seconds)
    if task.error:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(f"Not possible: {task.error}.", "notice")
            if st.button("Try again", key=f"again-{doing}"):
                task.start()
                refresh_soon(0.01)
    elif task.result is None:
        refresh_soon(1.0)
        st.progress(task.progress, f"{doing}: {task.progress:.0%}")
    return task.result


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

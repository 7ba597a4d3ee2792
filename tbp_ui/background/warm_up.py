"""Load the compiled code, or compile it on the first start, while a page shows progress."""

import threading
from functools import cache

import streamlit as st

from tbp_core import Settings, load_day, replay_day
from tbp_ui.background.task import Task

USUAL_COMPILE_SECONDS = 45


@cache
def warm_up() -> Task[None]:
    def touch_every_kernel(_: threading.Event) -> None:
        replay_day(load_day("small"), "semi-plus", Settings(every=30, moves_per_trip=1))

    return Task(touch_every_kernel)


def wait_for_solver() -> None:
    """Numba compiles under one lock, so until it is done a page could only hang."""
    task = warm_up()
    task.wait(0.05)
    if not task.running:
        return
    with (place := st.empty()):
        while task.running:
            note = "Starting the solver."
            if task.seconds > 3:
                note = (
                    f"Compiling the solver for this computer ({task.seconds:.0f} s). This happens "
                    "on the first start only, and usually takes up to a minute."
                )
            st.progress(task.seconds / (task.seconds + USUAL_COMPILE_SECONDS / 3), note)
            task.wait(0.25)
    place.empty()

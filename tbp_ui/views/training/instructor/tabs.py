"""Show the Training page's tabs, which all but a class's trainees have."""

from collections.abc import Callable

import streamlit as st

from tbp_ui.access import Visitor
from tbp_ui.components.controls import show_tabs
from tbp_ui.view import View
from tbp_ui.views.training.instructor.class_debrief import show_class_debrief
from tbp_ui.views.training.instructor.classroom import CLASS, TRAINEES, show_classroom
from tbp_ui.views.training.instructor.watching import show_watched, watched_attempt
from tbp_ui.views.training.instructor.workshop import show_workshop

EXERCISES = "exercises"
PARTS = {CLASS: "Class", TRAINEES: "Class", EXERCISES: "Exercises"}
"""It gives the tab of each instructor's part, by its name in the address."""
_KEY = "training"


def show_training_tabs(view: View, visitor: Visitor, show_course: Callable[[], None]) -> None:
    """Show the open tab, or in its place the projected debrief or a watched trainee."""
    if visitor.projecting is not None:
        show_class_debrief(visitor)
        return
    if view.tab in (CLASS, TRAINEES) and (watched := watched_attempt()) is not None:
        show_watched(watched)
        return

    def switch() -> None:
        names = {"Course": "", "Class": CLASS, "Exercises": EXERCISES}
        view.tab = names.get(st.session_state.get(_KEY, ""), view.tab)

    st.session_state[_KEY] = PARTS.get(view.tab, "Course")
    tabs = {
        "Course": show_course,
        "Class": lambda: show_classroom(view),
        "Exercises": lambda: show_workshop(view),
    }
    show_tabs(_KEY, tabs, on_change=switch)

"""The Instructor page runs a class, and makes exercises."""

import streamlit as st

from tbp_ui.access import current_visitor, sharing
from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.view import View
from tbp_ui.views.training.instructor.class_debrief import show_class_debrief
from tbp_ui.views.training.instructor.classroom import show_classroom
from tbp_ui.views.training.instructor.trainees import show_trainees
from tbp_ui.views.training.instructor.watching import show_watched, watched_attempt
from tbp_ui.views.training.instructor.workshop import show_workshop

TABS = "instructor"


def instructor(view: View) -> None:
    """Show the projected debrief, the trainee who is being watched, or else the tabs."""
    visitor, watched = current_visitor(), watched_attempt()
    if TABS in st.session_state:  # or Streamlit forgets the open tab while none is shown
        st.session_state[TABS] = st.session_state[TABS]
    if visitor.projecting is not None:
        show_class_debrief(visitor)
    elif watched is not None:
        show_watched(watched)
    else:
        the_class = {"Class": show_classroom, "Trainees": show_trainees}
        workshop = {"Make an exercise": lambda: show_workshop(view)}
        show_tabs(TABS, the_class | workshop if sharing() else workshop | the_class)


run_page(instructor)

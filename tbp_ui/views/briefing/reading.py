"""Show the whole story on one page, as its report has it."""

import streamlit as st

from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show
from tbp_ui.reports.story.steps import JOURNEY, whole_story
from tbp_ui.view import View
from tbp_ui.views.briefing.choosing import choose_assumptions, choose_guests
from tbp_ui.views.briefing.preparing import Preparation


def show_story(view: View, day: OpenDay) -> None:
    """Show the ways to present the story and take it home, and its parts as they come in."""
    with st.container(horizontal=True, vertical_alignment="center", key="story-bar"):
        choose_guests(view, day)
        st.button(
            "Present", type="primary", on_click=setattr, args=(view, "step", JOURNEY),
            help="Shows one step at a time, for a projector and a clicker.",
        )  # fmt: skip
        report_box = st.container(width="content")
        choose_assumptions(view, day)
    with st.container():  # always there, so that the story keeps its place
        work = Preparation(view, day)
        work.show_progress()
    with report_box:
        work.offer_report()
    if work.story:
        show("story/whole", **whole_story(work.story))

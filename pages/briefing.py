"""The day in plain words, for airline stakeholders."""

import streamlit as st

from tbp_ui.components.markup import show
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_day, end_day_bar
from tbp_ui.view import View
from tbp_ui.views.briefing.airline import show_airline
from tbp_ui.views.briefing.preparing import prepare_briefing


def briefing(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="day-bar"):
        day = choose_day(view)
        end_day_bar(view, day, tour=True)
    if told := prepare_briefing(view, day):
        show("story", **told.story)
        show_airline(view, day, told)


run_page(briefing)

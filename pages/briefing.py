"""The day in plain words, for airline stakeholders."""

import streamlit as st

from tbp_ui.desk import Desk
from tbp_ui.markup import show
from tbp_ui.navigation import run_page
from tbp_ui.panels.briefing import prepare_briefing, show_airline
from tbp_ui.panels.day_bar import choose_day, end_day_bar


def briefing(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        end_day_bar(desk, day)
    if told := prepare_briefing(desk, day):
        show("story", **told.story)
        show_airline(desk, told)


run_page(briefing)

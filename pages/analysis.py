"""What happened, what if, and is it significant."""

import streamlit as st

from tbp_ui.analysis.review import show_review
from tbp_ui.analysis.studies import show_studies
from tbp_ui.analysis.what_if import show_what_if
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_day, choose_policy, end_day_bar
from tbp_ui.panels.tabs import show_tabs


def analysis(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        desk.policy = choose_policy("Policy", f"policy-{desk.revision}", desk.policy)
        end_day_bar(desk, day)
    tabs = {
        "Day review": lambda: show_review(desk, day),
        "What-if": lambda: show_what_if(desk, day),
        "Studies": lambda: show_studies(desk),
    }
    show_tabs("analysis", tabs)


run_page(analysis)

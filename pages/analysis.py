"""What happened, what if, and is it significant."""

import streamlit as st

from tbp_ui.analysis.review import show_review
from tbp_ui.analysis.studies import show_studies
from tbp_ui.analysis.what_if import show_what_if
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_day, choose_policy, end_day_bar
from tbp_ui.panels.tabs import show_tabs
from tbp_ui.view import View


def analysis(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(view)
        view.policy = choose_policy("Policy", f"policy-{view.revision}", view.policy)
        end_day_bar(view, day)
    tabs = {
        "Day review": lambda: show_review(view, day),
        "What-if": lambda: show_what_if(view, day),
        "Studies": lambda: show_studies(view),
    }
    show_tabs("analysis", tabs)


run_page(analysis)

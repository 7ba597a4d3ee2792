"""The Data page brings in the user's own airport and its days, and learns from their logs."""

import streamlit as st

from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.view import View
from tbp_ui.views.data.airport_tab import show_airport, show_unsaved
from tbp_ui.views.data.drop_place import show_drop_place
from tbp_ui.views.data.kept_days import show_kept_days


def data(view: View) -> None:
    """Show the one way in, the airport's set-up, and the days that are kept."""
    tabs = {
        "Add files": lambda: show_drop_place(view),
        "Airport": lambda: show_airport(view),
        "Kept days": lambda: show_kept_days(view),
    }
    with st.container():  # always there, so that the tabs keep their place
        if view.data_tab != "Airport":
            show_unsaved()
    show_tabs("data", tabs)


run_page(data)

"""The Data page brings in the user's own days, maps and logs of estimates."""

import streamlit as st

from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.view import View
from tbp_ui.views.data.airport_tab import show_airport, show_unsaved
from tbp_ui.views.data.importing import show_importing
from tbp_ui.views.data.kept_days import show_kept_days
from tbp_ui.views.data.loading import show_loading
from tbp_ui.views.data.uncertainty import show_uncertainty


def data(view: View) -> None:
    """Show a tab for each way in, and one for the days that are kept."""
    tabs = {
        "Load a day": lambda: show_loading(view),
        "Start from a schedule": lambda: show_importing(view),
        "Airport": lambda: show_airport(view),
        "Learn the uncertainty": lambda: show_uncertainty(view),
        "Kept days": lambda: show_kept_days(view),
    }
    with st.container():  # always there, so that the tabs keep their place
        if st.session_state.get("data") != "Airport":
            show_unsaved()
    show_tabs("data", tabs)


run_page(data)

"""Bring your own day."""

from tbp_ui.navigation import run_page
from tbp_ui.panels.tabs import show_tabs
from tbp_ui.view import View
from tbp_ui.views.data.importing import show_importing
from tbp_ui.views.data.learning import show_learning
from tbp_ui.views.data.loading import show_loading
from tbp_ui.views.data.mapping import show_mapping
from tbp_ui.views.data.shelf import show_shelf


def data(view: View) -> None:
    tabs = {
        "Load a day": lambda: show_loading(view),
        "Start from a schedule": lambda: show_importing(view),
        "Airport map": lambda: show_mapping(view),
        "Learn the uncertainty": lambda: show_learning(view),
        "Kept days": lambda: show_shelf(view),
    }
    show_tabs("data", tabs)


run_page(data)

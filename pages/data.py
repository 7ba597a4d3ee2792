"""Bring your own day."""

from tbp_ui.data.learning import show_learning
from tbp_ui.data.loading import show_importing, show_loading
from tbp_ui.data.shelf import show_shelf
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.tabs import show_tabs


def data(desk: Desk) -> None:
    tabs = {
        "Load a day": lambda: show_loading(desk),
        "Start from a schedule": lambda: show_importing(desk),
        "Learn the uncertainty": lambda: show_learning(desk),
        "Kept days": lambda: show_shelf(desk),
    }
    show_tabs("data", tabs)


run_page(data)

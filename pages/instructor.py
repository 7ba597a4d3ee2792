"""Run a class, and make exercises."""

from tbp_ui.access import sharing
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.tabs import show_tabs
from tbp_ui.training.classroom import show_classroom
from tbp_ui.training.workshop import show_workshop


def instructor(desk: Desk) -> None:
    tabs = [("Class", show_classroom), ("Make an exercise", lambda: show_workshop(desk))]
    show_tabs("instructor", dict(tabs if sharing() else tabs[::-1]))


run_page(instructor)

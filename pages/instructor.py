"""Run a class, and make exercises."""

from tbp_ui.access import sharing
from tbp_ui.instructor.classroom import show_classroom
from tbp_ui.instructor.workshop import show_workshop
from tbp_ui.navigation import run_page
from tbp_ui.panels.tabs import show_tabs
from tbp_ui.view import View


def instructor(view: View) -> None:
    tabs = [("Class", show_classroom), ("Make an exercise", lambda: show_workshop(view))]
    show_tabs("instructor", dict(tabs if sharing() else tabs[::-1]))


run_page(instructor)

"""Earlier releases had an Instructor page. Its address leads on to the same part of Training."""

from tbp_ui.access import sharing
from tbp_ui.navigation import go_to_page, run_page
from tbp_ui.view import View
from tbp_ui.views.training.instructor.tabs import CLASS, EXERCISES, PARTS


def instructor(view: View) -> None:
    """Go to the class, or without one to the exercises."""
    if view.tab not in PARTS:
        view.tab = CLASS if sharing() else EXERCISES
    go_to_page("training")


run_page(instructor)

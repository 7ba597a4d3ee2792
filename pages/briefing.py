"""The Briefing page answers "Why should I care?" with one story, to be read or presented."""

from tbp.data import kept_as_coming
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import day_bar
from tbp_ui.panels.forecast import show_instead_of_one_draw
from tbp_ui.view import View
from tbp_ui.views.briefing.live_page import come_back
from tbp_ui.views.briefing.presenting import follow_the_clicker, present
from tbp_ui.views.briefing.reading import show_story


def briefing(view: View) -> None:
    """Show the step that is being presented, or else the whole story."""
    come_back(view)
    follow_the_clicker(view)
    if kept_as_coming(view.day_id):
        view.step = ""
    if view.step:
        present(view)
        return
    with day_bar(view) as day:
        pass
    if not show_instead_of_one_draw(view, day):
        show_story(view, day)


run_page(briefing)

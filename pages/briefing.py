"""The Briefing page tells the day in plain words, for airline stakeholders."""

from tbp_ui.components.markup import show
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import day_bar
from tbp_ui.panels.forecast import show_instead_of_one_draw
from tbp_ui.panels.redraws import choose_times
from tbp_ui.view import View
from tbp_ui.views.briefing.airline_panel import show_airline
from tbp_ui.views.briefing.preparing import prepare_briefing


def briefing(view: View) -> None:
    """Show the day's story once it is replayed, and what it means for an airline."""
    with day_bar(view, tour=True) as day:
        choose_times(view, day, more=None)
    if show_instead_of_one_draw(view, day):
        return
    if prepared := prepare_briefing(view, day):
        show("story", **prepared.story)
        show_airline(view, day, prepared)


run_page(briefing)

"""Earlier releases had a Tour page. Its addresses lead on to the Briefing, as it is presented."""

from tbp_ui.navigation import go_to_page, run_page
from tbp_ui.reports.story.steps import JOURNEY
from tbp_ui.view import View


def tour(view: View) -> None:
    """Go to the step in the address, or else to the first."""
    view.step = view.step or JOURNEY
    go_to_page("briefing")


run_page(tour)

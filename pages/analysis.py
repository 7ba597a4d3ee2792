"""Earlier releases had an Analysis page. Its addresses lead on to Review or Plan."""

from tbp_ui.navigation import go_to_page, run_page
from tbp_ui.view import View

NOW_IN_PLAN = ("what-if", "staffing", "runs", "studies")


def analysis(view: View) -> None:
    """Go to the place that has taken over from the tab in the address."""
    if view.tab != "find":
        view.find = ""  # it stayed in the address after its tab was left
    if view.tab in NOW_IN_PLAN:
        go_to_page("plan")
    view.period, view.dispatchers_open = view.tab == "days", view.tab == "dispatchers"
    view.tab = ""
    go_to_page("review")


run_page(analysis)

"""The Analysis page answers an analyst's questions, from one bag to a month."""

from functools import partial

import streamlit as st

from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.view import View
from tbp_ui.views.analysis.direct_runs import show_direct_runs
from tbp_ui.views.analysis.dispatchers import show_dispatchers
from tbp_ui.views.analysis.many_days import show_many_days
from tbp_ui.views.analysis.review import show_review
from tbp_ui.views.analysis.search_results import show_search_results
from tbp_ui.views.analysis.staffing import show_staffing
from tbp_ui.views.analysis.studies import show_studies
from tbp_ui.views.analysis.what_if import show_what_if

TABS = {
    "review": ("Day review", show_review),
    "find": ("Why did bags miss?", show_search_results),
    "dispatchers": ("Our dispatchers", show_dispatchers),
    "what-if": ("What-if", show_what_if),
    "staffing": ("Staffing", show_staffing),
    "runs": ("Direct runs", show_direct_runs),
    "days": ("Many days", show_many_days),
    "studies": ("Studies", lambda view, _: show_studies(view)),
}


def analysis(view: View) -> None:
    """Show the day bar and the open tab, which the view remembers."""
    with day_bar(view, shows_search=True) as day:
        view.policy = choose_policy(day, "Policy", f"policy-{view.revision}", view.policy)
    names = {label: name for name, (label, _) in TABS.items()}

    def switch() -> None:
        view.tab = names.get(st.session_state.get("analysis", ""), view.tab)

    st.session_state["analysis"] = TABS.get(view.tab, TABS["review"])[0]
    tabs = {label: partial(show, view, day) for label, show in TABS.values()}
    show_tabs("analysis", tabs, on_change=switch)


run_page(analysis)

"""The Plan page answers "What should we change?"."""

from functools import partial

import streamlit as st

from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.panels.evidence import show_evidence
from tbp_ui.panels.forecast import show_forecast
from tbp_ui.research import STUDIES
from tbp_ui.view import View
from tbp_ui.views.plan.connections import show_connections
from tbp_ui.views.plan.direct_runs import show_direct_runs
from tbp_ui.views.plan.drivers import show_driver_needs
from tbp_ui.views.plan.staffing import show_staffing
from tbp_ui.views.plan.studies import show_studies
from tbp_ui.views.plan.what_if import refuse_log_policy, show_what_if


def show_people(view: View, day: OpenDay) -> None:
    """Show the drivers, and below them the people in the halls."""
    if refuse_log_policy(view):
        return
    st.subheader("Drivers", anchor=False)
    show_driver_needs(view, day)
    st.subheader("People in the halls", anchor=False)
    show_staffing(view, day)


TABS = {
    "what-if": ("What-if", show_what_if),
    "staffing": ("Staffing", show_people),
    "connections": ("Connections", show_connections),
    "runs": ("Direct runs", show_direct_runs),
    STUDIES: ("Studies", lambda view, _: show_studies(view)),
}


def plan(view: View) -> None:
    """Show the day bar, a coming day's forecast, and the open tab, which the view remembers."""
    with day_bar(view) as day:
        view.policy = choose_policy(day, "Policy", f"policy-{view.revision}", view.policy)
    with st.container():
        if view.tab not in (STUDIES, "connections"):  # those are of other days
            if day.is_coming and not (view.over_period and view.tab == "what-if"):
                show_forecast(view, day, unfolded=view.tab not in TABS)
            show_evidence(day.id)
    names = {label: name for name, (label, _) in TABS.items()}

    def switch() -> None:
        view.tab = names.get(st.session_state.get("plan", ""), view.tab)

    st.session_state["plan"] = TABS.get(view.tab, TABS["what-if"])[0]
    tabs = {
        label: partial(show, view, day)
        for name, (label, show) in TABS.items()
        if view.research or name != STUDIES
    }
    show_tabs("plan", tabs, on_change=switch)


run_page(plan)

"""The Review page answers "What happened, and why?", for one day or a period."""

from functools import partial

import streamlit as st

from tbp.analysis import airlines_by_bags
from tbp_ui.components.controls import bind, choose_segment
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.panels.forecast import show_instead_of_one_draw, warn_of_one_draw
from tbp_ui.panels.period import SPANS, choose_airline, choose_period
from tbp_ui.view import View
from tbp_ui.views.review.agreement import show_agreement
from tbp_ui.views.review.airline_report import EVERYONE, show_airline_report
from tbp_ui.views.review.dispatchers import logged_dispatchers, show_dispatchers
from tbp_ui.views.review.kept_forecast import show_forecast_afterwards, show_kept_forecast
from tbp_ui.views.review.many_days import show_many_days
from tbp_ui.views.review.one_day import show_day
from tbp_ui.views.review.search_results import show_search_results


def review(view: View) -> None:
    """Show the review of the open day or of a period, or else what was searched for."""
    with day_bar(view, shows_search=True) as day:
        view.policy = choose_policy(day, "Policy", f"policy-{view.revision}", view.policy)
    if view.find:
        warn_of_one_draw(view, day)
        show_search_results(view, day)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        span = bind("review-span", view.period, partial(setattr, view, "period"))
        choose_segment("What to review", list(SPANS), None, format_func=SPANS.get, **span)
        names = choose_period(view) if view.period else {}
        airline_box = st.container(width="content")
    if view.period and view.period_airline:
        show_airline_report(view, day, names, airline_box)
        return
    if view.period:
        with airline_box:
            choose_airline(view, airlines_by_bags(day.day), EVERYONE)
    elif show_instead_of_one_draw(view, day):
        return
    show_kept_forecast(view, day, names if view.period else None)
    if ids := list(names) if view.period else [day.id]:
        show_agreement(view, ids)
    if view.period:
        show_many_days(view, names)
        return
    # Without a bag log, that section only offers an upload. It comes last, unless a link opens it.
    linked = st.session_state.setdefault("dispatchers-linked", view.dispatchers_open)
    parts = show_dispatchers, show_day
    for show in parts if linked or logged_dispatchers(day) else reversed(parts):
        with st.container():
            show(view, day)
    show_forecast_afterwards(view, day)


run_page(review)

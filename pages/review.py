"""The Review page answers "What happened, and why?", for one day or a period."""

import streamlit as st

from tbp_ui.components.controls import bind
from tbp_ui.navigation import run_page
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.view import View
from tbp_ui.views.review.dispatchers import show_dispatchers
from tbp_ui.views.review.many_days import show_many_days
from tbp_ui.views.review.one_day import show_review
from tbp_ui.views.review.search_results import show_search_results

SPANS = {False: "This day", True: "A period"}


def review(view: View) -> None:
    """Show the review of the open day or of a period, or else what was searched for."""
    with day_bar(view, shows_search=True) as day:
        view.policy = choose_policy(day, "Policy", f"policy-{view.revision}", view.policy)
    if view.find:
        show_search_results(view, day)
        return
    st.segmented_control(
        "What to review", SPANS, format_func=SPANS.__getitem__, required=True,
        label_visibility="collapsed",
        **bind("review-span", view.period, lambda chosen: setattr(view, "period", chosen)),
    )  # fmt: skip
    if view.period:
        show_many_days(view, day)
        return
    show_review(view, day)
    opened = bind(
        "our-dispatchers", view.dispatchers_open, lambda on: setattr(view, "dispatchers_open", on)
    )
    with st.expander("Our dispatchers", **opened):
        if view.dispatchers_open:
            show_dispatchers(view, day)


run_page(review)

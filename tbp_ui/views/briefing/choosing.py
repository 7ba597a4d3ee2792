"""Show the story's few choices: whose it is, and what it assumes."""

import streamlit as st

from tbp.analysis import airlines_by_bags
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind_choice
from tbp_ui.panels.fleet import ask_cost_a_bag
from tbp_ui.panels.redraws import choose_redraws, choose_times
from tbp_ui.reports.story.airline_step import LEGS
from tbp_ui.view import View


def choose_guests(view: View, day: OpenDay) -> None:
    """Offer the day's airlines. The chosen one stays on a day on which it has no bags."""
    names = {"": "All airlines"} | {name: name for name in airlines_by_bags(day.day, view.leg)}
    names.setdefault(view.airline, f"{view.airline} (no bags on this day)")
    st.selectbox(
        "Airline", list(names), format_func=names.__getitem__, label_visibility="collapsed",
        width=220, **bind_choice("airline", among=names),
    )  # fmt: skip


def choose_assumptions(view: View, day: OpenDay) -> None:
    """Offer what few will change, behind one button."""
    with st.popover("Assumptions"), st.container(width=430):
        with st.container(horizontal=True):
            st.selectbox(
                "Count an airline's bags", list(LEGS), format_func=LEGS.__getitem__, width=200,
                **bind_choice("leg", among=LEGS),
            )  # fmt: skip
            ask_cost_a_bag(day.day)
        choose_redraws(view, kinds=True)
        choose_times(view, day)

"""The cost of a missed bag, which holds on every page."""

import streamlit as st

from tbp_ui.reports.briefing import COST_A_BAG


def ask_cost_a_bag() -> float:
    return st.number_input(
        "Cost of a missed bag, US$", 0.0, 1e6, COST_A_BAG, 10.0, "%g", key="cost-a-bag",
        width=190, persist_state="session",
    )  # fmt: skip

"""Choose the two policies to compare."""

import streamlit as st

from tbp_core.policies import DET, SEMI
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.offered import policies_for
from tbp_ui.panels.day_bar import choose_policy
from tbp_ui.view import View


def choose_pair(view: View, day: OpenDay) -> None:
    """Offer both policies, and a button that swaps them. So does choosing the other side's."""
    was = view.pair
    first = choose_policy(day, "First policy", f"first-{view.revision}", was[0], widest=250)
    swapped = st.button("Swap", type="tertiary")
    second = choose_policy(day, "Second policy", f"second-{view.revision}", was[1], widest=250)
    view.pair = (second, first) if swapped else (first, second)
    if first == second:
        all_offered = {one.name for one in was} <= set(policies_for(day.id))
        view.pair = (was[1], was[0]) if all_offered else (first, SEMI if first == DET else DET)
    if view.pair != (first, second):
        view.revision += 1
        refresh_soon(0.01)

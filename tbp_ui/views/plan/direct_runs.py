"""Show what direct runs would save."""

import streamlit as st

from tbp.analysis import PERCENT, written
from tbp.experiments import MOST_COMPARED, ReplaySpec, RunBound
from tbp_core.day import counted
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.markup import show_text
from tbp_ui.panels.fleet import (
    ABOUT_DIRECT_RUNS,
    ask_cost_a_bag,
    ask_cost_a_vehicle,
    show_fleet,
)
from tbp_ui.panels.redraws import choose_redraws, choose_times, show_failure, watch_redraws
from tbp_ui.reports.caveats import habit_caveat, policy_in_words
from tbp_ui.view import View

COUNTS = range(MOST_COMPARED + 1)


def show_direct_runs(view: View, day: OpenDay) -> None:
    """Show the savings by fleet size, and to researchers how close they come to the bound."""
    delays = view.delays and view.policy.reacts
    base = f"The savings are on top of {policy_in_words(view.policy, delays=delays)}."
    habit = habit_caveat(day.day, view.policy, delays=delays)
    show_text(f"{ABOUT_DIRECT_RUNS} {base} {habit}".strip(), "quiet")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Vehicles", COUNTS, format_func=lambda count: str(count or "As many as pay"), width=150,
            **bind_choice("vehicles", MOST_COMPARED, among=COUNTS),
        )  # fmt: skip
        costs = ask_cost_a_bag(day.day), ask_cost_a_vehicle(day.day)
        if view.policy.reacts:
            choose_redraws(view, kinds=not day.is_coming)
        choose_times(view, day, more=None)
    vehicles = show_fleet(view, day, view.policy, costs, "departure", delays=delays)
    if vehicles and view.research and not day.is_coming:  # the bound is for one draw
        _show_bound(view, day, vehicles)


def _show_bound(view: View, day: OpenDay, vehicles: int) -> None:
    question = RunBound(ReplaySpec.of(day.day, view.policy, view.claim_settings, None), vehicles)
    batch = watch_redraws([question])
    if batch.error:
        show_failure(batch, "run-bound")
    elif answers := batch.all_answers():
        saved, bound = answers[0]["bags"].tolist()
        told = (
            f"On the day as it was, {counted(vehicles, 'vehicle')} saved {written(saved, 'bag')}. "
            f"Knowing the whole day, a dispatcher could have saved at most {written(bound, 'bag')}"
        )
        if bound >= 0.5:
            told += f", so ours got at least {written(100 * saved / bound, PERCENT)} of that"
        show_text(f"{told}.", "notice")

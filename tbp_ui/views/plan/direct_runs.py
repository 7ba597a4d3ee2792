"""Show what direct runs would save."""

import streamlit as st

from tbp.experiments import ReplaySpec, RunBound
from tbp_core.day import counted
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show_text
from tbp_ui.panels.fleet import (
    ABOUT_DIRECT_RUNS,
    ask_cost_a_bag,
    ask_cost_a_vehicle,
    choose_vehicles,
    show_fleet,
)
from tbp_ui.panels.redraws import choose_redraws, choose_times, show_failure, watch_redraws
from tbp_ui.reports.caveats import habit_caveat, policy_in_words
from tbp_ui.reports.direct_runs import USUAL_VEHICLES
from tbp_ui.view import View


def show_direct_runs(view: View, day: OpenDay) -> None:
    """Show the savings by fleet size, and how close the dispatcher came to the bound."""
    delays = view.delays and view.policy.reacts
    base = f"The savings are on top of {policy_in_words(view.policy, delays=delays)}."
    habit = habit_caveat(day.day, view.policy, delays=delays)
    show_text(f"{ABOUT_DIRECT_RUNS} {base} {habit}".strip(), "quiet")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        costs = ask_cost_a_bag(day.day), ask_cost_a_vehicle(day.day)
        choose_vehicles(view, "Airlines' shares with", "As many as pay")
        if view.policy.reacts:
            choose_redraws(view, kinds=not day.is_coming)
        choose_times(view, day, more=None)
    if not show_fleet(view, day, view.policy, costs, "departure", delays=delays):
        return
    if day.is_coming:  # the bound is for one draw
        return
    vehicles = view.vehicles or USUAL_VEHICLES
    question = RunBound(ReplaySpec.of(day.day, view.policy, view.claim_settings, None), vehicles)
    batch = watch_redraws([question])
    if batch.error:
        show_failure(batch, "run-bound")
    elif answers := batch.all_answers():
        saved, bound = answers[0]["bags"].tolist()
        show_text(
            f"On the day as it was, {counted(vehicles, 'vehicle')} saved {saved:,.1f} bags. "
            f"Knowing the whole day, no dispatcher could have saved more than {bound:,.1f}"
            + (f", so ours got at least {saved / bound:.0%} of that." if bound > 0.05 else "."),
            "notice",
        )

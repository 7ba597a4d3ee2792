"""Show the tab that changes the day, replays it on the same redraws, and gives the difference."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from tbp.experiments import (
    Arrays,
    AsEffects,
    Change,
    Effect,
    PeriodEffect,
    Runner,
    apply_changes,
    ask_each_day,
    effects,
    mean_figures,
    redraws_a_day,
)
from tbp_ui.background.open_days import OpenDay
from tbp_ui.choices import EXACT
from tbp_ui.components.controls import bind, choose_segment, show_removable
from tbp_ui.components.markup import literal, show_text
from tbp_ui.panels.differences import show_differences
from tbp_ui.panels.jobs import watch_job
from tbp_ui.panels.period import choose_period, policy_for_period, sources_of
from tbp_ui.panels.redraws import await_answers, choose_redraws, choose_times, draws
from tbp_ui.reports.caveats import (
    LUCKS,
    SPREADS,
    habit_caveat,
    period_in_words,
    policy_in_words,
    redraws_in_words,
    what_if_caveat,
)
from tbp_ui.reports.savings import MISSED, bags_to_expect
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.view import View
from tbp_ui.views.plan.change_form import add_change
from tbp_ui.views.plan.saved_what_ifs import offer_to_save, show_saved_what_ifs

PERIOD = "Over a period"


def refuse_log_policy(view: View) -> bool:
    """Tell whether the policy is a log of past decisions, and if so show why it will not do."""
    if not view.policy.reacts:
        why = "A log holds one day's decisions, and cannot say what dispatchers would do"
        show_text(f"{why} on another. Choose another policy above.", "notice")
    return not view.policy.reacts


def show_what_if(view: View, day: OpenDay) -> None:
    """Show the form of changes, their effect, and the saved what-ifs."""
    if refuse_log_policy(view):
        return
    changes = view.changes
    left, right = st.columns([1, 2], gap="large")
    with left:
        add_change(day, view.claim_settings, changes)
    with right:
        names = _choose_span(view, day)
        choose_times(view, day)
        under = policy_in_words(view.policy, delays=view.delays)
        if view.over_period and not policy_for_period(view):
            under = "each day's dispatchers"
        st.subheader(f"What it changes under {literal(under)}", anchor=False)
        with st.container(key="changes"):
            show_removable(changes, partial(change_in_words, day.day), "drop")
        with st.container():
            if not changes:
                show_text(
                    "Add a change, and each redraw of the day is replayed with and without it.",
                    "notice",
                )
            elif view.over_period:
                _show_period_effect(view, names, tuple(changes))
            else:
                _show_effect(view, day, tuple(changes))
        with st.container():
            if changes:
                offer_to_save(view, day)
        show_saved_what_ifs(view, day)


def _choose_span(view: View, day: OpenDay) -> dict[str, str]:
    """Ask what to try the changes on, and return the names of the period's days, if any."""

    def choose(span: str) -> None:
        view.over_period, view.delays = span == PERIOD, span == LUCKS[True]

    # A period's days have their own delays, and what is saved or compared from it must agree.
    view.delays &= not view.over_period
    lucks = [LUCKS[False]] if day.is_coming else list(LUCKS.values())
    span = PERIOD if view.over_period else LUCKS[view.delays and not day.is_coming]
    with st.container(horizontal=True, vertical_alignment="center"):
        choose_segment("What to try it on", [*lucks, PERIOD], None, **bind("span", span, choose))
        choose_redraws(view, kinds=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        return choose_period(view) if view.over_period else {}


def _show_effect(view: View, day: OpenDay, changes: tuple[Change, ...]) -> None:
    try:
        apply_changes(day.timeline, view.claim_settings, changes, day.day)
    except ValueError as error:  # they were made on another day, or need one that was removed
        show_text(f"Not possible on this day: {error}.", "notice")
        return
    if caveat := habit_caveat(day.day, view.policy, changes, delays=view.delays):
        show_text(caveat, "notice")
    drawn = draws(view, day, view.policy, delays=view.delays)
    questions = [Effect(draw, changes) for draw in drawn]
    if answers := await_answers(questions, "what-if", "Replaying with and without the change"):
        method = redraws_in_words(day.day, view.claim_settings, view.redraws, delays=view.delays)
        _show_answers(view, answers, f"{what_if_caveat(changes)} {method}")


def _show_period_effect(view: View, names: Mapping[str, str], changes: tuple[Change, ...]) -> None:
    if not names:
        show_text("Choose at least one day.", "notice")
        return
    sources, each = sources_of(names), redraws_a_day(view.redraws, len(names))
    spreads = dict.fromkeys(SPREADS, 0) if view.times == EXACT else {}
    settings = view.changed_settings | spreads
    ask = AsEffects(policy_for_period(view), settings, vary=True, what_if=changes, redraws=each)

    def work(runner: Runner) -> PeriodEffect:
        return PeriodEffect.of(ask_each_day(sources, ask, runner), changes)

    if found := watch_job((tuple(sources), ask.key), "Replaying the days both ways", work):
        for note in found.notes:
            show_text(note, "notice")
        note = f"{period_in_words(found.days, each)} {what_if_caveat(changes)}"
        _show_answers(view, found.answers, note)


def _show_answers(view: View, answers: list[Arrays], note: str) -> None:
    found = effects(answers)
    show_text(bags_to_expect(found[MISSED], "a day"), "lead strong")
    show_differences(view, "what-if", mean_figures(answers), found, note.strip())

"""The Compare page plays two policies, or the two sides of a what-if, on one clock."""

import math
from contextlib import suppress
from functools import partial

import streamlit as st

from tbp.experiments import Change
from tbp_ui.background.open_days import OpenDay, sides_of, watch_replay
from tbp_ui.components.clock import show_clock
from tbp_ui.navigation import run_page
from tbp_ui.packed_changes import unpack_changes
from tbp_ui.panels.apron import show_aprons
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.panels.forecast import warn_of_one_draw
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.storage.saved_files import saved_what_if
from tbp_ui.view import View
from tbp_ui.views.compare.differences import show_differing_trips, show_moments, show_running_cost
from tbp_ui.views.compare.pair import choose_pair
from tbp_ui.views.compare.totals import show_figures, show_terms
from tbp_ui.views.compare.verdict import (
    compared_settings,
    show_verdict,
    show_what_changed,
    watch_verdict,
)

AHEAD_MINUTES = 20


def compare(view: View) -> None:
    """Show the verdict over redraws, and both sides' figures at the clock's minute."""
    with day_bar(view) as day:
        if changes := _changes(view, day):
            view.policy = choose_policy(day, "Policy", "what-if-policy", view.policy)
        else:
            choose_pair(view, day)
    warn_of_one_draw(view, day)
    # Real decisions were made for the real delays, and say nothing of a day with others.
    view.delays &= all(policy.reacts for policy in ([view.policy] if changes else view.pair))
    settings = compared_settings(view)
    if changes:
        show_what_changed(view, day, changes)
        sides = sides_of(day, view.policy, settings, changes)
    else:
        sides = [(day, policy, settings) for policy in view.pair]
    batch = watch_verdict(view, day, changes)
    until = math.inf
    if not (all(batch.answers[:2]) or batch.error):  # the first dot goes before the day's far end
        until = AHEAD_MINUTES + (day.peak_minute if view.minute is None else view.minute)
    with st.container():
        replays = [watch_replay(*side, until) for side in sides]
        show_verdict(view, day, replays, batch, changes)
    now = show_clock(view, day, replays)
    if now is None:
        return
    show_headlines({replay.policy: replay.at(now).score for replay in replays})
    show_apron = partial(show_aprons, view, day, replays, "max(300px, min(100vh - 450px, 29vw))")
    show_areas(view, replays, now, "clamp(190px, calc(50vh - 240px), 320px)", show_apron)

    left, right = st.columns(2, gap="medium")
    with left:
        show_running_cost(replays, now, day.id)
    with right:
        show_differing_trips(replays, now)
    if not changes:  # they tell how two plans for one and the same day parted
        show_moments(view, replays)
    left, right = st.columns(2, gap="medium")
    with left:
        show_figures(view, None if changes else day, replays)
    with right:
        show_terms(view, replays, now)


def _changes(view: View, day: OpenDay) -> tuple[Change, ...]:
    """Return the changes of the view's what-if, or none while two policies are compared."""
    if not view.what_if:
        return ()
    saved = saved_what_if(view.what_if)
    changes = saved.changes if saved else tuple(unpack_changes(view.what_if))
    with suppress(ValueError):
        if changes and view.policy.reacts:
            sides_of(day, view.policy, view.claim_settings, changes)
            return changes
    view.what_if = ""
    view.note_missing("what-if")
    return ()


run_page(compare)

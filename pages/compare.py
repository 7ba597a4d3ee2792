"""The Compare page plays two policies, or the two sides of a what-if, on one clock."""

import math
from functools import partial

import streamlit as st

from tbp.experiments import WhatIf
from tbp_ui.background.open_days import OpenDay, sides_of, watch_replay
from tbp_ui.components.clock import show_clock
from tbp_ui.navigation import run_page
from tbp_ui.panels.apron import show_aprons
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.panels.forecast import warn_of_one_draw
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.storage.saved_files import saved_what_if
from tbp_ui.view import View
from tbp_ui.views.compare.differences import show_differing_trips, show_moments, show_running_cost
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
        if what_if := _what_if(view, day):
            view.policy = choose_policy(day, "Policy", "what-if-policy", view.policy)
        else:
            first = choose_policy(day, "First policy", "first", view.pair[0], besides=view.pair[1])
            second = choose_policy(day, "Second policy", "second", view.pair[1], besides=first)
            view.pair = first, second
    warn_of_one_draw(view, day)
    # Real decisions were made for the real delays, and say nothing of a day with others.
    view.delays &= all(policy.reacts for policy in ([view.policy] if what_if else view.pair))
    settings = compared_settings(view)
    if what_if:
        show_what_changed(view, day, what_if)
        sides = sides_of(day, view.policy, settings, what_if.changes)
    else:
        sides = [(day, policy, settings) for policy in view.pair]
    batch = watch_verdict(view, day, what_if)
    until = math.inf
    if not (all(batch.answers[:2]) or batch.error):  # the first dot goes before the day's far end
        until = AHEAD_MINUTES + (day.peak_minute if view.minute is None else view.minute)
    replays = [watch_replay(*side, until) for side in sides]
    now = show_clock(view, day, replays)
    if now is None:
        return
    show_headlines({replay.policy: replay.at(now).score for replay in replays})
    with st.container():
        show_verdict(view, day, replays, batch)
    show_apron = partial(show_aprons, view, day, replays, "max(300px, min(100vh - 450px, 29vw))")
    show_areas(view, replays, now, "clamp(190px, calc(50vh - 240px), 320px)", show_apron)

    left, right = st.columns(2, gap="medium")
    with left:
        show_running_cost(replays, now, day.id)
    with right:
        show_differing_trips(replays, now)
    if not what_if:  # they tell how two plans for one and the same day parted
        show_moments(view, replays)
    left, right = st.columns(2, gap="medium")
    with left:
        show_terms(replays, now)
    with right:
        show_figures(None if what_if else day, replays, now)


def _what_if(view: View, day: OpenDay) -> WhatIf | None:
    if not view.what_if:
        return None
    try:
        if (what_if := saved_what_if(view.what_if)) and view.policy.reacts:
            sides_of(day, view.policy, view.claim_settings, what_if.changes)
            return what_if
    except ValueError:
        pass
    view.what_if = ""
    view.note_missing("what-if")
    return None


run_page(compare)

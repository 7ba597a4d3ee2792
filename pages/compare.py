"""Two policies on one clock."""

import math

import streamlit as st

from tbp_ui.background.library import watch_replay
from tbp_ui.compare.differences import show_differing_trips, show_running_cost
from tbp_ui.compare.moments import show_moments
from tbp_ui.compare.totals import show_figures, show_terms
from tbp_ui.compare.verdict import show_verdict, watch_pairs
from tbp_ui.components.clock import show_clock
from tbp_ui.navigation import run_page
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_day, choose_policy, end_day_bar
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.view import View

AHEAD_MINUTES = 20


def compare(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(view)
        first = choose_policy("First policy", "first", view.pair[0], besides=view.pair[1])
        view.pair = first, choose_policy("Second policy", "second", view.pair[1], besides=first)
        end_day_bar(view, day)
    batch, until = watch_pairs(view, day), math.inf
    if not (all(batch.answers[:2]) or batch.error):  # the first dot goes before the day's far end
        until = AHEAD_MINUTES + (day.landing if view.minute is None else view.minute)
    replays = [watch_replay(day, policy, view.settings, until) for policy in view.pair]
    now = show_clock(view, day, replays)
    if now is None:
        return
    show_headlines({replay.policy: replay.at(now).score for replay in replays})
    with st.container():
        show_verdict(view, day, replays, batch)
    show_areas(view, replays, now, height="clamp(190px, calc(50vh - 240px), 320px)")

    left, right = st.columns(2, gap="medium")
    with left:
        show_running_cost(replays, now, day.id)
    with right:
        show_differing_trips(replays, now)
    show_moments(view, replays)
    left, right = st.columns(2, gap="medium")
    with left:
        show_terms(replays, now)
    with right:
        show_figures(day, replays, now)


run_page(compare)

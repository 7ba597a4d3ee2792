"""Two policies on one clock."""

import streamlit as st

from tbp_ui.background.library import watch_run
from tbp_ui.components.clock import show_clock
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_day, choose_policy, end_day_bar
from tbp_ui.panels.differences import show_differing_trips, show_running_cost
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.panels.moments import show_moments
from tbp_ui.panels.totals import show_figures, show_terms
from tbp_ui.panels.verdict import show_verdict


def compare(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        first = choose_policy("First policy", "first", desk.pair[0], besides=desk.pair[1])
        desk.pair = first, choose_policy("Second policy", "second", desk.pair[1], besides=first)
        end_day_bar(desk, day)
    runs = [watch_run(day, policy, desk.settings) for policy in desk.pair]
    now = show_clock(desk, day, runs)
    if now is None:
        return
    show_headlines({run.policy: run.at(now).score for run in runs})
    with st.container():
        show_verdict(desk, day, runs)
    show_areas(desk, runs, now, height="clamp(200px, calc(50vh - 215px), 320px)")

    left, right = st.columns(2, gap="medium")
    with left:
        show_running_cost(runs, now, day.id)
    with right:
        show_differing_trips(runs, now)
    show_moments(desk, runs)
    left, right = st.columns(2, gap="medium")
    with left:
        show_terms(runs, now)
    with right:
        show_figures(day, runs, now)


run_page(compare)

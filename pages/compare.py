"""Two policies on one clock."""

import streamlit as st

from tbp_ui.background.library import watch_run
from tbp_ui.components.clock import show_clock
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_day, choose_policy, label_day
from tbp_ui.panels.differences import show_differing_trips, show_running_cost
from tbp_ui.panels.headlines import show_headlines


def compare(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        first = choose_policy("First policy", "first", desk.pair[0], besides=desk.pair[1])
        second = choose_policy("Second policy", "second", desk.pair[1], besides=first)
        desk.pair = first, second
        label_day(desk, day)
    runs = [watch_run(day, policy, desk.settings) for policy in desk.pair]
    now = show_clock(desk, day, runs)
    if now is None:
        return
    show_headlines({run.policy: run.at(now).score for run in runs})
    show_areas(desk, runs, now, height="clamp(200px, calc(50vh - 205px), 380px)")
    left, right = st.columns(2, gap="medium")
    with left:
        show_running_cost(runs, now, day.id)
    with right:
        show_differing_trips(runs, now)


run_page(compare)

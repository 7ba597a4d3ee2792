"""One policy, minute by minute."""

import streamlit as st

from tbp_ui.background.library import watch_run
from tbp_ui.components.clock import show_clock
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.arrivals import show_arrivals
from tbp_ui.panels.day_bar import choose_day, choose_policy, label_day
from tbp_ui.panels.headlines import show_headlines


def control_room(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        desk.policy = choose_policy("Policy", "policy", desk.policy)
        label_day(desk, day)
    run = watch_run(day, desk.policy, desk.settings)
    now = show_clock(desk, day, [run])
    if now is None:
        return
    show_headlines({run.policy: run.at(now).score})
    show_areas(desk, [run], now, height="clamp(140px, 18vh, 260px)")
    show_arrivals(day, run.at(now))


run_page(control_room)

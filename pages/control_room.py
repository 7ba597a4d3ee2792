"""One policy, minute by minute."""

import streamlit as st

from tbp_ui.background.library import watch_run
from tbp_ui.components.clock import show_clock
from tbp_ui.desk import Desk
from tbp_ui.navigation import run_page
from tbp_ui.panels.alerts import show_alerts, show_event_log
from tbp_ui.panels.apron import has_map, show_apron
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.arrivals import show_arrivals
from tbp_ui.panels.check import show_check
from tbp_ui.panels.day_bar import choose_day, choose_policy, end_day_bar
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.panels.risks import show_risks
from tbp_ui.panels.tabs import show_tabs
from tbp_ui.panels.why import show_why


def control_room(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(desk)
        desk.policy = choose_policy("Policy", "policy", desk.policy)
        end_day_bar(desk, day)
    run = watch_run(day, desk.policy, desk.settings)
    now = show_clock(desk, day, [run])
    if now is None:
        return
    snapshot = run.at(now)
    show_headlines({run.policy: snapshot.score})
    show_alerts(run, now)
    show_areas(desk, [run], now, height="clamp(130px, 16.5vh, 260px)")

    tabs = {
        "Arrivals": lambda: show_arrivals(desk, day, snapshot),
        "Connections at risk": lambda: show_risks(desk, snapshot),
        "Apron map": lambda: show_apron(desk, day, snapshot),
        "Event log": lambda: show_event_log(desk, run, now),
        "Check with HiGHS": lambda: show_check(snapshot),
    }
    if not has_map(day):
        del tabs["Apron map"]
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_tabs("details", tabs)
    with right:
        show_why(desk, snapshot)


run_page(control_room)

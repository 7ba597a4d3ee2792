"""The Control room page plays one policy, minute by minute."""

from functools import partial

import streamlit as st

from tbp_ui.background.open_days import watch_replay
from tbp_ui.components.clock import show_clock
from tbp_ui.components.controls import show_tabs
from tbp_ui.navigation import run_page
from tbp_ui.panels.apron import show_aprons
from tbp_ui.panels.areas import show_areas
from tbp_ui.panels.day_bar import choose_policy, day_bar
from tbp_ui.panels.drivers import show_drivers
from tbp_ui.panels.fleet import choose_vehicles
from tbp_ui.panels.forecast import warn_of_one_draw
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.research import EXACT_CHECK
from tbp_ui.view import View
from tbp_ui.views.control_room.alerts import show_alerts, show_event_log
from tbp_ui.views.control_room.area_reasons import show_area_reasons
from tbp_ui.views.control_room.arrivals import show_arrivals
from tbp_ui.views.control_room.exact_check import show_exact_check
from tbp_ui.views.control_room.risks import show_risks
from tbp_ui.views.control_room.vehicles import runs_at, show_holds, show_lanes
from tbp_ui.views.control_room.welcome import show_welcome


def control_room(view: View) -> None:
    """Show the areas' load, the flights and the reasons for the plan at the clock's minute."""
    if not view.step:  # a presenter has just said what this is
        show_welcome()
    with day_bar(view) as day:
        view.policy = choose_policy(day, "Policy", "policy", view.policy)
        choose_vehicles(view)
    warn_of_one_draw(view, day)
    replay = watch_replay(day, view.policy, view.settings)
    now = show_clock(view, day, [replay])
    if now is None:
        return
    snapshot = replay.at(now)
    show_headlines({replay.policy: snapshot.score})
    show_alerts(replay, now)
    with st.container(key="driver-strip"):  # always there, or all below it would be drawn anew
        show_drivers(snapshot)
    height = "max(320px, 100vh - 400px)"
    show_apron = partial(show_aprons, view, day, [replay], height, vehicles=view.vehicles)
    show_areas(view, [replay], now, "clamp(130px, 16.5vh, 260px)", show_apron)
    runs = runs_at(snapshot, view.vehicles)
    if view.vehicles:
        show_lanes(day, runs)

    tabs = {
        "Arrivals": lambda: show_arrivals(view, day, snapshot),
        "Connections at risk": lambda: show_risks(view, snapshot, runs),
        "Hold advice": lambda: show_holds(day, runs),
        "Event log": lambda: show_event_log(view, replay, now),
    }
    if view.research:
        tabs[EXACT_CHECK] = lambda: show_exact_check(snapshot)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_tabs("details", tabs)
    with right:
        show_area_reasons(view, snapshot)


run_page(control_room)

"""Show where two policies differ, now and over the day, and what that has cost."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import streamlit as st

from tbp.analysis import STRETCH_MINUTES, key_moments
from tbp_core.day import clock, counted
from tbp_core.model import NONE
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.charts.running_cost import cost_figures
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

MOMENT_COLUMNS = (
    Column("Time", kind="link"),
    Column("Cheaper"),
    Column("By points", ",.0f", f"Over the {STRETCH_MINUTES} minutes around it."),
    Column("What happened", kind="prose"),
)

_moments = lru_cache(maxsize=8)(key_moments)


def show_running_cost(replays: Sequence[LiveReplay], now: int, day_id: str) -> None:
    """Chart both policies' cost up to now, and its difference."""
    timeline, policies = replays[0].record.timeline, [replay.policy for replay in replays]
    series = [
        [
            (timeline.start - 1, 0.0),
            *(point for point in replay.log.costs if point[0] < now),
            (now, replay.at(now).score.objective),
        ]
        for replay in replays
    ]
    minutes = np.unique([minute for points in series for minute, _ in points]).astype(float)
    costs = np.array([np.interp(minutes, *np.transpose(points)) for points in series])
    names, end = [policy.label for policy in policies], max(replay.end for replay in replays)
    saved = costs[0, -1] - costs[1, -1]
    lead = f"{names[int(saved > 0)]} is ahead by {counted(abs(saved), 'point')}"
    totals, difference = cost_figures(timeline.hub, policies, minutes, costs, end)
    lines = f"points so far: {names[0]} solid, {names[1]} dashed"
    ahead = f"{lead if abs(saved) >= 0.5 else 'level'}; above zero, {names[1]} is cheaper"
    charts = [
        Chart("cost", totals, "Running cost", lines),
        Chart("difference", difference, "Running difference", ahead),
    ]
    show_charts("running", charts, height="150px", zoom_key=day_id)


def show_differing_trips(replays: Sequence[LiveReplay], now: int) -> None:
    """List the trips, planned or under way, that the two policies send to different areas."""
    first, second = (replay.at(now) for replay in replays)
    hub, facts = first.hub, first.facts
    under_way = np.zeros(len(first.area), bool)
    for snapshot in (first, second):
        finish, reach = snapshot.outcome.prices.finish, snapshot.outcome.prices.reach
        under_way[snapshot.trips] |= np.where(np.isfinite(finish), finish, reach) > now
    both = under_way & (first.area != NONE) & (second.area != NONE)
    trips = np.flatnonzero(both & (first.area != second.area))
    arrivals, rows = hub.trips.arrival[trips], []
    for came, trip, arrival in sorted(zip(facts.on_block[arrivals], trips, arrivals, strict=True)):
        state = "locked" if first.locked[trip] != NONE else "planned"
        flight = hub.arrival_names[arrival], hub.stand_names[facts.stand[arrival]], clock(came)
        areas = hub.area_names[[first.area[trip], second.area[trip]]]
        cells = hub.trip_names[trip], *flight, state, hub.trips.bags[trip], *areas
        rows.append(Row(int(trip), cells))
    columns = [
        *map(Column, ("Trip", "Flight", "Stand", "On-block", "State")),
        Column("Bags", ".0f"),
        *(Column(replay.policy.label) for replay in replays),
    ]
    st.subheader("Where they differ now", anchor=False)
    note = f"They differ on {len(rows)} of the {counted(both.sum(), 'trip')} planned or under way."
    show_table("differing-trips", columns, rows, note=note if both.any() else "", height=320)


def show_moments(view: View, replays: Sequence[LiveReplay]) -> None:
    """List the half-hours in which the two policies' costs differed most."""
    st.subheader("Moments that mattered", anchor=False)
    if not all(replay.finished for replay in replays):
        show_text("They appear once both policies have replayed the whole day.", "quiet")
        return
    moments = _moments(*(replay.record for replay in replays))
    show_table(
        "moments",
        MOMENT_COLUMNS,
        [Row(at, (clock(m.minute), m.winner, m.points, m.story)) for at, m in enumerate(moments)],
        note="Where the two parted most over the whole day. Select one to set the clock to it.",
        empty="The two cost the same all day.",
        height=600,
        on_pick=lambda at: view.jump_to(moments[at].minute),
    )

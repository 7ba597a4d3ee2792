"""Show why a trip has its area."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from tbp.analysis import (
    CAUSES,
    STATUS_MEANINGS,
    Journey,
    Snapshot,
    area_options,
    arrivals_in_view,
    explain_choice,
    rebuild_window,
    tightest_journey,
)
from tbp.data import Dispatchers
from tbp_core.day import clock, counted
from tbp_core.model import NONE
from tbp_ui.components.controls import choose_segment
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COLUMNS = (
    Column("Area"),
    *(Column(part.capitalize(), ",.0f") for part in CAUSES),
    Column("Total", ",.0f"),
    Column("Note"),
)


class Stage(NamedTuple):
    """A stage is one bar in a bag's way from on-block to close-out."""

    name: str
    start: float
    end: float
    tone: str = ""


def show_area_reasons(view: View, snapshot: Snapshot) -> None:
    """Show what the selected trip would cost at each area, and its tightest bag's way."""
    hub, record = snapshot.hub, snapshot.record
    st.subheader("Why this area?", anchor=False)
    trip = view.trip
    if trip is None and len(due := arrivals_in_view(snapshot)):
        trip = int(hub.trips_of(due[0])[0])
    if trip is None:
        show_text("Once a flight is planned, select it to see how its area was chosen.", "quiet")
        return
    _choose_trip(view, snapshot, trip)
    area = int(snapshot.area[trip])
    if area == NONE:
        show_text(
            "It has no area at this minute: it is not due within the horizon, or is cancelled."
        )
        return

    number = record.deciding_solve(trip, snapshot.now)
    solved, solve = rebuild_window(record, number), record.solves[number]
    options = area_options(solved, trip)
    why = explain_choice(options, area, hub.area_names, record.policy)
    status = f": {STATUS_MEANINGS[solve.solution.status]}" if view.research else ""
    if isinstance(record.policy, Dispatchers):  # the points are ours, and were not their reason
        logged = record.policy.areas_at(hub, snapshot.now)[trip] == area
        source = "from the bag log" if logged else "drawn from the dispatchers' habit"
        why, status = f"This choice is {source}. {why}", ""
    show_text(why, "notice")
    rows = []
    for option in options:
        parts, total = map(option.parts.get, CAUSES), option.total if option.parts else None
        remark, tone = option.obstacle, "" if option.parts else "past"
        if option.area == area:
            remark, tone = "chosen", "total"
        rows.append(Row(option.area, (hub.area_names[option.area], *parts, total, remark), tone))
    note = f"Each area's cost in points, as seen at {clock(solve.time)}{status}."
    if not solved.policy.counts_lateness:
        note += f" {record.policy.label} leaves late bags out."
    show_table("trip-options", COLUMNS, rows, note=note)
    if journey := tightest_journey(snapshot, trip):
        _show_journey(snapshot, journey)


def _choose_trip(view: View, snapshot: Snapshot, trip: int) -> None:
    hub, arrival = snapshot.hub, snapshot.hub.trips.arrival[trip]
    trips, key = hub.trips_of(arrival).tolist(), f"trip-{view.day_id}-{trip}"
    state = "locked" if snapshot.locked[trip] != NONE else "not locked yet"
    if view.trip is None and state != "locked":
        state = "next to lock"

    def switch() -> None:
        # Streamlit also calls this, with no new value, as it clears the control away.
        if (chosen := st.session_state.get(key, trip)) != trip:
            view.select(chosen)

    with st.container(horizontal=True, vertical_alignment="center"):
        name, bags = hub.trip_names[trip], counted(hub.trips.bags[trip], "bag")
        show_text(f"{hub.arrival_names[arrival]}, trip {name}: {bags}, {state}", "lead")
        if len(trips) > 1:
            names = {one: f"Trip {at}" for at, one in enumerate(trips, 1)}
            choose_segment("Trip", trips, trip, key, format_func=names.get, on_change=switch)


def _show_journey(snapshot: Snapshot, journey: Journey) -> None:
    flight = snapshot.hub.departure_names[journey.departure]
    title = f"Tightest connection: {counted(journey.bags, 'bag')} for {flight}"
    if np.isinf(journey.at_makeup):
        show_text(f"{title}. They cannot get there from this area, and are missed.")
        return
    spare = journey.closeout - journey.at_makeup
    wait = Stage("Wait for a driver", journey.unloaded, journey.left_stand)
    legs = [
        Stage("Unloading", journey.on_block, journey.unloaded),
        *([wait] if journey.left_stand > journey.unloaded else []),
        Stage("Drive", journey.left_stand, journey.at_area),
        Stage("Feeding in", journey.at_area, journey.on_belt),
        Stage("Belt", journey.on_belt, journey.at_makeup),
        Stage("To spare", journey.at_makeup, journey.closeout, "spare")
        if spare >= 0
        else Stage("Late by", journey.closeout, journey.at_makeup, "late"),
    ]
    start, end = min(journey.on_block, journey.closeout), max(journey.closeout, journey.at_makeup)
    show(
        "journey",
        title=title,
        legs=legs,
        place=lambda minute: f"{100 * (minute - start) / max(end - start, 1e-6):.1f}%",
        on_block=clock(journey.on_block),
        closeout=journey.closeout,
        closeout_time=clock(journey.closeout),
    )

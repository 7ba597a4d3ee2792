"""Show the arrivals board."""

import numpy as np
import streamlit as st

from tbp.analysis import BoardFlight, Snapshot, arrivals_in_view, board_flights
from tbp_core.day import clock
from tbp_core.model import Ints
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COLUMNS = (
    Column("Flight"),
    Column("From"),
    Column("Stand"),
    Column("Due", help="Estimated on-block time (EON, EIBT), or the actual one once locked."),
    Column("Delay, min", "+z.0f", "Minutes after the schedule."),
    Column("Moved, min", "+z.0f", "Minutes by which its latest update moved it."),
    Column("Locks in", help="At on-block, a flight's areas can no longer change."),
    Column("Trips", "d", "Tug trips of one or two containers."),
    Column("Bags", "d"),
    Column("Area"),
    Column("Changed", help="The latest solve moved a trip out of this area.", kind="mark"),
)


def show_arrivals(view: View, day: OpenDay, snapshot: Snapshot) -> None:
    """List the flights that are due, or those of the whole day that match the search."""
    hub = snapshot.hub
    view.arrivals_search = query = st.text_input(
        "Search arrivals",
        view.arrivals_search,
        type="search",
        live=True,
        placeholder="Search the whole day by flight, origin, stand or area",
        key=f"search-{view.day_id}",
        label_visibility="collapsed",
    ).strip()
    arrivals = _matching(query, day, snapshot) if query else arrivals_in_view(snapshot)

    def select(arrival: int) -> None:
        if len(trips := hub.trips_of(arrival)):
            view.select(trips[0])

    show_table(
        "arrivals",
        COLUMNS,
        [_row(flight, day, snapshot) for flight in board_flights(snapshot, arrivals)],
        note="Select a flight to see why it has its area.",
        empty="No flight matches." if query else "No flight is due within the horizon.",
        height=400,
        selected=None if view.trip is None else int(hub.trips.arrival[view.trip]),
        on_pick=select,
    )


def _row(flight: BoardFlight, day: OpenDay, snapshot: Snapshot) -> Row:
    hub, arrival = snapshot.hub, flight.arrival
    stand, before = snapshot.facts.stand[arrival], hub.area_names[flight.areas_before]
    waiting = flight.state in ("planned", "later")
    cells = (
        hub.arrival_names[arrival],
        day.origins[arrival],
        hub.stand_names[stand] if stand >= 0 else "",
        "" if np.isnan(flight.on_block) else clock(flight.on_block),
        flight.off_schedule,
        flight.last_move if abs(flight.last_move) >= 0.5 else None,
        f"{flight.on_block - snapshot.now:.0f} min" if waiting else flight.state,
        flight.trips,
        flight.bags,
        ", ".join(hub.area_names[flight.areas]),
        f"was {', '.join(before)}" if len(before) else "",
    )
    return Row(arrival, cells, "past" if flight.state in ("locked", "cancelled") else "warm")


def _matching(query: str, day: OpenDay, snapshot: Snapshot) -> Ints:
    """Return the matching arrivals: those to come, then those that came, the latest on top."""
    hub, known = snapshot.hub, snapshot.known

    def has(names: object) -> np.ndarray:
        wanted = query.casefold().replace(" ", "")
        return np.array([wanted in name.casefold().replace(" ", "") for name in np.array(names)])

    stand = known.facts.stand
    found = has(hub.arrival_names) | has(day.origins) | (has(hub.stand_names)[stand] & (stand >= 0))
    sent_there = snapshot.trips[has(hub.area_names)[snapshot.area[snapshot.trips]]]
    found[hub.trips.arrival[sent_there]] = True
    order = np.lexsort((np.where(known.arrived, -known.estimate, known.estimate), known.arrived))
    return order[found[order]]

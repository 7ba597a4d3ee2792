"""The arrivals board."""

from collections import Counter

import numpy as np
import streamlit as st

from tbp_core.analysis.snapshot import Snapshot
from tbp_core.model.arrays import NONE
from tbp_ui.background.library import OpenDay
from tbp_ui.components.table import Column, Row, show_table
from tbp_ui.words import STATUS_MEANINGS, clock

COLUMNS = (
    Column("Flight"),
    Column("From"),
    Column("Stand"),
    Column("Due", help="Estimated on-block time (EON, EIBT)."),
    Column("Locks in, min", ".0f", "At on-block, a flight's areas can no longer change."),
    Column("Trips", "d", "Tug trips of one or two containers."),
    Column("Bags", ".0f"),
    Column("Area"),
)


def show_arrivals(day: OpenDay, snapshot: Snapshot) -> None:
    hub, facts = snapshot.hub, snapshot.facts
    origins = day.day.tables["arrivals"].set_index("flight")["origin"]
    planned = snapshot.trips[snapshot.locked[snapshot.trips] == NONE]
    arrivals = np.unique(hub.trips.arrival[planned])
    rows = []
    for arrival in arrivals[np.argsort(facts.on_block[arrivals], kind="stable")].tolist():
        trips, name = np.flatnonzero(hub.trips.arrival == arrival), hub.arrival_names[arrival]
        areas = Counter(hub.area_names[snapshot.area[trips]])
        cells = (
            name,
            origins[name],
            hub.stand_names[facts.stand[arrival]],
            clock(facts.on_block[arrival]),
            facts.on_block[arrival] - snapshot.now,
            len(trips),
            hub.trips.bags[trips].sum(),
            ", ".join(areas),
        )
        rows.append(Row(arrival, cells))
    solve = snapshot.last_solve
    st.subheader("Next arrivals", anchor=False)
    show_table(
        "arrivals", COLUMNS, rows, note=STATUS_MEANINGS[solve.solution.status] if solve else ""
    )

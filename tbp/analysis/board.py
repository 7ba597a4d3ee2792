"""List the arrivals as a dispatcher's board shows them."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis.snapshot import Snapshot
from tbp_core.model import NONE, Ints

RECENT_MINUTES = 10
"""An arrived flight stays on the board for this long."""


@dataclass(frozen=True)
class BoardFlight:
    """This is one arrival's row on the board."""

    arrival: int
    state: str
    """It is planned, locked, overdue, cancelled or later (beyond the horizon)."""
    on_block: float
    off_schedule: float
    last_move: float
    """Its latest news moved it by so many minutes."""
    trips: int
    bags: int
    areas: list[int]
    areas_before: list[int]
    """The latest solve took its trips out of these."""


def arrivals_in_view(snapshot: Snapshot) -> Ints:
    """Return the planned flights in the order they will lock, then those that just came."""
    arrivals = np.unique(snapshot.hub.trips.arrival[snapshot.trips])
    on_block, arrived = snapshot.facts.on_block[arrivals], snapshot.known.arrived[arrivals]
    order = np.lexsort((np.where(arrived, -on_block, on_block), arrived))
    return arrivals[order][on_block[order] >= snapshot.now - RECENT_MINUTES]


def board_flights(snapshot: Snapshot, arrivals: Ints) -> list[BoardFlight]:
    """Return the board's row for each of the arrivals, as known at the snapshot."""
    hub, known, timeline = snapshot.hub, snapshot.known, snapshot.record.timeline
    moved = known.estimate - timeline.on_block.before_last_news(snapshot.now)
    before = snapshot.record.planned(max(0, snapshot.solves - 1))
    changed = (before != NONE) & (before != snapshot.area) & (snapshot.locked == NONE)

    def row(arrival: int) -> BoardFlight:
        trips, estimate = hub.trips_of(arrival), known.estimate[arrival]
        areas = [area for area in dict.fromkeys(snapshot.area[trips].tolist()) if area != NONE]
        state = "planned" if areas else "later"
        if known.arrived[arrival]:
            state = "locked"
        elif np.isnan(estimate):
            state = "cancelled"
        elif estimate < snapshot.now:
            state = "overdue"
        left = before[trips][changed[trips]].tolist() if areas else []
        return BoardFlight(
            arrival=arrival,
            state=state,
            on_block=float(estimate),
            off_schedule=float(estimate - timeline.scheduled[arrival]),
            last_move=float(moved[arrival]),
            trips=len(trips),
            bags=int(hub.trips.bags[trips].sum()),
            areas=areas,
            areas_before=list(dict.fromkeys(left)),
        )

    return list(map(row, arrivals.tolist()))

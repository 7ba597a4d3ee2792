"""Connections under a plan: those at risk now, and the way of a trip's tightest bag."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis.snapshot import Snapshot
from tbp_core.model.arrays import TINY
from tbp_core.model.pricing import belt_minutes, missed_chance
from tbp_core.model.settings import MissedCurve
from tbp_core.replay.score import connection_buffers

RISK_LEVELS = ("critical", "hot", "warm")


@dataclass(frozen=True)
class Risk:
    trip: int
    departure: int
    bags: int
    buffer: float
    """Minutes; minus infinity if the bags never get there."""
    missed: float
    level: str


@dataclass(frozen=True)
class Journey:
    """Times along one bag's way, if its trip has the area to itself."""

    departure: int
    bags: int
    on_block: float
    unloaded: float
    at_area: float
    on_belt: float
    at_makeup: float
    closeout: float


def connections_at_risk(snapshot: Snapshot) -> list[Risk]:
    """Of bags still on their way to a flight that has not left. The worst come first."""
    hub, facts, trips = snapshot.hub, snapshot.facts, snapshot.trips
    curve = snapshot.record.settings.missed_curve
    links, buffer = connection_buffers(
        hub, facts, trips, snapshot.area[trips], snapshot.prices.finish
    )
    tight = buffer < curve.safe_minutes - TINY
    links, buffer = links[tight], buffer[tight]
    departure = hub.connections.departure[links]
    at_makeup = (facts.off_block - hub.closeout_minutes)[departure] - buffer
    open_still = (at_makeup > snapshot.now) & (facts.off_block[departure] >= snapshot.now)
    links, buffer = links[open_still], buffer[open_still]
    bags = hub.connections.bags[links]
    missed = bags * missed_chance(buffer, curve)
    levels = [risk_level(minutes, curve) for minutes in buffer.tolist()]
    return [
        Risk(
            trip=int(hub.connections.trip[links[at]]),
            departure=int(hub.connections.departure[links[at]]),
            bags=int(bags[at]),
            buffer=float(buffer[at]),
            missed=float(missed[at]),
            level=levels[at],
        )
        for at in np.lexsort((buffer, -missed, np.array(list(map(RISK_LEVELS.index, levels)))))
    ]


def risk_level(buffer: float, curve: MissedCurve) -> str:
    """One of RISK_LEVELS, which change at the knees of the curve; empty if there is no risk."""
    knees = curve.critical_minutes, curve.hot_minutes, curve.safe_minutes
    return next(
        (name for name, knee in zip(RISK_LEVELS, knees, strict=True) if buffer < knee - TINY), ""
    )


def tightest_journey(snapshot: Snapshot, trip: int) -> Journey | None:
    """None if no bag of the trip has a flight to catch."""
    hub, facts = snapshot.hub, snapshot.facts
    row, area = np.searchsorted(snapshot.trips, trip), snapshot.area[trip]
    links = np.arange(*hub.trips.first_connection[trip : trip + 2])
    links = links[np.isfinite(facts.off_block[hub.connections.departure[links]])]
    if len(links) == 0:
        return None
    departures = hub.connections.departure[links]
    on_block, finish = facts.on_block[hub.trips.arrival[trip]], snapshot.prices.finish[row]
    belt = belt_minutes(
        hub, facts, np.full(len(links), area), departures, np.full(len(links), finish)
    )
    closeout = (facts.off_block - hub.closeout_minutes)[departures]
    at = np.argmin(closeout - belt)
    return Journey(
        departure=int(departures[at]),
        bags=int(hub.connections.bags[links[at]]),
        on_block=on_block,
        unloaded=on_block + hub.trips.unload_minutes[trip],
        at_area=snapshot.prices.reach[row],
        on_belt=finish,
        at_makeup=finish + belt[at],
        closeout=closeout[at],
    )

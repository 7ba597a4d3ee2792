"""Find the connections that are at risk now, and follow a trip's tightest bag."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis.snapshot import Snapshot
from tbp_core.model import TINY, Facts, Flags, belt_minutes, missed_chance
from tbp_core.replay import connection_buffers

RISK_LEVELS = ("critical", "hot", "warm")


@dataclass(frozen=True)
class ConnectionRisk:
    """A trip's bags for one departure may miss it, at one of RISK_LEVELS."""

    trip: int
    departure: int
    bags: int
    buffer: float
    """It is in minutes, and minus infinity if the bags never get there."""
    missed: float
    level: str


@dataclass(frozen=True)
class Journey:
    """A journey has the times along one bag's way, if its trip has the area to itself."""

    departure: int
    bags: int
    on_block: float
    unloaded: float
    left_stand: float
    """It is later than `unloaded` if the trip waits for a driver."""
    at_area: float
    on_belt: float
    at_makeup: float
    closeout: float


def yet_to_leave(facts: Facts, now: float) -> Flags:
    """Flag the departures that bags can still catch. One that is overdue counts as leaving now."""
    return facts.off_block > now


def connections_at_risk(snapshot: Snapshot) -> list[ConnectionRisk]:
    """Return the tight connections still on their way to a flight yet to leave, worst first."""
    hub, facts, trips = snapshot.hub, snapshot.facts, snapshot.trips
    curve = snapshot.record.settings.missed_curve
    areas, finish = snapshot.area[trips], snapshot.outcome.prices.finish
    links, buffer = connection_buffers(hub, facts, trips, areas, finish)
    tight = buffer < curve.safe_minutes - TINY
    links, buffer = links[tight], buffer[tight]
    departure = hub.connections.departure[links]
    at_makeup = (facts.off_block - hub.closeout_minutes)[departure] - buffer
    open_still = (at_makeup > snapshot.now) & yet_to_leave(facts, snapshot.now)[departure]
    links, buffer = links[open_still], buffer[open_still]
    bags = hub.connections.bags[links]
    missed = bags * missed_chance(buffer, curve)
    knees = np.array([curve.critical_minutes, curve.hot_minutes, curve.safe_minutes]) - TINY
    level = (buffer[:, None] < knees).argmax(axis=1)
    return [
        ConnectionRisk(
            trip=int(hub.connections.trip[links[at]]),
            departure=int(hub.connections.departure[links[at]]),
            bags=int(bags[at]),
            buffer=float(buffer[at]),
            missed=float(missed[at]),
            level=RISK_LEVELS[level[at]],
        )
        for at in np.lexsort((buffer, -missed, level))
    ]


def tightest_journey(snapshot: Snapshot, trip: int) -> Journey | None:
    """Follow the trip's tightest bag, or return None if none has a flight to catch."""
    hub, facts = snapshot.hub, snapshot.facts
    row, area = np.searchsorted(snapshot.trips, trip), snapshot.area[trip]
    links = np.arange(*hub.trips.first_connection[trip : trip + 2])
    links = links[np.isfinite(facts.off_block[hub.connections.departure[links]])]
    if len(links) == 0:
        return None
    departures = hub.connections.departure[links]
    on_block, finish = facts.on_block[hub.trips.arrival[trip]], snapshot.outcome.prices.finish[row]
    areas, finishes = np.full(len(links), area), np.full(len(links), finish)
    belt = belt_minutes(hub, facts, areas, departures, finishes)
    closeout = (facts.off_block - hub.closeout_minutes)[departures]
    at = np.argmin(closeout - belt)
    return Journey(
        departure=int(departures[at]),
        bags=int(hub.connections.bags[links[at]]),
        on_block=on_block,
        unloaded=facts.unloaded(hub)[trip],
        left_stand=facts.leaves(hub)[trip],
        at_area=snapshot.outcome.prices.reach[row],
        on_belt=finish,
        at_makeup=finish + belt[at],
        closeout=closeout[at],
    )

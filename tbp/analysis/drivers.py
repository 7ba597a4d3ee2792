"""Follow the drivers through a day: who is busy when, and which bags wait for one."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.analysis.snapshot import Snapshot
from tbp_core.model import MOST_DRIVERS, NONE, TINY, Floats, Ints, Settings
from tbp_core.replay import TURNAROUND_MINUTES, Timeline, empty_drive_minutes

LONG_WAIT_MINUTES = 10


class Spells(NamedTuple):
    """A spell is a driver's time on one trip: the empty drive to it, the tow and the turnaround."""

    trip: Ints
    driver: Ints
    sets_off: Floats
    leaves: Floats
    free: Floats

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        """List the spells by driver and then by time. With unlimited drivers there are none."""
        hub, facts, trips = outcome.hub, outcome.facts, outcome.trips
        leaves, driver = facts.leaves(hub)[trips], facts.driver[trips]
        order = np.lexsort((leaves, driver))
        order = order[driver[order] != NONE]
        trips, driver, leaves = trips[order], driver[order], leaves[order]
        stands, came_from = facts.stand[hub.trips.arrival[trips]], np.roll(outcome.plan[trips], 1)
        empty = empty_drive_minutes(hub)[stands, came_from] * (np.diff(driver, prepend=NONE) == 0)
        free = outcome.prices.reach[order] + TURNAROUND_MINUTES
        return cls(trips, driver, leaves - empty, leaves, free)

    def busy_at(self, times: Floats) -> Ints:
        """Count the drivers who are busy at each of some moments."""
        began = np.searchsorted(np.sort(self.sets_off), times + TINY)
        return began - np.searchsorted(np.sort(self.free), times + TINY)


class WaitingFlight(NamedTuple):
    """These are a flight's unloaded trips that stand waiting for a driver."""

    arrival: int
    trips: int
    bags: int
    minutes: float
    """The first of them has waited so long."""


@dataclass(frozen=True)
class DriverBoard:
    """A board shows the drivers at one minute, from what is known then."""

    on_duty: int | None
    """It is None while there is no limit."""
    towing: dict[int, int]
    fetching: dict[int, int]
    """Both give a driver's trip. Those who fetch one are on the empty drive to its stand."""
    waiting: list[WaitingFlight]
    """The longest wait comes first."""

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self | None:
        """Return the board, or None unless drivers are limited then or trips still wait."""
        handling, now = snapshot.record.timeline.handling, snapshot.now
        if not handling.limits_drivers:
            return None
        count, waiting = int(handling.on_duty(now).at(now)), waiting_flights(snapshot)
        if count >= MOST_DRIVERS and not waiting:
            return None
        spells = Spells.of(snapshot.outcome)

        def between(start: Floats, end: Floats) -> dict[int, int]:
            rows = (start <= now) & (now < end)
            return dict(zip(spells.driver[rows].tolist(), spells.trip[rows].tolist(), strict=True))

        towing = between(spells.leaves, spells.free)
        fetching = between(spells.sets_off, spells.leaves)
        return cls(count if count < MOST_DRIVERS else None, towing, fetching, waiting)

    @property
    def free(self) -> list[int]:
        busy = self.towing | self.fetching
        return [driver for driver in range(self.on_duty or 0) if driver not in busy]


def waiting_flights(snapshot: Snapshot) -> list[WaitingFlight]:
    """List the flights with trips that wait for a driver, the longest wait first."""
    hub, facts, now = snapshot.hub, snapshot.facts, snapshot.now
    waited, arrival = now - facts.unloaded(hub), hub.trips.arrival
    # A trip whose unloading is overdue counts as ready just now, and so has not waited.
    waits = (snapshot.locked != NONE) & (waited > 1e3 * TINY) & (facts.driver_wait > waited + TINY)
    flights = []
    for flight in np.unique(arrival[waits]).tolist():
        own = waits & (arrival == flight)
        bags, minutes = round(hub.trips.bags[own].sum()), float(waited[own].max())
        flights.append(WaitingFlight(flight, int(own.sum()), bags, minutes))
    return sorted(flights, key=lambda flight: -flight.minutes)


def with_every_driver(timeline: Timeline, plan: Ints, settings: Settings) -> Outcome:
    """Evaluate a plan with so many drivers that no trip waits, and note who takes which."""
    plenty = replace(settings, drivers=MOST_DRIVERS, driver_order="ready")
    return Outcome.of_plan(replace(timeline, driver_changes=()), plan, plenty)


def most_busy(timeline: Timeline, start: float = -np.inf, end: float = np.inf) -> int:
    """Return the most drivers busy at once in a span, if all go to the nearest area at once."""
    hub, trips = timeline.hub, timeline.trips
    plan = np.full(len(hub.trip_names), NONE)
    plan[trips] = hub.drive_seconds[timeline.final.stand[hub.trips.arrival[trips]]].argmin(axis=1)
    spells = Spells.of(with_every_driver(timeline, plan, Settings()))
    return int(spells.busy_at(spells.sets_off.clip(start, end)).max(initial=0))

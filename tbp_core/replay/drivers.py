"""Give each trip a driver, and so the time at which it leaves its stand.

Drivers are numbered, and those below the count of the moment are on duty. One who goes off duty
finishes the trip that is under way.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import NONE, TINY, Floats, Ints
from tbp_core.model.compiling import allocating, inlined, part
from tbp_core.model.driver_shifts import MOST_DRIVERS, read_driver_shifts
from tbp_core.model.hub import Hub

TURNAROUND_MINUTES = 2.0
"""A driver is free this long after reaching an area."""
_DAYS = range(-11, 12)


class DriverChange(NamedTuple):
    """A change sets the number of drivers for a while. Nobody knows of it until `announced`."""

    announced: float
    start: float
    end: float
    drivers: int
    only_fewer: bool = False
    """It leaves the hours alone that have fewer drivers anyway."""


class OnDuty(NamedTuple):
    """This is the number of drivers as a step function, which begins at minus infinity."""

    since: Floats
    drivers: Ints

    @classmethod
    def of(cls, setting: int | str | None, changes: Sequence[DriverChange] = ()) -> "OnDuty":
        """Lay out the setting `drivers`, with its changes. Unlimited counts as MOST_DRIVERS."""
        shifts = [
            (1440 * day + start, 1440 * (day + (end <= start)) + end, drivers)
            for start, end, drivers in (
                read_driver_shifts(setting) if isinstance(setting, str) else ()
            )
            for day in _DAYS
        ]
        edges = [edge for span in (*shifts, *(one[1:] for one in changes)) for edge in span[:2]]
        since = np.unique([-np.inf, *edges])
        count = np.full(len(since), 0 if isinstance(setting, str) else setting or MOST_DRIVERS)
        for start, end, drivers in shifts:
            count[(since >= start) & (since < end)] += drivers
        count[-1] = count.max()  # so that no trip waits for ever
        for change in changes:
            during = (since >= change.start) & (since < change.end)
            fewer = np.minimum(count[during], change.drivers)
            count[during] = fewer if change.only_fewer else change.drivers
        return cls(since, count)

    def at(self, times: Floats | float) -> Ints:
        return self.drivers[np.searchsorted(self.since, times, "right") - 1]


class Tows(NamedTuple):
    """Each trip has a tow to its area. `serve` fills in when it leaves, and with which driver."""

    ready: Floats
    due: Floats
    """Of the trips that wait, the one that is due first is served first."""
    stand: Ints
    area: Ints
    minutes: Floats
    leaves: Floats
    driver: Ints


class Crew(NamedTuple):
    """The crew is when each driver is free, and at which area: NONE before the first trip."""

    free: Floats
    area: Ints


def empty_drive_minutes(hub: Hub) -> Floats:
    """Return the drive back as [stand, area]. With no road, it is the stand's longest drive."""
    road = np.isfinite(hub.drive_seconds)
    longest = np.where(road, hub.drive_seconds, 0).max(axis=1, keepdims=True)
    return np.where(road, hub.drive_seconds, longest) / 60


@allocating
def fresh_crew(size: int) -> Crew:
    """Return drivers who have had no trip yet."""
    return Crew(np.full(size, -np.inf), np.full(size, NONE))


@part
def serve(
    order: Ints, tows: Tows, crew: Crew, on_duty: OnDuty, empty_minutes: Floats, tightest: bool
) -> None:
    """Serve the trips of `order`, which is by the time they are ready and may be changed."""
    started = spell = 0
    for driver in range(len(crew.area)):
        started = driver + 1 if crew.area[driver] != NONE else started
    for turn in range(len(order)):
        trip = order[turn]
        while spell + 1 < len(on_duty.since) and on_duty.since[spell + 1] <= tows.ready[trip]:
            spell += 1
        tried = min(started + 1, len(crew.free))  # all who have not started are alike
        driver, leaves = _choose_driver(trip, tows, crew, tried, on_duty, spell, empty_minutes)
        if tightest and leaves > tows.ready[trip]:
            first_free = np.inf
            for one in range(tried):
                free = max(crew.free[one], tows.ready[trip])
                first_free = min(first_free, _on_duty_from(on_duty, spell, one, free))
            trip = _bring_forward(order, turn, tows, first_free)
            driver, leaves = _choose_driver(trip, tows, crew, tried, on_duty, spell, empty_minutes)
        tows.driver[trip], tows.leaves[trip] = driver, leaves
        crew.free[driver] = leaves + tows.minutes[trip] + TURNAROUND_MINUTES
        crew.area[driver], started = tows.area[trip], max(started, driver + 1)


@inlined
def _choose_driver(
    trip: int, tows: Tows, crew: Crew, tried: int, on_duty: OnDuty, spell: int, empty: Floats
) -> tuple[int, float]:
    """Return the last driver who can be there in time or else the first, and when they leave."""
    ready, stand = tows.ready[trip], tows.stand[trip]
    while spell + 1 < len(on_duty.since) and on_duty.since[spell + 1] <= ready:
        spell += 1
    chosen, latest = NONE, -np.inf
    for driver in range(min(tried, on_duty.drivers[spell])):
        there = crew.free[driver] + empty[stand, crew.area[driver]]
        if there <= ready + TINY and (chosen == NONE or there > latest + TINY):
            chosen, latest = driver, there
    if chosen != NONE:
        return chosen, ready
    first = np.inf
    for driver in range(tried):
        there = max(ready, crew.free[driver] + empty[stand, crew.area[driver]])
        if there < first - TINY:
            there = _on_duty_from(on_duty, spell, driver, there)
            if there < first - TINY:
                chosen, first = driver, there
    return chosen, first


@inlined
def _on_duty_from(on_duty: OnDuty, spell: int, driver: int, time: float) -> float:
    """Return the first moment from `time` on at which the driver is on duty."""
    for later in range(spell, len(on_duty.since)):
        lasts = later + 1 == len(on_duty.since) or on_duty.since[later + 1] > time
        if lasts and on_duty.drivers[later] > driver:
            return max(time, on_duty.since[later])
    return np.inf


@inlined
def _bring_forward(order: Ints, turn: int, tows: Tows, time: float) -> int:
    """Give this turn to the trip that is due first among those ready by then, and return it."""
    best = turn
    for at in range(turn + 1, len(order)):
        if tows.ready[order[at]] > time:
            break
        best = at if tows.due[order[at]] < tows.due[order[best]] else best
    trip = order[best]
    for at in range(best, turn, -1):
        order[at] = order[at - 1]
    order[turn] = trip
    return int(trip)

"""Work out how long unloading, the wait for a driver and the drive take, as far as is known.

A time becomes known once it has passed. Until then it is the planned one or, if that is overdue,
now. The waits still to come are forecast by serving the trips on those times.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tbp_core.model.arrays import NONE, Flags, Floats, Ints
from tbp_core.model.compiling import allocating, compiled, inlined
from tbp_core.model.hub import Facts, Hub
from tbp_core.replay.drivers import (
    TURNAROUND_MINUTES,
    Crew,
    DriverChange,
    OnDuty,
    Tows,
    empty_drive_minutes,
    fresh_crew,
    serve,
)

if TYPE_CHECKING:
    from tbp_core.replay.timeline import History

PLENTY_MINUTES = 600.0
"""A trip with no connection that can still be made is due this long after it is ready."""


class _Fixed(NamedTuple):
    """This is what no plan changes. All but the last two have an entry for each trip."""

    arrival: Ints
    planned_unload: Floats
    unload_factor: Floats
    drive_factor: Floats
    ready: Floats
    order: Ints
    """It has the trips by the time they are ready, and then by name."""
    scheduled_due: Floats
    due: Floats
    drive_seconds: Floats
    empty_minutes: Floats


class _Served(NamedTuple):
    """This is how the trips that were ready by `until` were really served under a plan."""

    until: float
    plan: Ints
    leaves: Floats
    driver: Ints
    crew: Crew


_NO_TIMES, _NO_NUMBERS = np.zeros(0), np.zeros(0, np.int64)
_NOTHING_SERVED = _Served(np.inf, _NO_NUMBERS, _NO_TIMES, _NO_NUMBERS, Crew(_NO_TIMES, _NO_NUMBERS))


@dataclass(frozen=True, eq=False)
class Handling:
    """Handling is a day's way from the aircraft to the areas, with spreads or too few drivers."""

    hub: Hub
    final: Facts
    scheduled: Floats
    off_block: "History"
    drivers: int | str | None
    changes: tuple[DriverChange, ...]
    tightest_first: bool
    _last: list[_Served] = field(default_factory=lambda: [_NOTHING_SERVED])
    """Each solve goes on from here if it fits, which spares it serving the whole day again."""

    @property
    def limits_drivers(self) -> bool:
        return self.drivers is not None or bool(self.changes)

    def on_duty(self, now: float = np.inf) -> OnDuty:
        """Return the drivers on duty through the day, as expected at a moment."""
        return self._on_duty[sum(change.announced <= now for change in self.changes)]

    def known(self, facts: Facts, arrived: Flags, plan: Ints, now: float) -> Facts:
        """Add to the facts of a moment what is known by then of each trip's own times."""
        size = min(self._most_drivers, len(plan)) if self.limits_drivers else 0
        unload, drive, wait, driver, self._last[0] = _known_times(
            self._fixed, facts.on_block, facts.stand, arrived, plan, float(now),
            self.on_duty(), self.on_duty(now), size, self.tightest_first, self._last[0],
        )  # fmt: skip
        return facts._replace(
            unload_factor=unload, drive_factor=drive, driver_wait=wait, driver=driver
        )

    @cached_property
    def _on_duty(self) -> list[OnDuty]:
        changes = sorted(self.changes, key=lambda change: change.announced)
        return [OnDuty.of(self.drivers, changes[:told]) for told in range(len(changes) + 1)]

    @cached_property
    def _most_drivers(self) -> int:
        return max(int(one.drivers.max()) for one in self._on_duty)

    @cached_property
    def _fixed(self) -> _Fixed:
        hub, final, trips = self.hub, self.final, self.hub.trips
        ready = np.nan_to_num(final.unloaded(hub), nan=np.inf).round(9)
        order = np.lexsort((hub.trip_names.astype(str), ready))
        scheduled_due = due = ready
        if self.tightest_first:
            scheduled_due = self._due(self.scheduled, np.full(len(self.scheduled), -np.inf))
            due = self._due(final.on_block, np.nan_to_num(final.on_block, nan=-np.inf))
        return _Fixed(
            trips.arrival, trips.unload_minutes, final.unload_factor, final.drive_factor, ready,
            order, scheduled_due, due, hub.drive_seconds, empty_drive_minutes(hub),
        )  # fmt: skip

    def _due(self, on_block: Floats, told_by: Floats) -> Floats:
        """Return each trip's first close-out that it can make, by the news until `told_by`."""
        hub, links = self.hub, self.hub.connections
        moments = told_by[hub.trips.arrival[links.trip]]
        closes = self.off_block.of_each(links.departure, moments)
        closes = closes - hub.closeout_minutes[links.departure]
        ready = on_block[hub.trips.arrival] + hub.trips.unload_minutes
        quickest = (hub.drive_seconds.min() + hub.belt_seconds.min()) / 60
        due, possible = ready + PLENTY_MINUTES, closes > ready[links.trip] + quickest
        np.minimum.at(due, links.trip[possible], closes[possible])
        return due


@compiled
def _known_times(
    fixed: _Fixed, on_block: Floats, stands: Ints, arrived: Flags, plan: Ints, now: float,
    on_duty: OnDuty, expected: OnDuty, drivers: int, tightest: bool, last: _Served,
) -> tuple[Floats, Floats, Floats, Ints, _Served]:  # fmt: skip
    """Return each trip's factors on unloading and drive, its wait, its driver, and `last` anew."""
    count = len(plan)
    unload, drive, wait = np.ones(count), np.ones(count), np.zeros(count)
    ready, planned_drive = np.empty(count), np.full(count, np.inf)
    tows = Tows(
        fixed.ready.copy(), fixed.due.copy(), np.empty(count, np.int64), plan, np.empty(count),
        fixed.ready.copy(), np.full(count, NONE),
    )  # fmt: skip
    order, towed, unloaded = np.empty(count, np.int64), 0, 0
    for trip in fixed.order:
        flight, planned = fixed.arrival[trip], fixed.planned_unload[trip]
        if arrived[flight]:
            passed, elapsed = fixed.ready[trip] <= now, now - on_block[flight]
            unload[trip] = _seen(fixed.unload_factor[trip], passed, elapsed, planned)
        ready[trip], tows.stand[trip] = on_block[flight] + planned * unload[trip], stands[flight]
        if plan[trip] != NONE and stands[flight] != NONE and not np.isnan(ready[trip]):
            planned_drive[trip] = fixed.drive_seconds[stands[flight], plan[trip]] / 60
        if planned_drive[trip] < np.inf:
            tows.minutes[trip] = planned_drive[trip] * fixed.drive_factor[trip]
            order[towed], towed = trip, towed + 1
            unloaded += fixed.ready[trip] <= now
    if drivers:
        last = _serve_until(now, order[:unloaded], tows, fixed, on_duty, drivers, tightest, last)

    crew, waiting = fresh_crew(drivers), 0
    for trip in order[:towed]:
        left, driver = tows.leaves[trip], tows.driver[trip]
        if left <= now:
            passed = left + tows.minutes[trip] <= now
            drive[trip] = _seen(fixed.drive_factor[trip], passed, now - left, planned_drive[trip])
            wait[trip] = left - fixed.ready[trip]
            free = left + planned_drive[trip] * drive[trip] + TURNAROUND_MINUTES
            if drivers and free > crew.free[driver]:
                crew.free[driver], crew.area[driver] = free, plan[trip]
        else:
            tows.ready[trip], tows.minutes[trip] = max(ready[trip], now), planned_drive[trip]
            if not arrived[fixed.arrival[trip]]:
                tows.due[trip] = fixed.scheduled_due[trip]
            order[waiting], waiting = trip, waiting + 1
    if drivers:
        _sort_by(order[:waiting], ready)
        serve(order[:waiting], tows, crew, expected, fixed.empty_minutes, tightest)
        for trip in order[:waiting]:
            wait[trip] = tows.leaves[trip] - ready[trip]
    return unload, drive, wait, tows.driver, last


@allocating
def _serve_until(
    now: float, order: Ints, tows: Tows, fixed: _Fixed,
    on_duty: OnDuty, drivers: int, tightest: bool, last: _Served,
) -> _Served:  # fmt: skip
    """Serve the trips that are ready by now, and return a state that later calls can go on from."""
    fits, done, crew = last.until <= now, 0, fresh_crew(drivers)
    for trip in range(len(last.plan)):
        fits &= fixed.ready[trip] > last.until or last.plan[trip] == tows.area[trip]
    if fits:
        crew = Crew(last.crew.free.copy(), last.crew.area.copy())
        for trip in order:
            if fixed.ready[trip] > last.until:
                break
            tows.leaves[trip], tows.driver[trip] = last.leaves[trip], last.driver[trip]
            done += 1
    serve(order[done:], tows, crew, on_duty, fixed.empty_minutes, tightest)
    for trip in order[done:]:
        if tightest and tows.leaves[trip] > now:  # a trip that is not ready yet may still pass it
            return last
    return _Served(now, tows.area.copy(), tows.leaves.copy(), tows.driver.copy(), crew)


@inlined
def _seen(factor: float, passed: bool, elapsed: float, planned: float) -> float:
    """Return the factor on a planned time as far as it shows."""
    if planned <= 0:
        return 1.0
    return factor if passed else max(1.0, elapsed / planned)


@inlined
def _sort_by(trips: Ints, ready: Floats) -> None:
    """Sort by insertion, as they are nearly in order. Ties go by number, which tells nothing."""
    for at in range(1, len(trips)):
        trip = trips[at]
        while at and (ready[trips[at - 1]], trips[at - 1]) > (ready[trip], trip):
            trips[at], at = trips[at - 1], at - 1
        trips[at] = trip

"""Price sending one trip to one area: when its bags go in, and how many are missed."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import TINY, Flags, Floats, Ints
from tbp_core.model.compiling import compiled, inlined
from tbp_core.model.hub import Connections, Facts, Hub, Trips
from tbp_core.model.infeed import is_open, last_bag_in, shift_at
from tbp_core.model.scenarios import Scenarios, added_minutes
from tbp_core.model.settings import MissedCurve, Weights
from tbp_core.model.staffing import Staffing

Curve = tuple[float, ...]


class Prices(NamedTuple):
    """Prices have an entry for each (trip, area). `missed` and `late` are means over scenarios."""

    missed: Floats
    late: Floats
    drive_seconds: Floats
    belt_seconds: Floats
    routed: Flags
    """It tells whether the belts reach every bag's make-up."""
    reach: Floats
    finish: Floats
    """It is when the last bag is in; infinite if the area closes for good first."""
    open_throughout: Flags

    @property
    def amounts(self) -> dict[str, Floats]:
        """Return a trip's own cost terms, by their weights' names. All sums of them start here."""
        return {
            "missed": self.missed,
            "late": self.late,
            "drive": self.drive_seconds,
            "belt": self.belt_seconds,
        }

    def with_missed(self, more: Floats | None) -> "Prices":
        """Return them with more bags counted as missed, if a policy foresees any."""
        return self if more is None else self._replace(missed=self.missed + more)

    def points(self, weights: Weights) -> dict[str, Floats]:
        with np.errstate(invalid="ignore"):  # a weight of 0 times a missing road
            return weights.points(self.amounts)

    def cost(self, weights: Weights) -> Floats:
        return reduce(np.add, self.points(weights).values())


def price(
    hub: Hub,
    facts: Facts,
    curve: MissedCurve,
    trips: Ints,
    areas: Ints,
    scenarios: Scenarios | None = None,
    wait: Floats | None = None,
) -> Prices:
    """Price each (trip, area) choice. `reach` and `finish` are on the estimates.

    `wait` is minutes in a queue, which come off the bags' buffers and change nothing else.
    """
    return Prices(
        *_price(
            hub.trips, hub.connections, hub.drive_seconds, hub.belt_seconds, hub.closeout_minutes,
            facts, _flat(curve), trips, areas, scenarios or Scenarios.none(hub),
            np.zeros(len(trips)) if wait is None else wait,
        )
    )  # fmt: skip


def finish_with_queueing(hub: Hub, facts: Facts, trips: Ints, areas: Ints, reach: Floats) -> Floats:
    """Return when each trip's last bag is in, if areas serve whole trips first in, first out."""
    order = np.lexsort((hub.trip_names[trips].astype(str), np.round(reach, 9)))
    return finish_in_turn(facts.staffing, hub.trips.bags[trips], areas, reach, order)


def belt_minutes(hub: Hub, facts: Facts, areas: Ints, departures: Ints, finish: Floats) -> Floats:
    """Return the ride to the make-up, for bags whose trip's last one goes in at `finish`."""
    minutes = hub.belt_seconds[areas, facts.makeup[departures]] / 60
    for area, start, end, factor in facts.slow_belts:
        minutes *= np.where((areas == area) & (finish >= start) & (finish < end), factor, 1.0)
    return minutes


def missed_chance(buffer: Floats, curve: MissedCurve) -> Floats:
    """Return the chance of missing the flight, for bags with so many minutes to spare."""
    return _chances(np.array(buffer, float), _flat(curve))


def _flat(curve: MissedCurve) -> Curve:
    knees = curve.safe_minutes, curve.hot_minutes, curve.critical_minutes
    return tuple(map(float, (*knees, *curve.warm, *curve.hot, *curve.critical, curve.floor)))


@inlined
def _chance(buffer: float, curve: Curve) -> float:
    """Return the chance of a miss, by equations (1) and (2) of Barth et al. (2021)."""
    chance = curve[5] + curve[6] * buffer
    chance = curve[3] + curve[4] * buffer if buffer > curve[1] + TINY else chance
    chance = curve[7] + curve[8] * buffer if buffer < curve[2] else chance
    floor = curve[9] if buffer < np.inf else 0.0  # nobody misses a cancelled flight
    return floor + (1.0 - floor) * min(1.0, max(0.0, chance))


@compiled
def _chances(buffer: Floats, curve: Curve) -> Floats:
    for at in range(len(buffer)):
        buffer[at] = _chance(buffer[at], curve)
    return buffer


@inlined
def belt_factor(slow_belts: Floats, area: int, finish: float) -> float:
    """Return how many times longer the area's belts take for a trip that finishes then."""
    factor = 1.0
    for row in range(len(slow_belts)):
        if slow_belts[row, 0] == area and slow_belts[row, 1] <= finish < slow_belts[row, 2]:
            factor *= slow_belts[row, 3]
    return factor


@inlined
def minutes_at_stand(trips: Trips, facts: Facts, trip: int) -> float:
    """Return the time from on-block until the trip leaves."""
    return trips.unload_minutes[trip] * facts.unload_factor[trip] + facts.driver_wait[trip]


@compiled
def _price(
    all_trips: Trips, connections: Connections, drive_seconds: Floats, belt_seconds: Floats,
    closeout: Floats, facts: Facts, curve: Curve,
    trips: Ints, areas: Ints, scenarios: Scenarios, wait: Floats,
) -> tuple[Floats, Floats, Floats, Floats, Flags, Floats, Floats, Flags]:  # fmt: skip
    count, staffing, on_block = len(trips), facts.staffing, scenarios.on_block
    missed, late, belt, finish = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    drive, reach, due = np.zeros(count), np.zeros(count), facts.off_block - closeout
    routed, open_throughout = np.ones(count, np.bool_), np.zeros(count, np.bool_)
    finishes, factors = np.zeros(on_block.shape[1]), np.ones(on_block.shape[1])
    shifts = np.zeros(len(belt_seconds), np.int64)
    for choice in range(count):
        trip, area = trips[choice], areas[choice]
        arrival, size = all_trips.arrival[trip], all_trips.bags[trip]
        drive[choice], row = drive_seconds[facts.stand[arrival], area], scenarios.row[arrival]
        drive[choice] *= facts.drive_factor[trip]
        delay = minutes_at_stand(all_trips, facts, trip) + drive[choice] / 60
        reach[choice] = facts.on_block[arrival] + delay
        shifts[area] = shift = shift_at(staffing, area, reach[choice], shifts[area])
        finish[choice] = last_bag_in(staffing, area, reach[choice], size, shift)
        open_throughout[choice] = is_open(staffing, area, reach[choice], finish[choice], shift)
        lanes = 1 if row < 0 else len(finishes)
        finishes[0] = latest = finish[choice]
        for lane in range(0 if row < 0 else lanes):
            unload = all_trips.unload_minutes[trip]
            added = added_minutes(scenarios, trip, lane, unload, drive[choice] / 60)
            arrives = on_block[row, lane] + delay + added
            finishes[lane] = last_bag_in(staffing, area, arrives, size, shift)
            latest = max(latest, finishes[lane])
        slowest = mean_factor = 1.0
        if len(facts.slow_belts):
            slowest = mean_factor = 0.0
            for lane in range(lanes):
                factors[lane] = belt_factor(facts.slow_belts, area, finishes[lane])
                slowest, mean_factor = max(slowest, factors[lane]), mean_factor + factors[lane]
            mean_factor /= lanes
        on_belts = 0.0
        for link in range(all_trips.first_connection[trip], all_trips.first_connection[trip + 1]):
            departure, bags = connections.departure[link], connections.bags[link]
            seconds = belt_seconds[area, facts.makeup[departure]]
            if seconds == np.inf:
                routed[choice] = False
            else:
                on_belts += bags * seconds * mean_factor
            closes, minutes = due[departure] - wait[choice], seconds / 60
            if closes == np.inf or closes - minutes * slowest - latest > curve[0]:
                missed[choice] += bags * curve[9] if closes < np.inf else 0.0
                continue
            chances, lanes_late = 0.0, 0
            for lane in range(lanes):
                buffer = closes - minutes * factors[lane] - finishes[lane]
                chances += _chance(buffer, curve)
                lanes_late += buffer < -TINY
            missed[choice] += bags * chances / lanes
            late[choice] += bags * lanes_late / lanes
        belt[choice] = on_belts
    return missed, late, drive, belt, routed, reach, finish, open_throughout


@compiled
def finish_in_turn(
    staffing: Staffing, bags: Floats, areas: Ints, reach: Floats, order: Ints
) -> Floats:
    """Return when each trip's last bag is in, if areas serve whole trips in the given order."""
    free = np.full(len(staffing.moment), -np.inf)
    finish = np.empty(len(bags))
    for choice in order:
        area = areas[choice]
        turn = max(reach[choice], free[area])
        finish[choice] = last_bag_in(staffing, area, turn, bags[choice], np.int64(0))
        free[area] = finish[choice]
    return finish

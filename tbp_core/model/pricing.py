"""What sending one trip to one area means: when its bags go in, and how many are missed."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import TINY, Flags, Floats, Ints
from tbp_core.model.compiling import compiled, merged
from tbp_core.model.hub import Connections, Facts, Hub, Trips
from tbp_core.model.settings import MissedCurve, Weights
from tbp_core.model.staffing import Staffing

Curve = tuple[float, ...]


class Prices(NamedTuple):
    """One entry a choice. `missed` and `late` are means over its scenarios."""

    missed: Floats
    late: Floats
    drive_seconds: Floats
    belt_seconds: Floats
    routed: Flags
    """Whether the belts reach every bag's make-up."""
    reach: Floats
    finish: Floats
    """When the last bag is in; infinite if the area closes for good first."""
    open_throughout: Flags

    @property
    def amounts(self) -> dict[str, Floats]:
        """A trip's own cost terms, by the names of their weights. All sums of them start here."""
        return {
            "missed": self.missed,
            "late": self.late,
            "drive": self.drive_seconds,
            "belt": self.belt_seconds,
        }

    def points(self, weights: Weights) -> dict[str, Floats]:
        with np.errstate(invalid="ignore"):  # a weight of 0 times a missing road
            return weights.points(self.amounts)

    def cost(self, weights: Weights) -> Floats:
        return reduce(np.add, self.points(weights).values())


class Loads(NamedTuple):
    """The bags that each choice feeds in, over the few steps that it touches.

    Choice c has `steps[c]` rows of `lanes[c]` scenarios in `bags`, from `offset[c]` on.
    """

    first: Ints
    steps: Ints
    lanes: Ints
    offset: Ints
    bags: Floats

    def of(self, choice: int) -> Floats:
        """[step from `first`, scenario]"""
        shape = self.steps[choice], self.lanes[choice]
        return self.bags[self.offset[choice] :][: shape[0] * shape[1]].reshape(shape)


class Scenarios(NamedTuple):
    """On-block times for the arrivals that are treated as uncertain."""

    row: Ints
    """[arrival]: its row of `on_block`, or NONE to take its estimate."""
    on_block: Floats

    @classmethod
    def none(cls, hub: Hub) -> "Scenarios":
        return cls(np.full(len(hub.arrival_names), -1), np.zeros((0, 1)))

    @classmethod
    def of(cls, hub: Hub, arrivals: Ints, on_block: Floats) -> "Scenarios":
        row = np.full(len(hub.arrival_names), -1)
        row[arrivals] = np.arange(len(arrivals))
        return cls(row, on_block)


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
    arrival = hub.trips.arrival[trips]
    drive = hub.drive_seconds[facts.stand[arrival], areas]
    delay = hub.trips.unload_minutes[trips] + drive / 60
    reach = facts.on_block[arrival] + delay
    scenarios = scenarios or Scenarios.none(hub)
    missed, late, belt, routed, finish, open_throughout = _price(
        hub.trips, hub.connections, facts.staffing, hub.belt_seconds, facts.slow_belts,
        facts.makeup,
        facts.off_block - hub.closeout_minutes, _flat(curve),
        trips, areas, reach, delay, scenarios.row[arrival], scenarios.on_block,
        np.zeros(len(trips)) if wait is None else wait,
    )  # fmt: skip
    return Prices(missed, late, drive, belt, routed, reach, finish, open_throughout)


def spread_load(
    hub: Hub,
    facts: Facts,
    trips: Ints,
    areas: Ints,
    steps: range,
    step_minutes: int,
    scenarios: Scenarios | None = None,
) -> Loads:
    """Each choice's load within the given steps, which it numbers from 0."""
    arrival = hub.trips.arrival[trips]
    delay = hub.trips.unload_minutes[trips] + hub.drive_seconds[facts.stand[arrival], areas] / 60
    scenarios = scenarios or Scenarios.none(hub)
    return Loads(
        *_spread(
            facts.staffing, hub.trips.bags[trips], areas, facts.on_block[arrival] + delay, delay,
            scenarios.row[arrival], scenarios.on_block, steps.start, steps.stop, step_minutes,
        )
    )  # fmt: skip


def area_load(
    hub: Hub, facts: Facts, trips: Ints, areas: Ints, steps: range, step_minutes: int
) -> Floats:
    """[area, step]: the load of these choices together, on the estimates."""
    loads = spread_load(hub, facts, trips, areas, steps, step_minutes)
    cell = np.repeat(areas * len(steps) + loads.first - loads.offset, loads.steps)
    cells = len(hub.area_names) * len(steps)
    load = np.bincount(cell + np.arange(len(cell)), loads.bags, cells)
    return load.astype(float).reshape(len(hub.area_names), len(steps))


def finish_with_queueing(hub: Hub, facts: Facts, trips: Ints, areas: Ints, reach: Floats) -> Floats:
    """When each last bag is in if areas serve whole trips first in, first out."""
    order = np.lexsort((hub.trip_names[trips].astype(str), np.round(reach, 9)))
    return _finish_in_turn(facts.staffing, hub.trips.bags[trips], areas, reach, order)


def belt_minutes(hub: Hub, facts: Facts, areas: Ints, departures: Ints, finish: Floats) -> Floats:
    """For bags whose trip's last one goes in at `finish`."""
    minutes = hub.belt_seconds[areas, facts.makeup[departures]] / 60
    for area, start, end, factor in facts.slow_belts:
        minutes *= np.where((areas == area) & (finish >= start) & (finish < end), factor, 1.0)
    return minutes


def missed_chance(buffer: Floats, curve: MissedCurve) -> Floats:
    return _chances(np.array(buffer, float), _flat(curve))


def _flat(curve: MissedCurve) -> Curve:
    knees = curve.safe_minutes, curve.hot_minutes, curve.critical_minutes
    return tuple(map(float, (*knees, *curve.warm, *curve.hot, *curve.critical)))


@merged
def _chance(buffer: float, curve: Curve) -> float:
    """Equations (1) and (2)."""
    chance = curve[5] + curve[6] * buffer
    chance = curve[3] + curve[4] * buffer if buffer > curve[1] + TINY else chance
    chance = curve[7] + curve[8] * buffer if buffer < curve[2] else chance
    return min(1.0, max(0.0, chance))


@compiled
def _chances(buffer: Floats, curve: Curve) -> Floats:
    for at in range(len(buffer)):
        buffer[at] = _chance(buffer[at], curve)
    return buffer


@merged
def _belt_factor(slow_belts: Floats, area: int, finish: float) -> float:
    factor = 1.0
    for row in range(len(slow_belts)):
        if slow_belts[row, 0] == area and slow_belts[row, 1] <= finish < slow_belts[row, 2]:
            factor *= slow_belts[row, 3]
    return factor


@merged
def _intake_by(staffing: Staffing, area: int, time: float) -> float:
    """The bags the area could have taken in by then."""
    shift = 0
    while shift + 1 < staffing.moment.shape[1] and staffing.moment[area, shift + 1] <= time:
        shift += 1
    minutes = max(0.0, min(time, 1e12) - staffing.moment[area, shift])
    return staffing.total[area, shift] + staffing.rate[area, shift] * minutes


@merged
def _time_of_intake(staffing: Staffing, area: int, intake: float) -> float:
    """The inverse of _intake_by; infinite if that many never get in."""
    time = np.inf
    for shift in range(staffing.moment.shape[1] - 1):
        if staffing.total[area, shift + 1] >= intake - TINY and staffing.rate[area, shift] > 0:
            left = min(intake, staffing.total[area, shift + 1]) - staffing.total[area, shift]
            time = staffing.moment[area, shift] + left / staffing.rate[area, shift]
            break
    return time


@compiled
def _finish(staffing: Staffing, area: int, reach: float, bags: float) -> float:
    if bags == 0:
        return reach
    return _time_of_intake(staffing, area, _intake_by(staffing, area, reach) + bags)


@compiled
def _is_open(staffing: Staffing, area: int, start: float, end: float) -> bool:
    moment = staffing.moment[area]
    if start < moment[0] - TINY or end > moment[-1] + TINY or start >= moment[-1]:
        return False
    for shift in range(len(moment) - 1):
        closed = staffing.rate[area, shift] == 0 and moment[shift + 1] > start + TINY
        if closed and (moment[shift] < end - TINY or moment[shift] <= start):
            return False
    return True


@compiled
def _price(
    all_trips: Trips, connections: Connections, staffing: Staffing, belt_seconds: Floats,
    slow_belts: Floats, makeup: Ints, due: Floats, curve: Curve,
    trips: Ints, areas: Ints, reach: Floats, delay: Floats, row: Ints, on_block: Floats,
    wait: Floats,
) -> tuple[Floats, Floats, Floats, Flags, Floats, Flags]:  # fmt: skip
    count = len(trips)
    missed, late, belt, finish = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    routed, open_throughout = np.ones(count, np.bool_), np.zeros(count, np.bool_)
    finishes, factors = np.zeros(on_block.shape[1]), np.ones(on_block.shape[1])
    for choice in range(count):
        trip, area = trips[choice], areas[choice]
        finish[choice] = _finish(staffing, area, reach[choice], all_trips.bags[trip])
        open_throughout[choice] = _is_open(staffing, area, reach[choice], finish[choice])
        lanes = 1 if row[choice] < 0 else len(finishes)
        finishes[0] = latest = finish[choice]
        for lane in range(0 if row[choice] < 0 else lanes):
            arrives = on_block[row[choice], lane] + delay[choice]
            finishes[lane] = _finish(staffing, area, arrives, all_trips.bags[trip])
            latest = max(latest, finishes[lane])
        slowest = mean_factor = 0.0
        for lane in range(lanes):
            factors[lane] = _belt_factor(slow_belts, area, finishes[lane])
            slowest, mean_factor = max(slowest, factors[lane]), mean_factor + factors[lane]
        mean_factor /= lanes
        for link in range(all_trips.first_connection[trip], all_trips.first_connection[trip + 1]):
            departure, bags = connections.departure[link], connections.bags[link]
            seconds = belt_seconds[area, makeup[departure]]
            if seconds == np.inf:
                routed[choice] = False
            else:
                belt[choice] += bags * seconds * mean_factor
            closes, minutes = due[departure] - wait[choice], seconds / 60
            if closes == np.inf or closes - minutes * slowest - latest > curve[0]:
                continue
            chances, lanes_late = 0.0, 0
            for lane in range(lanes):
                buffer = closes - minutes * factors[lane] - finishes[lane]
                chances += _chance(buffer, curve)
                lanes_late += buffer < -TINY
            missed[choice] += bags * chances / lanes
            late[choice] += bags * lanes_late / lanes
    return missed, late, belt, routed, finish, open_throughout


@compiled
def _spread(
    staffing: Staffing, bags: Floats, areas: Ints, reach: Floats, delay: Floats,
    row: Ints, on_block: Floats, start: int, stop: int, step_minutes: int,
) -> tuple[Ints, Ints, Ints, Ints, Floats]:  # fmt: skip
    count = len(bags)
    first, steps = np.zeros(count, np.int64), np.zeros(count, np.int64)
    lanes, offset = np.ones(count, np.int64), np.zeros(count, np.int64)
    # Where in the area's running intake each scenario's first bag falls; infinite if stranded.
    begins = np.empty((count, on_block.shape[1]))
    size = 0
    for choice in range(count):
        area = areas[choice]
        if row[choice] >= 0:
            lanes[choice] = on_block.shape[1]
        earliest, latest = np.inf, -np.inf
        for lane in range(lanes[choice]):
            arrives = reach[choice]
            if row[choice] >= 0:
                arrives = on_block[row[choice], lane] + delay[choice]
            begin = _intake_by(staffing, area, arrives)
            if begin + bags[choice] - TINY > staffing.total[area, -1]:
                begin = np.inf
            elif arrives < stop * step_minutes:
                earliest, latest = min(earliest, arrives), max(latest, begin)
            begins[choice, lane] = begin
        offset[choice] = size
        if bags[choice] > 0 and earliest < np.inf:
            finish = _time_of_intake(staffing, area, latest + bags[choice])
            opening = max(start, int(np.floor(earliest / step_minutes)))
            closing = min(stop, int(np.ceil(finish / step_minutes - TINY)))
            if closing > opening:
                first[choice], steps[choice] = opening - start, closing - opening
                size += steps[choice] * lanes[choice]

    loads = np.empty(size)
    for choice in range(count):
        at = offset[choice]
        for step in range(start + first[choice], start + first[choice] + steps[choice]):
            low = _intake_by(staffing, areas[choice], step * step_minutes)
            high = _intake_by(staffing, areas[choice], (step + 1) * step_minutes)
            for lane in range(lanes[choice]):
                begin = begins[choice, lane]
                loads[at + lane] = max(0.0, min(begin + bags[choice], high) - max(begin, low))
            at += lanes[choice]
    return first, steps, lanes, offset, loads


@compiled
def peak_share(
    loads: Loads, choices: Ints, own: int, locked: Floats, capacity: Floats, queue: float
) -> float:
    """One area's highest work over capacity, in the steps that the first `own` choices load."""
    load, meets = locked.copy(), np.zeros(len(locked), np.bool_)
    for at, choice in enumerate(choices):
        for step in range(loads.steps[choice]):
            bags = loads.bags[loads.offset[choice] + step * loads.lanes[choice]]
            load[loads.first[choice] + step] += bags
            meets[loads.first[choice] + step] |= at < own and bags > TINY
    peak = 0.0
    for step in range(len(load)):
        work = load[step] + queue
        queue = max(0.0, work - capacity[step])
        if meets[step]:
            peak = max(peak, work / capacity[step])
    return round(peak, 9)


@compiled
def _finish_in_turn(
    staffing: Staffing, bags: Floats, areas: Ints, reach: Floats, order: Ints
) -> Floats:
    free = np.full(len(staffing.moment), -np.inf)
    finish = np.empty(len(bags))
    for choice in order:
        area = areas[choice]
        finish[choice] = _finish(staffing, area, max(reach[choice], free[area]), bags[choice])
        free[area] = finish[choice]
    return finish

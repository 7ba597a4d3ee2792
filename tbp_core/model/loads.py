"""Work out in which steps a trip's bags go in."""

from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import TINY, Floats, Ints
from tbp_core.model.compiling import allocating, compiled
from tbp_core.model.hub import Facts, Hub, Trips
from tbp_core.model.infeed import intake_by, shift_at, time_of_intake
from tbp_core.model.pricing import minutes_at_stand
from tbp_core.model.scenarios import Scenarios, added_minutes
from tbp_core.model.staffing import Staffing


class Loads(NamedTuple):
    """Loads are the bags that each choice of an area for a trip feeds in, over its few steps.

    Choice c has `steps[c]` rows in `bags`, from `offset[c]` on. A row has `lanes[c]` entries:
    one for each scenario, or a single one if the flight's time is the same in all.
    """

    first: Ints
    steps: Ints
    lanes: Ints
    offset: Ints
    bags: Floats

    def of(self, choice: int) -> Floats:
        """Return one choice's bags as [step from `first`, scenario]."""
        shape = self.steps[choice], self.lanes[choice]
        return self.bags[self.offset[choice] :][: shape[0] * shape[1]].reshape(shape)


def spread_load(
    hub: Hub,
    facts: Facts,
    trips: Ints,
    areas: Ints,
    steps: range,
    step_minutes: int,
    scenarios: Scenarios | None = None,
) -> Loads:
    """Return each choice's load within the given steps, which it numbers from 0."""
    return Loads(
        *_spread(
            hub.trips, hub.drive_seconds, facts, trips, areas, scenarios or Scenarios.none(hub),
            steps.start, steps.stop, step_minutes,
        )
    )  # fmt: skip


def area_load(
    hub: Hub, facts: Facts, trips: Ints, areas: Ints, steps: range, step_minutes: int
) -> Floats:
    """Return the load of these choices together, on the estimates, as [area, step]."""
    load = np.zeros((1, len(hub.area_names), len(steps)))
    loads = spread_load(hub, facts, trips, areas, steps, step_minutes)
    add_loads(loads, np.arange(len(trips)), areas, load)
    return load[0]


@compiled
def add_loads(loads: Loads, choices: Ints, areas: Ints, load: Floats) -> None:
    """Add the choices' bags to a [scenario, area, step] load."""
    for choice, area in zip(choices, areas):  # noqa: B905
        lanes, at = loads.lanes[choice], loads.offset[choice]
        for step in range(loads.first[choice], loads.first[choice] + loads.steps[choice]):
            for scenario in range(len(load)):
                load[scenario, area, step] += loads.bags[at + min(scenario, lanes - 1)]
            at += lanes


@compiled
def _spread(
    all_trips: Trips, drive_seconds: Floats, facts: Facts, trips: Ints, areas: Ints,
    scenarios: Scenarios, start: int, stop: int, step_minutes: int,
) -> tuple[Ints, Ints, Ints, Ints, Floats]:  # fmt: skip
    count, staffing, on_block = len(trips), facts.staffing, scenarios.on_block
    first, steps = np.zeros(count, np.int64), np.zeros(count, np.int64)
    lanes, offset = np.ones(count, np.int64), np.zeros(count, np.int64)
    # Where in the area's running intake each scenario's first bag falls; infinite if stranded.
    begins = np.empty((count, on_block.shape[1]))
    shifts, size = np.zeros(len(staffing.moment), np.int64), 0
    for choice in range(count):
        trip, area = trips[choice], areas[choice]
        arrival, bags = all_trips.arrival[trip], all_trips.bags[trip]
        drive = drive_seconds[facts.stand[arrival], area] * facts.drive_factor[trip]
        delay = minutes_at_stand(all_trips, facts, trip) + drive / 60
        reach, row = facts.on_block[arrival] + delay, scenarios.row[arrival]
        shifts[area] = shift = shift_at(staffing, area, reach, shifts[area])
        lanes[choice] = 1 if row < 0 else on_block.shape[1]
        earliest, latest = np.inf, -np.inf
        for lane in range(lanes[choice]):
            arrives = reach
            if row >= 0:
                unload = all_trips.unload_minutes[trip]
                added = added_minutes(scenarios, trip, lane, unload, drive / 60)
                arrives = on_block[row, lane] + delay + added
            begin = intake_by(staffing, area, arrives, shift)
            if begin + bags - TINY > staffing.total[area, -1]:
                begin = np.inf
            elif arrives < stop * step_minutes:
                earliest, latest = min(earliest, arrives), max(latest, begin)
            begins[choice, lane] = begin
        offset[choice] = size
        if bags > 0 and earliest < np.inf:
            finish = time_of_intake(staffing, area, latest + bags, shift)
            opening = max(start, int(np.floor(earliest / step_minutes)))
            closing = min(stop, int(np.ceil(finish / step_minutes - TINY)))
            if closing > opening:
                first[choice], steps[choice] = opening - start, closing - opening
                size += steps[choice] * lanes[choice]

    edges, loads = _intake_at_edges(staffing, start, stop, step_minutes), np.empty(size)
    for choice in range(count):
        at, bags, width = offset[choice], all_trips.bags[trips[choice]], lanes[choice]
        for step in range(first[choice], first[choice] + steps[choice]):
            low, high = edges[areas[choice], step], edges[areas[choice], step + 1]
            for lane in range(np.uint64(width)):
                begin = begins[choice, lane]
                loads[np.uint64(at) + lane] = max(0.0, min(begin + bags, high) - max(begin, low))
            at += width
    return first, steps, lanes, offset, loads


@compiled
def scenario_load(
    staffing: Staffing, bags: Floats, areas: Ints, reach: Floats,
    start: int, stop: int, step_minutes: int,
) -> Floats:  # fmt: skip
    """Return the [scenario, area, step] load of trips that get there at [trip, scenario]."""
    load = np.zeros((reach.shape[1], len(staffing.moment), stop - start))
    edges = _intake_at_edges(staffing, start, stop, step_minutes)
    for row, area in enumerate(areas):
        shift = shift_at(staffing, area, reach[row, 0], np.int64(0))
        for lane in range(len(load)):
            begin = intake_by(staffing, area, reach[row, lane], shift)
            if begin + bags[row] - TINY > staffing.total[area, -1]:
                continue
            first = min(reach[row, lane] / step_minutes - start, stop - start)
            for step in range(max(0, int(first)), stop - start):
                low, high = edges[area, step], edges[area, step + 1]
                if low >= begin + bags[row]:
                    break
                load[lane, area, step] += max(0.0, min(begin + bags[row], high) - max(begin, low))
    return load


@allocating
def _intake_at_edges(staffing: Staffing, start: int, stop: int, step_minutes: int) -> Floats:
    edges = np.empty((len(staffing.moment), stop - start + 1))
    for area in range(len(edges)):
        shift = np.int64(0)
        for step in range(start, stop + 1):
            time = float(step * step_minutes)
            shift = shift_at(staffing, area, time, shift)
            edges[area, step - start] = intake_by(staffing, area, time, shift)
    return edges


@compiled
def peak_share(
    loads: Loads, choices: Ints, own: int, locked: Floats, capacity: Floats, queue: float
) -> float:
    """Return an area's highest work over capacity, in the steps of the first `own` choices."""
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

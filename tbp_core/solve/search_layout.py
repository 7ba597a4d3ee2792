"""Lay a window out for the search, in compiled code."""

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.compiling import allocating, part
from tbp_core.solve.search_arrays import Indexes, Layout, Scratch, Units, WindowArrays, Work

VECTOR_LANES = 16
NEARBY_STEPS = 2
MOST_AREAS_MOVED = 3


@allocating
def lay_out(
    window: WindowArrays, start: Ints, seed: int, focus_step: float
) -> tuple[Layout, Work, Work, Scratch]:
    """Return the layout, the work of the locked trips, room for trials, and scratch space."""
    (trips, areas), steps = window.cost.shape, window.locked_load.shape[1]
    loads, scenarios, heaviest = window.loads, window.scenarios, 0.0
    for area in range(areas):
        heaviest = max(heaviest, window.locked_load[area].sum() + window.carried_queue[area])
    # A sum over all scenarios of everything that could gather in one area must fit in 31 bits.
    units_a_bag = 2.0 ** np.floor(np.log2(2**30 / (scenarios * max(heaviest + window.bags, 1.0))))

    shape, follows = (trips, areas), np.zeros(trips + 1, np.bool_)
    first, stop = np.empty(shape, np.uint32), np.empty(shape, np.uint32)
    offset, ranked = np.empty(shape, np.uint32), np.empty(shape, np.uint32)
    offers, middle, plan = np.zeros(trips, np.int64), np.empty(trips), np.empty(trips, np.uint32)
    for trip in range(trips):
        for area in range(areas):
            choice = trip * areas + area
            first[trip, area], offset[trip, area] = loads.first[choice], loads.offset[choice]
            stop[trip, area] = loads.first[choice] + loads.steps[choice]
            offers[trip] += window.cost[trip, area] < np.inf
        sort_order(window.cost[trip], ranked[trip])
        middle[trip] = (first[trip, ranked[trip, 0]] + stop[trip, ranked[trip, 0]]) / 2
        follows[trip], plan[trip] = window.follows[trip], start[trip]
    by_time, nearby = np.empty(trips, np.uint32), np.empty((trips, 2), np.uint32)
    sort_order(middle, by_time)
    low = high = in_focus = 0
    for place in range(trips):
        trip = by_time[place]
        while middle[by_time[low]] < middle[trip] - NEARBY_STEPS:
            low += 1
        while high < trips and middle[by_time[high]] <= middle[trip] + NEARBY_STEPS:
            high += 1
        nearby[trip, 0], nearby[trip, 1] = low, high
        in_focus += middle[trip] <= focus_step

    none = np.int64(0)
    level = _units(window.band_tops.ravel(), units_a_bag, none).reshape(areas, steps, 4)
    units = _units(loads.bags, units_a_bag, scenarios + VECTOR_LANES)
    layout = Layout(
        window.cost, ranked, offers, follows, window.tied, first, stop,
        loads.lanes.reshape(shape), offset, units, len(loads.bags), level,
        window.band_rise / units_a_bag, window.last_stochastic, scenarios,
        by_time, nearby, in_focus,
    )  # fmt: skip
    locked = _units(window.locked_load.ravel(), units_a_bag, none).reshape(areas, steps)
    work = _work_of(locked, scenarios)
    for area, waiting in enumerate(_units(window.carried_queue, units_a_bag, none)):
        for scenario in range(scenarios):
            work.queue[area, 0, scenario] = waiting
    scratch = Scratch(
        plan=plan,
        best=plan.copy(),
        moved=np.zeros(trips, np.uint32),
        moved_from=np.zeros(trips, np.int64),
        touched=np.zeros((MOST_AREAS_MOVED, 3), np.uint32),
        relief=np.zeros(trips),
        relief_until=np.zeros(trips, np.int64),
        relief_at=np.full(trips, -1),
        entry=np.zeros(shape),
        entry_until=np.zeros(shape, np.int64),
        entry_at=np.full(shape, -1),
        entered=np.zeros(1),
        changed_at=np.zeros((areas, steps), np.int64),
        area_changed_at=np.zeros(areas, np.int64),
        clock=np.zeros(1, np.int64),
        random=np.full(1, seed, np.uint64),
    )
    return layout, work, _work_of(np.zeros((MOST_AREAS_MOVED, steps), np.int32), scenarios), scratch


@allocating
def _units(bags: Floats, units_a_bag: float, padding: int) -> Units:
    units = np.zeros(len(bags) + padding, np.int32)
    for at in range(len(bags)):
        units[at] = min(np.rint(bags[at] * units_a_bag), 2.0**30)
    return units


@part
def sort_order(values: Floats, order: Indexes) -> None:
    """Sort stably by insertion, as there are few areas, and trips come nearly in order of time."""
    for number in range(len(values)):
        at = number
        while at > 0 and values[order[at - 1]] > values[number]:
            order[at], at = order[at - 1], at - 1
        order[at] = number


@allocating
def _work_of(fixed: Units, scenarios: int) -> Work:
    areas, steps = fixed.shape
    lanes = 1 if scenarios == 1 else -(-scenarios // VECTOR_LANES) * VECTOR_LANES
    varying = np.zeros((areas, steps, lanes), np.int32)
    varying[:, :, scenarios:] = -(2**30)  # so that the lanes that only fill a vector cost nothing
    queue = np.zeros((areas, steps + 1, lanes), np.int32)
    return Work(fixed, varying, queue, np.zeros((areas, steps)))

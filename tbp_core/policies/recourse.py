"""Choose one flight's areas, given that the flights after it can still answer that choice.

Every scenario keeps a plan of its own, improved by plain descent. A choice costs its own price
and the mean of what it adds, in crowding and in others' detours, once each plan has adapted.
"""

from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import NONE, TINY, Flags, Floats, Ints
from tbp_core.model.capacity import work_in_steps
from tbp_core.model.compiling import compiled, inlined, part
from tbp_core.model.loads import Loads
from tbp_core.model.window import Window

MOST_PASSES = 3
IMPROVEMENT = 1e-6
MOST_GROUPS, GROUPS_A_SHARE = 120, 40
"""Past the first, only a share of the groups answers each flight, or time would grow squared."""


class TripGroups(NamedTuple):
    """A group is a run of a flight's trips that pairing makes move together."""

    cost: Floats
    """It is [group, area]."""
    bags: Floats
    """It is [scenario, group, area, step]."""
    span: Ints
    """It is [scenario, group, area, 2]: the first step with bags, and the one after the last."""

    @classmethod
    def of(cls, window: Window, group: Ints) -> "TripGroups":
        """`group` numbers the window's trips, in order and without gaps."""
        shape = window.scenario_count, len(window.steps)
        return cls(*_gather(window.cost, window.loads, group, *shape))


class _Bands(NamedTuple):
    """The bands are each area's levels, and what passing them costs."""

    level: Floats
    """It is [area, step, 4], in bags."""
    rise: Floats
    """A bag costs this much more on passing each level."""


class _Plans(NamedTuple):
    """Each scenario has its own plan, and the work that follows from it."""

    plan: Ints
    """It is [scenario, group]; NONE for one that cannot move."""
    work: Floats
    """It is [scenario, area, step]."""


def group_numbers(window: Window, plan: Ints) -> Ints:
    """Give each trip the number of its group under a plan."""
    follows, tied = window.pairing
    joined = follows.copy()
    joined[1:] &= (plan[1:] == plan[:-1]) & (tied[1:] | tied[:-1])
    return (~joined).cumsum() - 1


class Recourse:
    """This holds a window's scenarios, each with a plan of its own that can still change."""

    def __init__(self, window: Window, groups: TripGroups, areas: Ints) -> None:
        self._bands, self._groups = _Bands(window.band_tops, window.band_rise), groups
        self._shares = 1 if len(areas) <= MOST_GROUPS else len(areas) // GROUPS_A_SHARE
        load = window.locked_load[None] if window.locked_loads is None else window.locked_loads
        work = work_in_steps(load, window.capacity, window.carried_queue)
        count = window.scenario_count
        self._plans = _Plans(areas[None].repeat(count, 0), work.repeat(count // len(work), 0))
        _first_plans(self._bands, groups, self._plans)

    def best_areas(
        self,
        flight: Ints,
        priced: TripGroups,
        rows: Ints,
        areas: Ints,
        scenarios: int | None = None,
    ) -> tuple[Ints, float]:
        """Return the best areas for a flight's groups, priced as in `rows`, and the points saved.

        It is judged on the first so many `scenarios`, or on all.
        """
        best, plans = (
            areas.copy(),
            _Plans(self._plans.plan[:scenarios], self._plans.work[:scenarios]),
        )
        saving = _improve(
            self._bands, self._groups, plans, flight, priced, rows, best,
            self._shares,
        )  # fmt: skip
        return best, saving

    def lock(self, flight: Ints, areas: Ints, scenarios: Flags) -> None:
        """In these scenarios the flight has these areas for good."""
        _lock(self._bands, self._groups, self._plans, flight, areas, scenarios)


@compiled
def _gather(
    trip_cost: Floats, loads: Loads, group: Ints, scenarios: int, steps: int
) -> tuple[Floats, Floats, Ints]:
    groups, areas = group[-1] + 1, trip_cost.shape[1]
    cost, bags = np.zeros((groups, areas)), np.zeros((scenarios, groups, areas, steps))
    span = np.zeros((scenarios, groups, areas, 2), np.int64)
    for choice in range(len(loads.first)):
        trip, area = divmod(choice, areas)
        own, lanes, at = group[trip], loads.lanes[choice], loads.offset[choice]
        cost[own, area] += trip_cost[trip, area]
        for step in range(loads.first[choice], loads.first[choice] + loads.steps[choice]):
            for scenario in range(scenarios):
                entering = loads.bags[at + min(scenario, lanes - 1)]
                if entering > 0:
                    bags[scenario, own, area, step] += entering
                    first, stop = span[scenario, own, area, 0], span[scenario, own, area, 1]
                    span[scenario, own, area, 0] = min(first, step) if stop else step
                    span[scenario, own, area, 1] = max(stop, step + 1)
            at += lanes
    return cost, bags, span


@compiled
def _first_plans(bands: _Bands, groups: TripGroups, plans: _Plans) -> None:
    everywhere = np.ones(groups.cost.shape[1], np.bool_)
    for scenario in range(len(plans.plan)):
        plan, work = plans.plan[scenario], plans.work[scenario]
        for group in range(len(plan)):
            _shift(bands, groups, scenario, group, plan[group], work, 1.0, True)
        _descend(bands, groups, scenario, plan, work, everywhere)


@compiled
def _lock(
    bands: _Bands, groups: TripGroups, plans: _Plans, flight: Ints, areas: Ints, scenarios: Flags
) -> None:
    for scenario in range(len(scenarios)):
        plan, work = plans.plan[scenario], plans.work[scenario]
        for at in range(len(flight) if scenarios[scenario] else 0):
            _shift(bands, groups, scenario, flight[at], plan[flight[at]], work, -1.0, True)
            _shift(bands, groups, scenario, flight[at], areas[at], work, 1.0, True)
            plan[flight[at]] = NONE


@compiled
def _improve(
    bands: _Bands, groups: TripGroups, plans: _Plans, flight: Ints,
    priced: TripGroups, rows: Ints, areas: Ints, shares: int,
) -> float:  # fmt: skip
    """Move all of the flight's groups, then each in turn, while that pays. Return the saving."""
    others = _Plans(plans.plan.copy(), plans.work.copy())
    fuller = np.ones(priced.cost.shape[1], np.bool_)
    for scenario in range(len(others.plan)):
        plan, work = others.plan[scenario], others.work[scenario]
        for group in flight:
            _shift(bands, groups, scenario, group, plan[group], work, -1.0, True)
            plan[group] = NONE
        for group in range(len(plan) if shares > 1 else 0):
            plan[group] = plan[group] if (group - flight[0]) % shares == 0 else NONE
        _descend(bands, groups, scenario, plan, work, fuller)
    trial = _Plans(others.plan[:1].copy(), others.work[:1].copy())

    first = least = _cost(bands, groups, others, trial, fuller, priced, rows, areas, np.inf)
    count, tried = len(areas), areas.copy()
    moves, fruitless = (count + (count > 1)) * len(fuller), 0
    for move in range(MOST_PASSES * moves):
        moved, area = divmod(move % moves, len(fuller))
        differs, fruitless, cost = False, fruitless + 1, least
        for at in range(count):
            tried[at] = area if moved == 0 or moved == at + 1 else areas[at]
            differs |= tried[at] != areas[at]
        if differs:
            cost = _cost(bands, groups, others, trial, fuller, priced, rows, tried, least)
        if cost < least - IMPROVEMENT:
            least, fruitless = cost, 1
            for at in range(count):
                areas[at] = tried[at]
        if fruitless == moves:
            break
    return first - least


@part
def _cost(
    bands: _Bands, groups: TripGroups, others: _Plans, trial: _Plans, fuller: Flags,
    priced: TripGroups, rows: Ints, areas: Ints, limit: float,
) -> float:  # fmt: skip
    """Price sending the flight to these areas. Scenarios only add to it, so stop at `limit`."""
    cost, plan, work = 0.0, trial.plan[0], trial.work[0]
    for at in range(len(areas)):
        cost += priced.cost[rows[at], areas[at]]
    for scenario in range(len(others.plan)):
        if cost >= limit:
            break
        added = 0.0
        for area in range(len(work)):
            fuller[area] = False
            for step in range(work.shape[1]):
                work[area, step] = others.work[scenario, area, step]
        for at in range(len(areas)):
            more = _shift(bands, priced, scenario, rows[at], areas[at], work, 1.0, True)
            added += more
            fuller[areas[at]] |= more > IMPROVEMENT
        if added > IMPROVEMENT:
            for group in range(len(plan)):
                plan[group] = others.plan[scenario, group]
            added += _descend(bands, groups, scenario, plan, work, fuller)
        cost += max(0.0, added) / len(others.plan)
    return cost


@part
def _descend(
    bands: _Bands, groups: TripGroups, scenario: int,
    plan: Ints, work: Floats, fuller: Flags,
) -> float:  # fmt: skip
    """In one scenario, send each group in a `fuller` area to its best. Return the change."""
    change, cost = 0.0, groups.cost
    for _ in range(MOST_PASSES):
        before = change
        for group in range(len(plan)):
            best = home = plan[group]
            if home == NONE or not fuller[home]:
                continue
            relief = -_shift(bands, groups, scenario, group, home, work, -1.0, False)
            least = staying = cost[group, home] + relief
            for area in range(len(work)):
                if cost[group, area] < least - IMPROVEMENT and area != home:
                    crowding = _shift(bands, groups, scenario, group, area, work, 1.0, False)
                    if cost[group, area] + crowding < least - IMPROVEMENT:
                        least, best = cost[group, area] + crowding, area
            if best != home:
                _shift(bands, groups, scenario, group, home, work, -1.0, True)
                _shift(bands, groups, scenario, group, best, work, 1.0, True)
                plan[group], fuller[best], change = best, True, change + least - staying
        if change == before:
            break
    return change


@inlined
def _shift(
    bands: _Bands, groups: TripGroups, scenario: int, group: int, area: int,
    work: Floats, sign: float, keep: bool,
) -> float:  # fmt: skip
    """Return the change in crowding from adding a group's bags to an area, or removing them."""
    scenario, group, area = np.uint64(scenario), np.uint64(group), np.uint64(area)  # type: ignore[assignment]
    first, stop = groups.span[scenario, group, area, 0], groups.span[scenario, group, area, 1]
    change = longer_queue = 0.0
    for step in range(np.uint64(first), np.uint64(work.shape[1])):
        if step >= stop and abs(longer_queue) < TINY:
            break
        old = work[area, step]
        new = old + sign * groups.bags[scenario, group, area, step] + longer_queue
        top = bands.level[area, step]
        longer_queue = max(new, top[1]) - max(old, top[1])
        more = bands.rise[0] * (max(new, top[0]) - max(old, top[0])) + bands.rise[1] * longer_queue
        for band in (2, 3):
            more += bands.rise[band] * (max(new, top[band]) - max(old, top[band]))
        change += more if top[1] > 0 else 0.0
        if keep:
            work[area, step] = new
    return change

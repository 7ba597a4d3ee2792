"""Choose one flight's areas, given that the flights after it can still answer that choice.

Every scenario keeps a plan of its own, improved by plain descent. A choice costs its own price
and the mean of what it adds, in crowding and in others' detours, once each plan has adapted.
"""

from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import NONE, Flags, Floats, Ints
from tbp_core.model.compiling import compiled, inlined, part
from tbp_core.model.pricing import Loads
from tbp_core.model.window import Window

MOST_PASSES = 3
IMPROVEMENT = 1e-6
MOST_GROUPS, GROUPS_A_SHARE = 120, 40
"""Past the first, only a share of the groups answers each flight, or time would grow squared."""


class Groups(NamedTuple):
    """Runs of a flight's trips that pairing makes move together."""

    cost: Floats
    """[group, area]"""
    bags: Floats
    """[scenario, group, area, step]"""

    @classmethod
    def of(cls, window: Window, group: Ints) -> "Groups":
        """`group` numbers the window's trips, in order and without gaps."""
        cost = np.add.reduceat(window.cost, np.flatnonzero(np.diff(group, prepend=-1)))
        bags = np.zeros((window.scenario_count, *cost.shape, len(window.steps)))
        _gather(window.loads, group, bags)
        return cls(cost, bags)

    def only(self, groups: Ints) -> "Groups":
        return Groups(self.cost[groups], np.ascontiguousarray(self.bags[:, groups]))


class _Bands(NamedTuple):
    level: Floats
    """[area, step, 4]: in bags."""
    rise: Floats
    """What a bag costs more on passing each level."""
    carried_queue: Floats


class _Others(NamedTuple):
    """By scenario, without the flight whose areas are being chosen."""

    plan: Ints
    load: Floats
    crowding: Floats


def group_numbers(window: Window, plan: Ints) -> Ints:
    follows, tied = window.pairing
    joined = follows & (plan == np.roll(plan, 1)) & (tied | np.roll(tied, 1))
    return np.cumsum(~joined) - 1


class Recourse:
    """A window's scenarios, each with its own plan. In those, NONE is a group that cannot move."""

    def __init__(self, window: Window, groups: Groups, areas: Ints) -> None:
        self._bands = _Bands(window.band_tops, window.band_rise, window.carried_queue)
        self._groups, numbers = groups, np.arange(len(areas))
        count = 1 if len(areas) <= MOST_GROUPS else len(areas) // GROUPS_A_SHARE
        shares = [numbers[at::count] for at in range(count)]
        self._shares = [(share, groups.only(share) if count > 1 else groups) for share in shares]
        self._plan = np.tile(areas, (window.scenario_count, 1))
        self._load = np.tile(window.locked_load, (window.scenario_count, 1, 1))
        _shift(groups.bags, self._plan, self._load, numbers, 1.0)
        _adapt(self._bands, groups, self._plan, self._load)

    def best_areas(self, flight: Ints, priced: Groups, areas: Ints) -> tuple[Ints, float]:
        """For a flight's groups, priced as given; and the points that this saves over `areas`."""
        numbers, answering = self._shares[flight[0] % len(self._shares)]
        plan, load = self._plan.take(numbers, axis=1), self._load.copy()
        _shift(self._groups.bags, self._plan, load, flight, -1.0)
        plan[:, (numbers[:, None] == flight).any(axis=1)] = NONE
        others = _Others(plan, load, _adapt(self._bands, answering, plan, load))
        best = areas.copy()
        return best, _improve(self._bands, answering, others, priced, best)

    def lock(self, flight: Ints, areas: Ints, scenarios: Flags) -> None:
        """In these scenarios the flight has these areas for good."""
        bags, scenario = self._groups.bags, np.flatnonzero(scenarios)
        for group, area in zip(flight.tolist(), areas.tolist(), strict=True):
            left = self._plan[scenario, group]
            self._load[scenario, left] -= bags[scenario, group, left]
            self._load[scenario, area] += bags[scenario, group, area]
            self._plan[scenario, group] = NONE


@compiled
def _gather(loads: Loads, group: Ints, bags: Floats) -> None:
    scenarios, _, areas, _ = bags.shape
    for choice in range(len(loads.first)):
        lanes, at = loads.lanes[choice], loads.offset[choice]
        for step in range(loads.first[choice], loads.first[choice] + loads.steps[choice]):
            for scenario in range(scenarios):
                entering = loads.bags[at + min(scenario, lanes - 1)]
                bags[scenario, group[choice // areas], choice % areas, step] += entering
            at += lanes


@compiled
def _shift(bags: Floats, plan: Ints, load: Floats, groups: Ints, sign: float) -> None:
    for scenario in range(len(plan)):
        for group in groups:
            area = plan[scenario, group]
            _add(bags[scenario, group, area], sign, load[scenario, area])


@compiled
def _adapt(bands: _Bands, groups: Groups, plan: Ints, load: Floats) -> Floats:
    """Returns the cost of crowding that is left, by [scenario, area]."""
    crowding, everywhere = np.zeros(load.shape[:2]), np.ones(load.shape[1], np.bool_)
    for at in range(len(plan)):
        for area in range(load.shape[1]):
            crowding[at, area] = _crowding(bands, area, load[at, area], load[at, area], 0.0)
        _descend(bands, groups.cost, groups.bags[at], plan[at], load[at], crowding[at], everywhere)
    return crowding


@compiled
def _improve(bands: _Bands, groups: Groups, others: _Others, flight: Groups, areas: Ints) -> float:
    """Move all of the flight's groups, then each in turn, while that pays. Returns the saving."""
    first = least = _cost(bands, groups, others, flight, areas, np.inf)
    count, tried = len(areas), areas.copy()
    moves, fruitless = (count + (count > 1)) * flight.cost.shape[1], 0
    for move in range(MOST_PASSES * moves):
        moved, area = divmod(move % moves, flight.cost.shape[1])
        differs, fruitless = False, fruitless + 1
        for at in range(count):
            tried[at] = area if moved == 0 or moved == at + 1 else areas[at]
            differs |= tried[at] != areas[at]
        cost = _cost(bands, groups, others, flight, tried, least) if differs else least
        if cost < least - IMPROVEMENT:
            least, fruitless = cost, 1
            for at in range(count):
                areas[at] = tried[at]
        if fruitless == moves:
            break
    return first - least


@compiled
def _cost(
    bands: _Bands, groups: Groups, others: _Others, flight: Groups, areas: Ints, limit: float
) -> float:
    """Of sending the flight to these areas. Scenarios only add to it, so it stops at `limit`."""
    cost = 0.0
    for at in range(len(areas)):
        cost += flight.cost[at, areas[at]]
    for scenario in range(len(others.plan)):
        if cost >= limit:
            break
        load, crowding = others.load[scenario].copy(), others.crowding[scenario].copy()
        fuller, added = np.zeros(len(load), np.bool_), 0.0
        for at, area in enumerate(areas):
            own = flight.bags[scenario, at, area]
            more = _crowding(bands, area, load[area], own, 1.0) - crowding[area]
            _add(own, 1.0, load[area])
            crowding[area], added = crowding[area] + more, added + more
            fuller[area] |= more > IMPROVEMENT
        if added > IMPROVEMENT:
            bags, plan = groups.bags[scenario], others.plan[scenario].copy()
            added += _descend(bands, groups.cost, bags, plan, load, crowding, fuller)
        cost += max(0.0, added) / len(others.plan)
    return cost


@part
def _descend(
    bands: _Bands, cost: Floats, bags: Floats,
    plan: Ints, load: Floats, crowding: Floats, fuller: Flags,
) -> float:  # fmt: skip
    """In one scenario, send each group in a `fuller` area to its best. Returns the change."""
    change = 0.0
    for _ in range(MOST_PASSES):
        before = change
        for group in range(len(plan)):
            best = home = plan[group]
            if home == NONE or not fuller[home]:
                continue
            emptied = _crowding(bands, home, load[home], bags[group, home], -1.0)
            least = staying = cost[group, home] + crowding[home] - emptied
            filled = 0.0
            for area in range(len(load)):
                if area != home and cost[group, area] < least - IMPROVEMENT:
                    crowded = _crowding(bands, area, load[area], bags[group, area], 1.0)
                    there = cost[group, area] + crowded - crowding[area]
                    if there < least - IMPROVEMENT:
                        least, best, filled = there, area, crowded
            if best != home:
                _add(bags[group, home], -1.0, load[home])
                _add(bags[group, best], 1.0, load[best])
                crowding[home], crowding[best], plan[group] = emptied, filled, best
                fuller[best], change = True, change + least - staying
        if change == before:
            break
    return change


@inlined
def _crowding(bands: _Bands, area: int, load: Floats, bags: Floats, sign: float) -> float:
    """An area's cost with some bags added to its load, or taken from it."""
    level, rise = bands.level[area], bands.rise
    queue, cost = bands.carried_queue[area], 0.0
    for step in range(len(load)):
        work = load[step] + sign * bags[step] + queue
        queue = max(0.0, work - level[step, 1])
        busy = rise[0] * max(0.0, work - level[step, 0]) + rise[1] * queue
        long = rise[2] * max(0.0, work - level[step, 2])
        jammed = rise[3] * max(0.0, work - level[step, 3])
        cost += busy + long + jammed if level[step, 1] > 0 else 0.0
    return cost


@inlined
def _add(bags: Floats, sign: float, load: Floats) -> None:
    for step in range(len(load)):
        load[step] += sign * bags[step]

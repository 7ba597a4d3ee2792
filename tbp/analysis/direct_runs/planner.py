"""Compiled: which of the runs that are due now to make, and in which order.

A few plans for those runs are made, from eager to thrifty, each with its own price for a minute of
a vehicle's time. The one is chosen that saves most together with the best that the flights to come
then allow, averaged over scenarios of their times.
"""

from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.offers import LEAST_SAVING
from tbp.analysis.direct_runs.prospects import chance_at
from tbp_core.model.arrays import Flags, Floats, Ints
from tbp_core.model.compiling import allocating, compiled, inlined, part

PRICES = np.array([0.002, 0.015, 0.035, 0.07, 0.13, 0.3])
"""Bags a minute."""
STATES = 16
"""Futures are told apart by how long the vehicles are still busy, in so many steps."""


class Choice(NamedTuple):
    """Runs are numbered as in Offers. Places are those runs' ends, and then the vehicles' own."""

    ready: Floats
    by_belt: Floats
    bags: Floats
    last_start: Floats
    """When a run must leave for a buffer of zero."""
    busy: Floats
    approach: Floats
    """[place, run]: minutes to its arrival's stand."""
    free: Floats
    chances: Floats
    ordered: Flags


@inlined
def _saving(choice: Choice, run: int, scenario: int, left_at: float) -> float:
    chance = chance_at(choice.chances, choice.last_start[run] - left_at)
    return float(choice.by_belt[run, scenario] - choice.bags[run] * chance)


@inlined
def _vehicle_for(
    choice: Choice, run: int, ready: float, free: Floats, place: Ints
) -> tuple[int, float]:
    """The one that can leave first. Of several that are in time, the last to be free."""
    best, left_at = 0, np.inf
    for vehicle in range(len(free)):
        own = max(ready, free[vehicle] + choice.approach[place[vehicle], run])
        if own < left_at or (own == left_at and free[vehicle] > free[best]):
            best, left_at = vehicle, own
    return best, left_at


@part
def _play(choice: Choice, order: Ints, count: int, free: Floats, place: Ints, by: Ints) -> float:
    """Returns the saving, and leaves the vehicles' state in `free` and `place`."""
    for vehicle in range(len(free)):
        free[vehicle], place[vehicle] = choice.free[vehicle], len(choice.bags) + vehicle
    saving = 0.0
    for at in range(count):
        run = order[at]
        vehicle, left_at = _vehicle_for(choice, run, choice.ready[run, 0], free, place)
        saving += _saving(choice, run, 0, left_at) - LEAST_SAVING
        by[at], free[vehicle], place[vehicle] = vehicle, left_at + choice.busy[run], run
    return saving


@allocating
def _improve(choice: Choice, due: Ints, order: Ints, count: int, price: float) -> int:
    """Moves, adds, drops and swaps single runs in `order` while that pays. Returns its length."""
    free, place = choice.free.copy(), np.zeros(len(choice.free), np.int64)
    tried, by, best_order = np.zeros_like(order), np.zeros_like(order), np.zeros_like(order)
    best = _play(choice, order, count, free, place, by) - price * free.sum()
    while True:
        best_count = -1
        for run in due:
            # Before position `at`, in its stead, or (the last move) left out.
            for move in range(2 * count + 3 - choice.ordered[run]):
                at, instead, length = move // 2, move % 2 == 1, 0
                if instead and (at == count or choice.ordered[order[at]]):
                    continue
                for old in range(count + 1):
                    if old == at:
                        tried[length] = run
                        length += 1
                    if old < count and order[old] != run and not (instead and old == at):
                        tried[length] = order[old]
                        length += 1
                value = _play(choice, tried, length, free, place, by) - price * free.sum()
                if value > best + 1e-9:
                    best, best_count = value, length
                    for own in range(length):
                        best_order[own] = tried[own]
        if best_count < 0:
            return count
        count = best_count
        for own in range(count):
            order[own] = best_order[own]


@allocating
def _later(choice: Choice, runs: Ints, scenario: int, free: Floats, place: Ints) -> float:
    """The most that these runs save if each, in turn, is made or not: a pruned dynamic program."""
    fleet = len(free)
    frees, places = np.zeros((2, STATES, fleet)), np.zeros((2, STATES, fleet), np.int64)
    savings, now = np.full((2, STATES), -np.inf), 0
    savings[0, 0] = 0.0
    for vehicle in range(fleet):
        frees[0, 0, vehicle], places[0, 0, vehicle] = free[vehicle], place[vehicle]
    for run in runs:
        ready, then = choice.ready[run, scenario], 1 - now
        if _saving(choice, run, scenario, ready) < LEAST_SAVING:
            continue
        idle = ready - choice.approach[-1, run]
        for state in range(STATES):
            savings[then, state] = -np.inf
        for state in range(STATES):
            if savings[now, state] == -np.inf:
                continue
            own, at = frees[now, state], places[now, state]
            taker, left_at = _vehicle_for(choice, run, ready, own, at)
            busy = 0.0
            for vehicle in range(fleet):
                busy += max(0.0, own[vehicle] - idle)
            more = left_at + choice.busy[run] - max(own[taker], idle)
            for made in range(2):
                saving = savings[now, state]
                saving += made * (_saving(choice, run, scenario, left_at) - LEAST_SAVING)
                step = min(STATES - 1, int((busy + made * more) / fleet / 1.5))
                if saving > savings[then, step] and saving >= savings[now, state]:
                    savings[then, step] = saving
                    for vehicle in range(fleet):
                        frees[then, step, vehicle] = own[vehicle]
                        places[then, step, vehicle] = at[vehicle]
                    if made:
                        frees[then, step, taker] = left_at + choice.busy[run]
                        places[then, step, taker] = run
        now = then
    most = 0.0
    for state in range(STATES):
        most = max(most, savings[now, state])
    return most


@compiled
def plan_runs(choice: Choice, due: Ints, later: Ints) -> tuple[Ints, Ints]:
    """The runs to make, in order, and their vehicles. `later` is [scenario, run], by readiness."""
    order, count = np.zeros(len(due) + 1, np.int64), np.int64(0)
    for run in due:
        if choice.ordered[run]:
            order[count] = run
            count += 1
    free, place, by = choice.free.copy(), np.zeros(len(choice.free), np.int64), order.copy()
    best, last, chosen = -np.inf, np.nan, (order[:0].copy(), by[:0].copy())
    for price in PRICES[::-1]:
        count = _improve(choice, due, order, count, price)
        saving = _play(choice, order, count, free, place, by)
        if saving == last:
            continue
        last = saving
        for scenario in range(1, len(later)):
            future = _later(choice, later[scenario], scenario, free, place)
            saving += future / (len(later) - 1)
        if saving > best + 1e-9:
            best, chosen = saving, (order[:count].copy(), by[:count].copy())
    return chosen

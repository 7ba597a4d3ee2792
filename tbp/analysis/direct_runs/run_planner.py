"""Choose, in compiled code, which of the runs that are due now to make, and in which order.

A few plans for those runs are made, from eager to thrifty, each with its own price for a minute of
a vehicle's time. The one is chosen that saves most together with the best that the flights to come
then allow, averaged over scenarios of their times.
"""

from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.candidates import LEAST_SAVING
from tbp.analysis.direct_runs.kernels import chance_at
from tbp_core.model import Flags, Floats, Ints, allocating, compiled, inlined, part

PRICES = np.array([0.002, 0.015, 0.035, 0.07, 0.13, 0.3])
"""A minute of a vehicle's time is priced at so many bags."""
TOO_LATE = -1e4
"""A run to an aircraft that has left is worth this, so that no gain elsewhere makes up for one."""
STATES = 16
"""Futures are told apart by how long the vehicles are still busy, in so many steps."""


class RunProblem(NamedTuple):
    """These are the candidate runs as arrays. Places are the runs' ends, then the vehicles' own."""

    ready: Floats
    by_belt: Floats
    bags: Floats
    last_start: Floats
    """A run that leaves then has a buffer of zero."""
    too_late: Floats
    busy: Floats
    approach: Floats
    """These are the [place, run] minutes to the run's arrival."""
    free: Floats
    chances: Floats
    ordered: Flags


@inlined
def _saving(problem: RunProblem, run: int, scenario: int, left_at: float) -> float:
    if left_at >= problem.too_late[run]:
        return TOO_LATE
    chance = chance_at(problem.chances, problem.last_start[run] - left_at)
    return float(problem.by_belt[run, scenario] - problem.bags[run] * chance)


@inlined
def _vehicle_for(
    problem: RunProblem, run: int, ready: float, free: Floats, place: Ints
) -> tuple[int, float]:
    """Pick the vehicle that can leave first, or of several in time the last to be free."""
    best, left_at = 0, np.inf
    for vehicle in range(len(free)):
        own = max(ready, free[vehicle] + problem.approach[place[vehicle], run])
        if own < left_at or (own == left_at and free[vehicle] > free[best]):
            best, left_at = vehicle, own
    return best, left_at


@part
def _simulate(
    problem: RunProblem, order: Ints, count: int, free: Floats, place: Ints, by: Ints
) -> float:
    """Return an order's saving, and leave the vehicles' state in `free` and `place`."""
    for vehicle in range(len(free)):
        free[vehicle], place[vehicle] = problem.free[vehicle], len(problem.bags) + vehicle
    saving = 0.0
    for at in range(count):
        run = order[at]
        vehicle, left_at = _vehicle_for(problem, run, problem.ready[run, 0], free, place)
        saving += _saving(problem, run, 0, left_at) - LEAST_SAVING
        by[at], free[vehicle], place[vehicle] = vehicle, left_at + problem.busy[run], run
    return saving


@allocating
def _improve(problem: RunProblem, due: Ints, order: Ints, count: int, price: float) -> int:
    """Move, add, drop and swap single runs in `order` while that pays, and return its length."""
    free, place = problem.free.copy(), np.zeros(len(problem.free), np.int64)
    tried, by, best_order = np.zeros_like(order), np.zeros_like(order), np.zeros_like(order)
    best = _simulate(problem, order, count, free, place, by) - price * free.sum()
    while True:
        best_count = -1
        for run in due:
            # Before position `at`, in its stead, or (the last move) left out.
            for move in range(2 * count + 3 - problem.ordered[run]):
                at, instead, length = move // 2, move % 2 == 1, 0
                if instead and (at == count or problem.ordered[order[at]]):
                    continue
                for old in range(count + 1):
                    if old == at:
                        tried[length] = run
                        length += 1
                    if old < count and order[old] != run and not (instead and old == at):
                        tried[length] = order[old]
                        length += 1
                value = _simulate(problem, tried, length, free, place, by) - price * free.sum()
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
def _future_saving(
    problem: RunProblem, runs: Ints, scenario: int, free: Floats, place: Ints
) -> float:
    """Return the most that these runs save if each is made or not, by a pruned dynamic program."""
    fleet = len(free)
    frees, places = np.zeros((2, STATES, fleet)), np.zeros((2, STATES, fleet), np.int64)
    savings, now = np.full((2, STATES), -np.inf), 0
    savings[0, 0] = 0.0
    for vehicle in range(fleet):
        frees[0, 0, vehicle], places[0, 0, vehicle] = free[vehicle], place[vehicle]
    for run in runs:
        ready, then = problem.ready[run, scenario], 1 - now
        if _saving(problem, run, scenario, ready) < LEAST_SAVING:
            continue
        idle = ready - problem.approach[-1, run]
        for state in range(STATES):
            savings[then, state] = -np.inf
        for state in range(STATES):
            if savings[now, state] == -np.inf:
                continue
            own, at = frees[now, state], places[now, state]
            taker, left_at = _vehicle_for(problem, run, ready, own, at)
            busy = 0.0
            for vehicle in range(fleet):
                busy += max(0.0, own[vehicle] - idle)
            more = left_at + problem.busy[run] - max(own[taker], idle)
            for made in range(2):
                saving = savings[now, state]
                saving += made * (_saving(problem, run, scenario, left_at) - LEAST_SAVING)
                step = min(STATES - 1, int((busy + made * more) / fleet / 1.5))
                if saving > savings[then, step] and saving >= savings[now, state]:
                    savings[then, step] = saving
                    for vehicle in range(fleet):
                        frees[then, step, vehicle] = own[vehicle]
                        places[then, step, vehicle] = at[vehicle]
                    if made:
                        frees[then, step, taker] = left_at + problem.busy[run]
                        places[then, step, taker] = run
        now = then
    most = 0.0
    for state in range(STATES):
        most = max(most, savings[now, state])
    return most


@compiled
def plan_runs(problem: RunProblem, due: Ints, later: Ints) -> tuple[Ints, Ints]:
    """Return the runs to make, in order, and vehicles. `later` is [scenario, run], by readiness."""
    order, count = np.zeros(len(due) + 1, np.int64), np.int64(0)
    for run in due:
        if problem.ordered[run]:
            order[count] = run
            count += 1
    free, place, by = problem.free.copy(), np.zeros(len(problem.free), np.int64), order.copy()
    best, last, chosen = -np.inf, np.nan, (order[:0].copy(), by[:0].copy())
    for price in PRICES[::-1]:
        count = _improve(problem, due, order, count, price)
        saving = _simulate(problem, order, count, free, place, by)
        if saving == last:
            continue
        last = saving
        for scenario in range(1, len(later)):
            future = _future_saving(problem, later[scenario], scenario, free, place)
            saving += future / (len(later) - 1)
        if saving > best + 1e-9:
            best, chosen = saving, (order[:count].copy(), by[:count].copy())
    return chosen

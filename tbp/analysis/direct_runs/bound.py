"""The most that any vehicles could have saved, knowing the whole day.

A column is a run with a time to leave, and no more columns may overlap than there are vehicles.
A small day has every time that an optimal plan may need, and is solved exactly. A large one has its
times rounded in the vehicles' favour, and is solved as a linear program with columns added by
their prices. Where drives differ, each run has the shortest approach that it could have.

Any prices give a true bound, so where HiGHS fails or runs out of time the bound is only looser.
"""

from typing import Any, NamedTuple

import numpy as np

from tbp.analysis.direct_runs.pairs import NOWHERE
from tbp.analysis.direct_runs.runs import Stakes
from tbp.analysis.highs import solve_with_highs
from tbp_core.model.arrays import TINY, Flags, Floats, Ints

MOST_EXACT_COLUMNS = 3000
GRID_SECONDS = 20
LONGEST_WAIT_MINUTES = 240
MOST_ROUNDS, GAP, SECONDS = 4, 0.003, 60
ROUGH_STEPS, NEAR = 400, 0.003


class _Runs(NamedTuple):
    """Those that could save anything. Times are in whole seconds."""

    pairs: Ints
    ready: Ints
    drive: Ints
    before: Ints
    after: Ints
    """How long the vehicle is taken, before and after it leaves with the bags."""


class _Priced(NamedTuple):
    """With any prices for a vehicle's moments, each run's best net saving gives a true bound."""

    run: Ints
    start: Ints
    end: Ints
    saving: Floats
    vehicles: int

    def net(self, prices: Floats) -> tuple[Floats, Floats]:
        """[column], and [run]: its best, or nothing if that is better."""
        summed, best = np.append(0.0, np.cumsum(prices)), np.zeros(self.run.max() + 1)
        net = self.saving - (summed[self.end] - summed[self.start])
        np.maximum.at(best, self.run, net)
        return net, best

    def rough_prices(self, moments: int) -> Floats:
        """Raised where too many vehicles are wanted, so that HiGHS needs few of the columns."""
        prices, push = np.zeros(moments), np.zeros(moments)
        for step in np.geomspace(1e-3, 3e-6, ROUGH_STEPS):
            net, best = self.net(prices)
            taken = np.flatnonzero((net > 0) & (net == best[self.run]))
            taken = taken[np.unique(self.run[taken], return_index=True)[1]]
            starts, ends = (
                np.bincount(e[taken], minlength=moments) for e in (self.start, self.end)
            )
            push = 0.7 * push + 0.3 * (np.cumsum(starts - ends) - self.vehicles)
            prices = np.maximum(0.0, prices + step * np.minimum(push, 10))
        return prices


def most_saved(stakes: Stakes, vehicles: int) -> float:
    """Pyomo takes over the process's output while it solves, so a server calls this in a worker."""
    runs = _useful(stakes)
    if not (vehicles and len(runs.pairs)):
        return 0.0
    exact = _exact_times(stakes, runs)
    run, left_at = exact or _grid_times(stakes, runs)
    saving = _saving(stakes, runs, run, left_at)
    start, length = left_at - runs.before[run], (runs.before + runs.after)[run]
    if not exact:
        start, length = start // GRID_SECONDS, length // GRID_SECONDS
    moments, edges = np.unique([start, start + length], return_inverse=True)
    first, last = edges.reshape(2, -1)
    priced = _Priced(run, first, last, saving, vehicles)
    if exact and (solved := _solve(priced, np.ones(len(run), bool), len(moments), whole=True)):
        return solved[0]
    prices, used, bound = priced.rough_prices(len(moments)), np.zeros(len(run), bool), np.inf
    found = 0.0
    for _ in range(MOST_ROUNDS):
        net, best = priced.net(prices)
        bound = min(bound, float(best.sum() + vehicles * prices.sum()))
        if bound <= found * (1 + GAP):
            break
        used |= net >= best[run] - NEAR
        if not (solved := _solve(priced, used, len(moments))):
            break
        found, prices = solved
    return bound


def _useful(stakes: Stakes) -> _Runs:
    all_pairs, facts = stakes.pairs, stakes.facts
    pairs = np.flatnonzero(stakes.by_belt > 0)
    pairs = pairs[stakes.by_belt[pairs] - all_pairs.least_missed(facts, pairs) > TINY]
    ends = np.vstack([NOWHERE, all_pairs.destinations(pairs)])
    ends = np.vstack([NOWHERE, np.unique(ends[~np.isnan(ends[:, 0])], axis=0)])
    approach = all_pairs.minutes_between(ends, all_pairs.origins(facts, pairs))
    ready, drive, before = (
        np.rint(60 * minutes).astype(np.int64)
        for minutes in (
            all_pairs.ready(facts, pairs), all_pairs.drive(facts, pairs), approach.min(axis=0)
        )
    )  # fmt: skip
    return _Runs(pairs, ready, drive, before, drive + int(60 * stakes.settings.handover_minutes))


def _saving(stakes: Stakes, runs: _Runs, run: Ints, left_at: Ints) -> Floats:
    return stakes.saving(runs.pairs[run], (left_at + runs.drive[run]) / 60)


def _exact_times(stakes: Stakes, runs: _Runs) -> tuple[Ints, Ints] | None:
    """A run leaves when it is ready, or when a vehicle is back from another. None if too many."""
    everyone, seen = np.arange(len(runs.pairs)), set[int]()
    found = set(zip(everyone.tolist(), runs.ready.tolist(), strict=True))
    frees = set((runs.ready + runs.after).tolist())
    while frees and len(found) <= MOST_EXACT_COLUMNS:
        seen.add(free := frees.pop())
        left_at = free + runs.before
        waits = (left_at > runs.ready) & (_saving(stakes, runs, everyone, left_at) > TINY)
        found |= set(zip(everyone[waits].tolist(), left_at[waits].tolist(), strict=True))
        frees |= set((left_at + runs.after)[waits].tolist()) - seen
    if frees or len(found) > MOST_EXACT_COLUMNS:
        return None
    run, left_at = np.array(sorted(found)).T
    return run, left_at


def _grid_times(stakes: Stakes, runs: _Runs) -> tuple[Ints, Ints]:
    """For each step of the grid in which a vehicle may set off, the earliest it then leaves."""
    first = (runs.ready - runs.before) // GRID_SECONDS
    run, found = np.arange(len(runs.pairs)), []
    for step in range(60 * LONGEST_WAIT_MINUTES // GRID_SECONDS):
        left_at = np.maximum(runs.ready[run], (first[run] + step) * GRID_SECONDS + runs.before[run])
        useful = _saving(stakes, runs, run, left_at) > TINY
        found.append(np.array([run := run[useful], left_at[useful]]))
    run, left_at = np.hstack(found)
    return run, left_at


def _solve(
    priced: _Priced, used: Flags, moments: int, *, whole: bool = False
) -> tuple[float, Floats] | None:
    """Return the optimum over some columns and each moment's price, or None if it is not proved."""
    import pyomo.environ as pyo

    run, start, end = priced.run[used], priced.start[used], priced.end[used]
    saving, vehicles = priced.saving[used], priced.vehicles
    model, starts = pyo.ConcreteModel(), np.unique(start)
    # The vehicles in use only rise at a start, so those are the moments to count them at.
    first, last = np.searchsorted(starts, start).tolist(), np.searchsorted(starts, end).tolist()
    model.made = made = pyo.Var(range(len(run)), within=pyo.Binary if whole else pyo.UnitInterval)
    model.out = out = pyo.Var(range(len(starts)), within=pyo.Reals)
    changes: list[list[Any]] = [[] for _ in range(len(starts) + 1)]
    times: dict[int, list[Any]] = {}
    for column, own in enumerate(run.tolist()):
        changes[first[column]].append(made[column])
        changes[last[column]].append(-made[column])
        times.setdefault(own, []).append(made[column])
    model.rules = pyo.ConstraintList()
    for at in range(len(starts)):
        model.rules.add(out[at] == (out[at - 1] if at else 0) + sum(changes[at]))
    for own_times in (own for own in times.values() if len(own) > 1):
        model.rules.add(sum(own_times) <= 1)
    model.fleet = pyo.Constraint(range(len(starts)), rule=lambda _, at: out[at] <= vehicles)
    total = sum(value * made[column] for column, value in enumerate(saving.tolist()))
    model.saved = pyo.Objective(expr=total, sense=pyo.maximize)
    status, result = solve_with_highs(model, SECONDS, gap=0)
    if status != "optimal":
        return None
    prices = np.zeros(moments)
    if whole:
        return float(result.objective_bound), prices
    duals = result.solution_loader.get_duals(list(model.fleet.values()))
    prices[starts] = np.abs([duals[rule] for rule in model.fleet.values()])
    return float(result.incumbent_objective), prices

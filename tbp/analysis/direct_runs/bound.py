"""Bound the bags that any vehicles could have saved, knowing the whole day.

A column is a run with a time to leave, and no more columns may overlap than there are vehicles.
A small day has every time that an optimal plan may need, and is solved exactly. A large one has its
times rounded in the vehicles' favour, and is solved as a linear program with columns added by
their prices. Where drives differ, each run has the shortest approach that it could have.

Any prices give a true bound, so where HiGHS fails or runs out of time the bound is only looser.
"""

from typing import Any, NamedTuple

import numpy as np

from tbp.analysis.direct_runs.pairs import NOWHERE
from tbp.analysis.highs import solve_with_highs
from tbp.analysis.outcome import Outcome
from tbp_core.model import TINY, Flags, Floats, Ints

MOST_EXACT_COLUMNS = 3000
GRID_SECONDS = 20
LONGEST_WAIT_MINUTES = 240
MOST_ROUNDS, GAP, SECONDS = 4, 0.003, 60
ROUGH_STEPS, NEARLY_BEST = 400, 0.003


class _UsefulRuns(NamedTuple):
    """These runs could save something. Their times are in whole seconds."""

    pairs: Ints
    ready: Ints
    drive: Ints
    before: Ints
    after: Ints
    """The vehicle is taken for this long before and after it leaves with the bags."""


class _Columns(NamedTuple):
    """With any prices for a vehicle's moments, each run's best net saving gives a true bound."""

    run: Ints
    start: Ints
    end: Ints
    saving: Floats
    vehicles: int

    def net(self, prices: Floats) -> tuple[Floats, Floats]:
        """Return each column's saving less its price, and each run's best of those or else 0."""
        summed, best = np.append(0.0, np.cumsum(prices)), np.zeros(self.run.max() + 1)
        net = self.saving - (summed[self.end] - summed[self.start])
        np.maximum.at(best, self.run, net)
        return net, best

    def rough_prices(self, moments: int) -> Floats:
        """Raise prices where too many vehicles are wanted, so that HiGHS needs few columns."""
        prices, push = np.zeros(moments), np.zeros(moments)
        for step in np.geomspace(1e-3, 3e-6, ROUGH_STEPS):
            net, best = self.net(prices)
            taken = np.flatnonzero((net > 0) & (net == best[self.run]))
            taken = taken[np.unique(self.run[taken], return_index=True)[1]]
            starts = np.bincount(self.start[taken], minlength=moments)
            ends = np.bincount(self.end[taken], minlength=moments)
            push = 0.7 * push + 0.3 * (np.cumsum(starts - ends) - self.vehicles)
            prices = np.maximum(0.0, prices + step * np.minimum(push, 10))
        return prices


def savings_bound(outcome: Outcome, vehicles: int) -> float:
    """Bound the bags that vehicles can save. Pyomo takes the output, so servers use a worker."""
    runs = _useful_runs(outcome)
    if not (vehicles and len(runs.pairs)):
        return 0.0
    exact = _exact_times(outcome, runs)
    run, left_at = exact or _grid_times(outcome, runs)
    saving = _saving(outcome, runs, run, left_at)
    start, length = left_at - runs.before[run], (runs.before + runs.after)[run]
    if not exact:
        start, length = start // GRID_SECONDS, length // GRID_SECONDS
    moments, edges = np.unique([start, start + length], return_inverse=True)
    first, last = edges.reshape(2, -1)
    columns = _Columns(run, first, last, saving, vehicles)
    if exact and (solved := _solve(columns, np.ones(len(run), bool), len(moments), whole=True)):
        return solved[0]
    prices, used, bound = columns.rough_prices(len(moments)), np.zeros(len(run), bool), np.inf
    found = 0.0
    for _ in range(MOST_ROUNDS):
        net, best = columns.net(prices)
        bound = min(bound, float(best.sum() + vehicles * prices.sum()))
        if bound <= found * (1 + GAP):
            break
        used |= net >= best[run] - NEARLY_BEST
        if not (solved := _solve(columns, used, len(moments))):
            break
        found, prices = solved
    return bound


def _useful_runs(outcome: Outcome) -> _UsefulRuns:
    all_pairs, facts = outcome.pairs, outcome.facts
    pairs = np.flatnonzero(outcome.missed_by_belt > 0)
    pairs = pairs[outcome.missed_by_belt[pairs] - all_pairs.least_missed(facts, pairs) > TINY]
    ends = np.vstack([NOWHERE, all_pairs.destinations(pairs)])
    ends = np.vstack([NOWHERE, np.unique(ends[~np.isnan(ends[:, 0])], axis=0)])
    approach = all_pairs.minutes_between(ends, all_pairs.origins(facts, pairs))
    minutes = all_pairs.ready(facts, pairs), all_pairs.drive(facts, pairs), approach.min(axis=0)
    ready, drive, before = np.rint(60 * np.array(minutes)).astype(np.int64)
    handover = int(60 * outcome.settings.handover_minutes)
    return _UsefulRuns(pairs, ready, drive, before, drive + handover)


def _saving(outcome: Outcome, runs: _UsefulRuns, run: Ints, left_at: Ints) -> Floats:
    return outcome.saving(runs.pairs[run], (left_at + runs.drive[run]) / 60)


def _exact_times(outcome: Outcome, runs: _UsefulRuns) -> tuple[Ints, Ints] | None:
    """List when each run is ready or a vehicle is back from another, or None if too many."""
    everyone, seen = np.arange(len(runs.pairs)), set[int]()
    found = set(zip(everyone.tolist(), runs.ready.tolist(), strict=True))
    frees = set((runs.ready + runs.after).tolist())
    while frees and len(found) <= MOST_EXACT_COLUMNS:
        seen.add(free := frees.pop())
        left_at = free + runs.before
        waits = (left_at > runs.ready) & (_saving(outcome, runs, everyone, left_at) > TINY)
        found |= set(zip(everyone[waits].tolist(), left_at[waits].tolist(), strict=True))
        frees |= set((left_at + runs.after)[waits].tolist()) - seen
    if frees or len(found) > MOST_EXACT_COLUMNS:
        return None
    run, left_at = np.array(sorted(found)).T
    return run, left_at


def _grid_times(outcome: Outcome, runs: _UsefulRuns) -> tuple[Ints, Ints]:
    """List a run's earliest leaving time for each step of the grid in which it may set off."""
    first = (runs.ready - runs.before) // GRID_SECONDS
    run, found = np.arange(len(runs.pairs)), []
    for step in range(60 * LONGEST_WAIT_MINUTES // GRID_SECONDS):
        left_at = np.maximum(runs.ready[run], (first[run] + step) * GRID_SECONDS + runs.before[run])
        useful = _saving(outcome, runs, run, left_at) > TINY
        found.append(np.array([run := run[useful], left_at[useful]]))
    run, left_at = np.hstack(found)
    return run, left_at


def _solve(
    columns: _Columns, used: Flags, moments: int, *, whole: bool = False
) -> tuple[float, Floats] | None:
    """Return the optimum over some columns and each moment's price, or None if it is not proved."""
    import pyomo.environ as pyo

    run, start, end = columns.run[used], columns.start[used], columns.end[used]
    saving, vehicles = columns.saving[used], columns.vehicles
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

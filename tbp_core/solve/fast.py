"""The fast engine: a heuristic search. Its effort is counted in moves, so it repeats exactly."""

import numpy as np

from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.window import Window
from tbp_core.solve.search import anneal
from tbp_core.solve.search_layout import lay_out
from tbp_core.solve.solution import Solution
from tbp_core.solve.tuning import Tuning

TUNING = Tuning()


def starting_plan(window: Window, previous: Ints | None = None) -> Ints:
    """As much of the previous plan as the rules still allow, and the cheapest areas otherwise."""
    cost = window.cost.copy()
    if previous is not None and len(previous):
        kept = np.flatnonzero(previous != NONE)
        # A power of two, so that whole costs stay exact and their ties fall the same way.
        cost[kept, previous[kept]] -= 2.0 ** np.ceil(np.log2(1 + cost[np.isfinite(cost)].sum()))
    return window.pairing.cheapest(cost)


def solve_fast(window: Window, start: Ints, moves_per_trip: int, seed: int) -> Solution:
    if len(start) == 0:
        return Solution(start, window.objective(start), "heuristic")
    layout, work, trial, scratch = lay_out(window, start, seed)
    moves = moves_per_trip * max(len(start), TUNING.least_trips)
    anneal(layout, work, trial, scratch, TUNING, moves, _typical_loss(window))
    plan = scratch.plan.astype(np.int64)
    own_costs = window.cost[np.arange(len(plan)), plan].sum()
    return Solution(plan, float(own_costs + work.cost.sum()), "heuristic")


def _typical_loss(window: Window) -> float:
    """At a trip's second-best area. Temperatures follow it, so any weights behave alike."""
    two_best = np.sort(window.cost, axis=1)[:, :2]
    loss = two_best[:, -1] - two_best[:, 0]
    loss = np.sort(loss[np.isfinite(loss)])
    in_buffer = window.band_weights[0] * window.bags.mean() / 2
    return float(max(loss[len(loss) // 2] if len(loss) else 0.0, in_buffer, 1e-3))

"""The fast engine is a heuristic search. Its effort is counted in moves, so it repeats exactly."""

import math

from tbp_core.model.arrays import Ints
from tbp_core.model.window import Window
from tbp_core.solve.search import search
from tbp_core.solve.search_arrays import WindowArrays
from tbp_core.solve.solution import Solution
from tbp_core.solve.tuning import THOROUGH, Tuning


def starting_plan(window: Window, previous: Ints | None = None) -> Ints:
    """Keep what the rules allow of the previous plan, and take the cheapest areas otherwise."""
    return window.pairing.cheapest(window.cost, previous)


def solve_fast(
    window: Window,
    start: Ints,
    moves_per_trip: float,
    seed: int,
    tuning: Tuning = THOROUGH,
    focus_step: float = math.inf,
) -> Solution:
    """Search from `start`. Moves go to the trips that load by the window's step `focus_step`."""
    if len(start) == 0:
        return Solution(start, window.objective(start), "heuristic")
    arrays = WindowArrays(
        window.cost,
        float(window.bags.sum()),
        window.loads,
        *window.pairing,
        window.band_tops,
        window.band_rise,
        window.locked_load,
        window.carried_queue,
        window.scenario_count,
        window.last_stochastic,
    )
    plan, cost = search(arrays, start, tuning, float(moves_per_trip), float(focus_step), seed)
    return Solution(plan, cost, "heuristic")

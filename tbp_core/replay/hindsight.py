"""Bound the score by solving the whole day as one MILP on the final data."""

import threading
from contextlib import closing
from dataclasses import replace

import numpy as np

from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, build_window
from tbp_core.replay.score import steps_of_day
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.solution import Solution

DEFAULT_SECONDS = 40.0
MOVES_PER_TRIP = 4000


def hindsight_window(timeline: Timeline, settings: Settings) -> Window:
    """Pose the whole day as one window, with every reachable area, and drivers left out."""
    hub, final, trips = timeline.hub, timeline.under(settings).final, timeline.trips
    return build_window(
        hub,
        final,
        settings,
        trips=trips,
        locked=np.full(len(hub.trip_names), NONE),
        steps=steps_of_day(hub, final, trips, settings),
        weights=settings.weights,
        offer_closed=True,
    )


def search_hindsight(timeline: Timeline, settings: Settings) -> Ints:
    """Return the fast engine's plan for the whole day, with an entry for every trip."""
    window, plan = hindsight_window(timeline, settings), np.full(len(timeline.hub.trip_names), NONE)
    plan[window.trips] = solve_fast(
        window, starting_plan(window), MOVES_PER_TRIP, settings.seed
    ).plan
    return plan


def solve_hindsight(
    timeline: Timeline,
    settings: Settings,
    seconds: float = DEFAULT_SECONDS,
    cancel: threading.Event | None = None,
) -> Solution:
    """Solve the whole day, with an entry for every trip. The bound holds at a time limit too."""
    window, plan = hindsight_window(timeline, settings), search_hindsight(timeline, settings)
    with closing(ExactEngine(cancel)) as engine:
        solution = engine.solve(window, plan[window.trips], seconds)
    plan[window.trips] = solution.plan
    return replace(solution, plan=plan)

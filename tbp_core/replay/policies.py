"""The policies. Each turns an observation into a window; an engine turns that into a plan."""

import math
import threading
from dataclasses import replace

import numpy as np

from tbp_core.model.arrays import Ints
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.model.window import Window, price_every_area
from tbp_core.replay.models import Model, ScenarioModel, search_seed
from tbp_core.replay.observation import Observation
from tbp_core.replay.plus import PlusModel
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.solution import Solution

MODELS = {
    "nearest": Model(),  # it ignores the costs, but its plan is measured against them
    "det": Model(),
    "sto": ScenarioModel(stochastic_throughout=True),
    "semi": ScenarioModel(),
    "semi-plus": PlusModel(),
}
POLICIES = tuple(MODELS)


class BuiltInPolicy:
    """One of POLICIES. Close it when done, as the exact engine keeps a process."""

    def __init__(
        self, name: str, settings: Settings, cancel: threading.Event | None = None
    ) -> None:
        if name not in MODELS:
            raise SettingsError(f"policy must be one of {', '.join(POLICIES)}, not {name!r}")
        self.name, self.model, self._settings = name, MODELS[name], settings
        self._exact = ExactEngine(cancel)

    def act(self, observation: Observation) -> Solution:
        settings = self._settings
        window = self.model.window(observation, settings)
        if self.name == "nearest":
            return nearest_plan(observation, window, settings)
        posed = self.model.steadied(observation, window)
        start = starting_plan(posed, observation.previous)
        moves = math.ceil(self.model.effort * settings.moves_per_trip)
        solution = solve_fast(posed, start, moves, search_seed(observation, settings))
        if settings.engine == "exact":
            solution = self._exact.solve(posed, solution.plan, settings.time_limit_seconds)
        plan = self.model.settle(observation, settings, solution.plan)
        if posed is window and plan is solution.plan:
            return solution
        # What the engine proved is about another problem or plan.
        status = "heuristic" if solution.status == "optimal" else solution.status
        return Solution(plan, window.objective(plan), status)

    def close(self) -> None:
        self._exact.close()


def nearest_plan(
    observation: Observation, window: Window, settings: Settings, wishes: Ints | None = None
) -> Solution:
    """The shortest drives, after granting all wishes (an area or NONE a trip) the rules allow."""
    prices = price_every_area(observation.hub, observation.known.facts, settings, window.trips)
    drives = np.where(np.isfinite(window.cost), prices.drive_seconds, np.inf)
    plan = starting_plan(replace(window, cost=drives), wishes)
    return Solution(plan, window.objective(plan), "heuristic")

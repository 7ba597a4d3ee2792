"""The policies. Each turns an observation into a window; an engine turns that into a plan."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.pricing import Scenarios
from tbp_core.model.settings import Settings, SettingsError, Weights
from tbp_core.model.window import Window, build_window, price_every_area
from tbp_core.replay.observation import Observation, window_steps
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.solution import Solution

URGENT_MINUTES = 15
"""Trips that lock within about this long get most of a search's moves."""

_SCENARIO_STREAM, _SEARCH_STREAM = 0, 1


def _no_scenarios(observation: Observation, settings: Settings) -> None:
    return None


def _sto_scenarios(observation: Observation, settings: Settings) -> Scenarios:
    return _draw(observation, settings, np.inf, settings.sto_scenarios)


def _semi_scenarios(observation: Observation, settings: Settings) -> Scenarios:
    return _draw(observation, settings, settings.omega, settings.semi_scenarios)


@dataclass(frozen=True)
class Model:
    """How a policy sees a window."""

    scenarios: Callable[[Observation, Settings], Scenarios | None] = _no_scenarios
    late_term: bool = True
    stochastic_throughout: bool = False

    @property
    def stochastic(self) -> bool:
        return self.scenarios is not _no_scenarios

    def weights(self, settings: Settings) -> Weights:
        return settings.weights if self.late_term else replace(settings.weights, late=0.0)

    def window(self, observation: Observation, settings: Settings) -> Window:
        return build_window(
            observation.hub,
            observation.known.facts,
            settings,
            trips=observation.trips,
            locked=observation.locked,
            steps=window_steps(observation.known.now, settings),
            weights=self.weights(settings),
            scenarios=self.scenarios(observation, settings),
            stochastic_throughout=self.stochastic_throughout,
            urgency=_urgency(observation),
        )


MODELS = {
    "nearest": Model(),  # it ignores the costs, but its plan is measured against them
    "det": Model(),
    "sto": Model(_sto_scenarios, late_term=False, stochastic_throughout=True),
    "semi": Model(_semi_scenarios, late_term=False),
}
POLICIES = tuple(MODELS)


class BuiltInPolicy:
    """One of POLICIES. Close it when done, as the exact engine keeps a process."""

    def __init__(
        self, name: str, settings: Settings, cancel: threading.Event | None = None
    ) -> None:
        if name not in MODELS:
            raise SettingsError(f"policy must be one of {', '.join(POLICIES)}, not {name!r}")
        self.name, self._settings = name, settings
        self._exact = ExactEngine(cancel)

    def act(self, observation: Observation) -> Solution:
        settings = self._settings
        window = MODELS[self.name].window(observation, settings)
        if self.name == "nearest":
            return nearest_plan(observation, window, settings)
        seed = int(_rng(observation, settings, _SEARCH_STREAM).integers(2**63))
        start = starting_plan(window, observation.previous)
        solution = solve_fast(window, start, settings.moves_per_trip, seed)
        if settings.engine == "exact":
            return self._exact.solve(window, solution.plan, settings.time_limit_seconds)
        return solution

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


def _draw(observation: Observation, settings: Settings, within: float, count: int) -> Scenarios:
    """Fresh scenarios for the flights still to come that are expected within so many minutes."""
    hub, known, arrivals = observation.hub, observation.known, observation.arrivals
    soon = known.facts.on_block[arrivals] <= known.now + within
    uncertain = arrivals[soon & ~known.arrived[arrivals]]
    if len(uncertain) == 0:
        return Scenarios.none(hub)
    row = np.full(len(hub.arrival_names), NONE)
    row[uncertain] = np.arange(len(uncertain))
    rng = _rng(observation, settings, _SCENARIO_STREAM)
    return Scenarios(row, hub.uncertainty.draw(known.estimate[uncertain], known.now, count, rng))


def _rng(observation: Observation, settings: Settings, stream: int) -> np.random.Generator:
    # Seeded by the moment, so that a solve does not depend on how the clock got there.
    second = round(observation.known.now * 60) % 2**32
    return np.random.default_rng([settings.seed, second, stream])


def _urgency(observation: Observation) -> Floats:
    known = observation.known
    lead = known.facts.on_block[observation.hub.trips.arrival[observation.trips]] - known.now
    return np.where(lead <= URGENT_MINUTES, 2.0, 1.0)

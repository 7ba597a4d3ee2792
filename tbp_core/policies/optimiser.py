"""DET, STO and SEMI share how they solve a window, and differ in its scenarios."""

import math

import numpy as np

from tbp_core.model.scenarios import Scenarios
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window
from tbp_core.policies.policy import CheaperArea, Policy
from tbp_core.policies.situation import Situation
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.solution import Solution
from tbp_core.solve.tuning import QUICK, THOROUGH

_SCENARIO_STREAM, _SEARCH_STREAM = 0, 1


class Optimiser(Policy):
    """An optimiser is a policy that hands its window to an engine."""

    quick_tuning = QUICK
    share_of_moves = 1.0
    """Its search gets this share of `moves_per_trip`."""

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        return self.solve(self.window(situation, settings), situation, settings, exact)

    def solve(
        self, window: Window, situation: Situation, settings: Settings, exact: ExactEngine
    ) -> Solution:
        start = starting_plan(window, situation.previous)
        tuning = self.quick_tuning if settings.effort == "quick" else THOROUGH
        moves = math.ceil(self.share_of_moves * settings.moves_per_trip) * tuning.share_of_moves
        if settings.effort == "quick" and settings.every == 1:
            moves /= 2  # each solve goes on from the last, so their moves add up
        focus = (situation.known.now + tuning.focus_minutes) / settings.step_minutes
        seed = int(_rng(situation, settings, _SEARCH_STREAM).integers(2**63))
        solution = solve_fast(window, start, moves, seed, tuning, focus - window.steps.start)
        if settings.engine == "exact":
            return exact.solve(window, solution.plan, settings.time_limit_seconds)
        return solution

    def why_not_optimal(self, settings: Settings) -> str:
        if settings.engine == "fast" and settings.effort == "quick":
            return (
                "The quick search spends little on flights that are not due soon, as they are "
                "planned again before they lock. Settings has a thorough one."
            )
        return ""

    def why_not(self, cheaper: CheaperArea) -> str:
        if cheaper.breaks_pairing:
            return (
                f"{cheaper.saving} for this trip alone, but a one-container trip must share its "
                "area with the trip before or after it, and together they do best as planned."
            )
        return f"The search settled on {cheaper.chosen}, though {cheaper.saving}."


def fresh_scenarios(
    situation: Situation, settings: Settings, within: float, count: int
) -> Scenarios:
    """Draw scenarios anew, for the flights expected within so many minutes."""
    hub, known, uncertain = situation.hub, situation.known, situation.awaited_within(within)
    if len(uncertain) == 0:
        return Scenarios.none(hub)
    rng = scenario_rng(situation, settings)
    return Scenarios.of(
        hub, uncertain, hub.uncertainty.draw(known.estimate[uncertain], known.now, count, rng)
    )


def scenario_rng(situation: Situation, settings: Settings) -> np.random.Generator:
    """Return the random generator for this solve's scenarios."""
    return _rng(situation, settings, _SCENARIO_STREAM)


def _rng(situation: Situation, settings: Settings, stream: int) -> np.random.Generator:
    # Seeded by the moment, so that a solve does not depend on how the clock got there.
    second = round(situation.known.now * 60) % 2**32
    return np.random.default_rng([settings.seed, second, stream])

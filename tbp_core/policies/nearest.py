"""The policy `nearest` shows what happens with no dispatcher."""

from dataclasses import replace

import numpy as np

from tbp_core.model.arrays import Ints
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window
from tbp_core.policies.policy import CheaperArea, Policy
from tbp_core.policies.situation import Situation
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import starting_plan
from tbp_core.solve.solution import Solution


class Nearest(Policy):
    """This policy takes the shortest drive that the rules allow."""

    name, label, meaning = "nearest", "Nearest area", "always takes the shortest drive"

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        return nearest_plan(situation, self.window(situation, settings))

    def why_not(self, cheaper: CheaperArea) -> str:
        habit = "keeps it with the trip beside it"
        if cheaper.chosen_is_nearest:
            habit = "is the shortest drive"
        return (
            f"{cheaper.chosen} {habit}, though {cheaper.saving}, "
            f"mostly by avoiding {cheaper.cause}."
        )


def nearest_plan(situation: Situation, window: Window, wishes: Ints | None = None) -> Solution:
    """Give each trip its area in `wishes` if the rules allow it, and otherwise the nearest."""
    hub = situation.hub
    drives = hub.drive_seconds[situation.known.facts.stand[hub.trips.arrival[window.trips]]]
    drives[np.isinf(window.cost)] = np.inf
    plan = starting_plan(replace(window, cost=drives), wishes)
    return Solution(plan, window.objective(plan), "heuristic")

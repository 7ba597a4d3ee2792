"""A policy has a name, builds each solve's problem, decides it, and explains its choices."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.hub import Hub
from tbp_core.model.scenarios import Scenarios
from tbp_core.model.settings import Settings, Weights
from tbp_core.model.window import Window, build_window
from tbp_core.policies.situation import Situation, window_steps
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.solution import Solution


class CheaperArea(NamedTuple):
    """This is an area that would cost one trip less than the one that it was given."""

    chosen: str
    saving: str
    """It is in words: "NORTH would cost 40 points less"."""
    points: float
    cause: str
    """It says what makes the chosen area dearer: "crowding"."""
    chosen_is_nearest: bool
    breaks_pairing: bool


class ScenarioSettings(NamedTuple):
    """These name the settings that say how widely a policy draws scenarios."""

    scenarios: str
    minutes: str


class Policy(ABC):
    """A policy chooses areas. It keeps nothing between solves, so any can be posed again."""

    name: str
    """It is used on the command line, in addresses and in stored files."""
    label: str
    """It is shown on pages and in reports."""
    meaning: str
    """It completes the label: "DET: trusts the arrival estimates"."""
    counts_lateness = True
    """Its plans count the cost of late bags, which the paper's STO and SEMI leave out."""
    scenario_settings: ScenarioSettings | None = None
    stochastic_throughout = False
    """Each scenario keeps its own queue to the window's end, not only while times are unsure."""
    offer_closed = False
    """It may choose an area that is closed when the trip gets there."""
    decides_at_on_block = False
    """It chooses once more as a flight comes on-block, whatever the setting `lock` says."""
    reacts = True
    """It is False for a log of past decisions, which would have been others on another day."""

    @abstractmethod
    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        """Choose an area for each of the situation's trips."""

    def at_lock(self, hub: Hub, trips: Ints, planned: Ints) -> Ints:
        """Return the areas that trips lock at: the planned ones, unless a log knows others."""
        return planned

    def why_not(self, cheaper: CheaperArea) -> str:
        """Explain why it passed over a cheaper area."""
        return (
            f"{self.label} chose {cheaper.chosen}, though {cheaper.saving}, "
            f"mostly by avoiding {cheaper.cause}."
        )

    def why_not_optimal(self, settings: Settings) -> str:
        """Say why its plan is not meant to be the window's optimum."""
        return ""

    def scenarios(self, situation: Situation, settings: Settings) -> Scenarios:
        """Return the guesses at on-block times to plan on. With none, the estimates are used."""
        return Scenarios.none(situation.hub)

    def weights(self, settings: Settings) -> Weights:
        return settings.weights if self.counts_lateness else _without_late(settings.weights)

    def missed_in_queues(self, situation: Situation, settings: Settings) -> Floats | None:
        """Return the bags to count as missed on top of the score's own, as [open trip, area]."""
        return None

    def window(
        self, situation: Situation, settings: Settings, scenarios: Scenarios | None = None
    ) -> Window:
        """Build this solve's problem. A simple rule has one too, to say what its plan costs."""
        steps = window_steps(situation.known.now, settings)
        scenarios = scenarios or self.scenarios(situation, settings)
        queued = self.missed_in_queues(situation, settings)
        return self._window(situation, settings, steps, scenarios, queued)

    def _window(
        self,
        situation: Situation,
        settings: Settings,
        steps: range,
        scenarios: Scenarios,
        queued: Floats | None,
    ) -> Window:
        return build_window(
            situation.hub,
            situation.known.facts,
            settings,
            trips=situation.trips,
            locked=situation.locked,
            steps=steps,
            weights=self.weights(settings),
            scenarios=scenarios,
            stochastic_throughout=self.stochastic_throughout,
            offer_closed=self.offer_closed,
            more_missed=queued,
        )


@lru_cache(maxsize=8)
def _without_late(weights: Weights) -> Weights:
    return replace(weights, late=0.0)

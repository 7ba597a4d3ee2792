"""How each policy sees a window. The paper's three differ only in their scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.pricing import Scenarios
from tbp_core.model.settings import Settings, Weights
from tbp_core.model.window import Window, build_window
from tbp_core.replay.observation import Observation, window_steps

_SCENARIO_STREAM, _SEARCH_STREAM = 0, 1


@dataclass(frozen=True)
class Model:
    """DET: the estimates as they stand."""

    late_term: bool = True
    stochastic_throughout: bool = False
    effort: float = 1.0
    """The share of `moves_per_trip` that its search gets."""

    @property
    def stochastic(self) -> bool:
        return False

    def scenarios(self, observation: Observation, settings: Settings) -> Scenarios:
        return Scenarios.none(observation.hub)

    def weights(self, settings: Settings) -> Weights:
        return settings.weights if self.late_term else replace(settings.weights, late=0.0)

    def waits(self, observation: Observation, settings: Settings, steps: range) -> Floats | None:
        """[area, step]: minutes in the queue to count against a bag's buffer."""
        return None

    def window(
        self, observation: Observation, settings: Settings, scenarios: Scenarios | None = None
    ) -> Window:
        steps = window_steps(observation.known.now, settings)
        return build_window(
            observation.hub,
            observation.known.facts,
            settings,
            trips=observation.trips,
            locked=observation.locked,
            steps=steps,
            weights=self.weights(settings),
            scenarios=scenarios or self.scenarios(observation, settings),
            stochastic_throughout=self.stochastic_throughout,
            waits=self.waits(observation, settings, steps),
        )

    def steadied(self, observation: Observation, window: Window) -> Window:
        """The window as the engine gets it."""
        return window

    def settle(self, observation: Observation, settings: Settings, plan: Ints) -> Ints:
        """The last word on a window's plan."""
        return plan


@dataclass(frozen=True)
class ScenarioModel(Model):
    """STO if stochastic throughout, and otherwise SEMI: fresh scenarios at every solve."""

    late_term: bool = False

    @property
    def stochastic(self) -> bool:
        return True

    def scenarios(self, observation: Observation, settings: Settings) -> Scenarios:
        within, count = settings.omega, settings.semi_scenarios
        if self.stochastic_throughout:
            within, count = np.inf, settings.sto_scenarios
        hub, known, uncertain = (
            observation.hub,
            observation.known,
            observation.awaited_within(within),
        )
        if len(uncertain) == 0:
            return Scenarios.none(hub)
        rng = scenario_rng(observation, settings)
        return Scenarios.of(
            hub, uncertain, hub.uncertainty.draw(known.estimate[uncertain], known.now, count, rng)
        )


def scenario_rng(observation: Observation, settings: Settings) -> np.random.Generator:
    return _rng(observation, settings, _SCENARIO_STREAM)


def search_seed(observation: Observation, settings: Settings) -> int:
    return int(_rng(observation, settings, _SEARCH_STREAM).integers(2**63))


def _rng(observation: Observation, settings: Settings, stream: int) -> np.random.Generator:
    # Seeded by the moment, so that a solve does not depend on how the clock got there.
    second = round(observation.known.now * 60) % 2**32
    return np.random.default_rng([settings.seed, second, stream])

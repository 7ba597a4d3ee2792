"""A past solve's problem, posed again exactly as the policy saw it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.pricing import Prices
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, price_every_area
from tbp_core.replay.models import Model
from tbp_core.replay.observation import Observation
from tbp_core.replay.policies import MODELS
from tbp_core.replay.record import Record

RANGE_QUANTILES = (0.1, 0.9)


@dataclass(frozen=True, eq=False)
class ScenarioRange:
    """[area, step] over the window's steps. All NaN where the scenarios agree."""

    steps: range
    low: Floats
    high: Floats
    overload_chance: Floats


@dataclass(frozen=True, eq=False)
class Posed:
    observation: Observation
    model: Model
    settings: Settings
    plan: Ints

    @cached_property
    def window(self) -> Window:
        return self.model.window(self.observation, self.settings)

    @cached_property
    def prices(self) -> Prices:
        """[trip, area]"""
        seen, scenarios = self.observation, self.model.scenarios(self.observation, self.settings)
        return price_every_area(
            seen.hub, seen.known.facts, self.settings, seen.trips, scenarios, waits=self._waits
        )

    @property
    def _waits(self) -> tuple[range, Floats] | None:
        waits = self.model.waits(self.observation, self.settings, self.window.steps)
        return None if waits is None else (self.window.steps, waits)

    @cached_property
    def scenario_range(self) -> ScenarioRange:
        work, capacity = self.window.work(self.window.load(self.plan)), self.window.capacity
        low, high = np.quantile(work, RANGE_QUANTILES, axis=0)
        chance = (work > capacity + 1e-6).mean(axis=0)
        varies = (np.ptp(work, axis=0) > 1e-6) & (capacity > 0)
        parts = (np.where(varies, part, np.nan) for part in (low, high, chance))
        return ScenarioRange(self.window.steps, *parts)


def model_of(policy: str) -> Model:
    """A person at the desk is shown what SEMI would see."""
    return MODELS.get(policy, MODELS["semi"])


@lru_cache(maxsize=32)
def pose(record: Record, number: int) -> Posed:
    plan = record.solves[number].solution.plan
    return Posed(record.observed(number), model_of(record.policy), record.settings, plan)

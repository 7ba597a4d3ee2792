"""Pose a past solve's problem again, exactly as the policy saw it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tbp_core.model import Floats, Ints, Prices, Settings, Window, price_every_area
from tbp_core.policies import Policy, Situation
from tbp_core.replay import Record

RANGE_QUANTILES = (0.1, 0.9)


@dataclass(frozen=True, eq=False)
class SolvedWindow:
    """This is one solve's problem, with the plan that the policy chose for it."""

    situation: Situation
    policy: Policy
    settings: Settings
    plan: Ints

    @cached_property
    def window(self) -> Window:
        return self.policy.window(self.situation, self.settings)

    @cached_property
    def prices(self) -> Prices:
        """Price every [trip, area] as the solve did."""
        situation, settings = self.situation, self.settings
        scenarios = self.policy.scenarios(situation, settings)
        queued = self.policy.missed_in_queues(situation, settings)
        hub, facts, trips = situation.hub, situation.known.facts, situation.trips
        return price_every_area(hub, facts, settings, trips, scenarios).with_missed(queued)

    @cached_property
    def scenario_range(self) -> Floats:
        """Return [3, area, step]: low work, high work and overload chance, or NaN if certain."""
        work, capacity = self.window.work(self.window.load(self.plan)), self.window.capacity
        low, high = np.quantile(work, RANGE_QUANTILES, axis=0)
        chance = (work > capacity + 1e-6).mean(axis=0)
        varies = (np.ptp(work, axis=0) > 1e-6) & (capacity > 0)
        return np.where(varies, [low, high, chance], np.nan)


@lru_cache(maxsize=32)
def rebuild_window(record: Record, number: int) -> SolvedWindow:
    """Rebuild the problem of the replay's solve with this number."""
    plan = record.solves[number].solution.plan
    return SolvedWindow(record.situation_of(number), record.policy, record.settings, plan)

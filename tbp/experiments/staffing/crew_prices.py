"""Price each area's half hours with each number of crews, on one replay's plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis import Outcome
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.change import WHOLE_DAY
from tbp.experiments.redraws.questions import Question
from tbp.experiments.staffing.shift_rules import PERIOD_MINUTES, ShiftRules
from tbp_core.model import (
    Floats,
    Ints,
    Staffing,
    area_load,
    bags_in_bands,
    offered_areas,
    price,
    price_every_area,
    work_in_steps,
)
from tbp_core.replay import Record

STEP_MINUTES = 5
POINTS_A_BAG_MOVED = 6.0
"""It is paid in the areas that take the bag. A dispatcher moves bags before a queue costs more."""
STEPS_OF_WARNING = 2
"""A period inherits the queue that so many steps before it would leave at its own rate."""


@dataclass(frozen=True)
class CrewPrices(Question):
    """This question asks what crews would cost in points, if trips went as in the replay.

    `costs` is [area, period, size]. It lets trips move to other areas, so `pooled` has [period,
    total] the crowding that remains even if all areas share their work perfectly.
    """

    rules: ShiftRules

    @cached_property
    def key(self) -> str:
        rules = self.rules  # but not their hours, so that all budgets share their first round
        offered = rules.start, rules.periods, rules.sizes.tolist(), rules.crew, rules.totals[-1]
        return key_of("crews", self.replay.key, *offered)

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome, rules = Outcome.of(record), self.rules
        period = (outcome.prices.reach - rules.start) // PERIOD_MINUTES
        cell = outcome.areas * rules.periods + period.clip(0, rules.periods - 1).astype(int)
        shape = len(rules.area_names), rules.periods

        def summed(values: Floats) -> Floats:
            return np.bincount(cell, values, shape[0] * shape[1]).reshape(shape).astype(float)

        costs = [summed(_points_elsewhere(outcome))]
        for size in rules.sizes[1:]:
            own, crowding = _at_rate(outcome, rules, size * rules.crew)
            costs.append(summed(own) + crowding)
        pooled = [_at_rate(outcome, rules, total, pooled=True)[1][0] for total in rules.totals]
        rerouted = _allow_rerouting(np.stack(costs, axis=-1), rules.sizes)
        return {"costs": rerouted, "pooled": np.stack(pooled, axis=-1)}


def _points_elsewhere(outcome: Outcome) -> Floats:
    """Return each trip's points at the best other area that is open."""
    settings, trips = outcome.settings, outcome.trips
    prices = price_every_area(outcome.hub, outcome.facts, settings, trips)
    cost = np.where(offered_areas(prices), prices.cost(settings.weights), np.inf)
    cost[np.arange(len(trips)), outcome.areas] = np.inf
    bags = outcome.hub.trips.bags[trips]
    lost = outcome.prices.cost(settings.weights) + bags * settings.weights.missed
    return np.minimum(cost.min(axis=1) + POINTS_A_BAG_MOVED * bags, lost)


def _at_rate(
    outcome: Outcome, rules: ShiftRules, rate: float, *, pooled: bool = False
) -> tuple[Floats, Floats]:
    """Return each trip's own points, and [area, period] crowding, with this rate everywhere."""
    hub, settings, trips, areas = outcome.hub, outcome.settings, outcome.trips, outcome.areas
    staffing = Staffing.of([[(*WHOLE_DAY, rate)]] * len(rules.area_names))
    facts, each = outcome.facts._replace(staffing=staffing), PERIOD_MINUTES // STEP_MINUTES
    own = price(hub, facts, settings.missed_curve, trips, areas).cost(settings.weights)
    first = rules.start // STEP_MINUTES
    steps = range(first - STEPS_OF_WARNING, first + each * rules.periods)
    load = area_load(hub, facts, trips, areas, steps, STEP_MINUTES)
    if pooled:
        load[0] = load.sum(axis=0)
    spans = np.lib.stride_tricks.sliding_window_view(load, each + STEPS_OF_WARNING, axis=1)
    spans = spans[:, ::each].swapaxes(0, 1).copy()
    capacity = np.full(spans.shape[1:], rate * STEP_MINUTES)
    bands = bags_in_bands(work_in_steps(spans, capacity), capacity, hub.levels)
    crowding = np.tensordot(settings.weights.bands, bands, 1)[..., STEPS_OF_WARNING:].sum(axis=2)
    return own, crowding.T


def _allow_rerouting(costs: Floats, sizes: Ints) -> Floats:
    """Let a share of the crews keep that share of the trips, while the rest move."""
    for at in range(1, len(sizes)):
        share = sizes[:at] / sizes[at]
        mixed = (1 - share) * costs[..., :1] + share * costs[..., at, None]
        costs[..., :at] = np.minimum(costs[..., :at], mixed)
    return np.minimum.accumulate(costs, axis=-1)

"""`semi-plus`: our own policy, on the same information and lock rule as SEMI.

It solves SEMI's window with better scenarios. Then it uses the fact that a flight's areas bind
only if it comes before the next solve: each flight that might is given the areas that are best
in just that case, when the flights after it can still make way.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.capacity import queue_after
from tbp_core.model.pricing import Scenarios, area_load
from tbp_core.model.settings import Settings
from tbp_core.model.uncertainty import Outlook
from tbp_core.model.window import Window
from tbp_core.replay.models import Model, scenario_rng
from tbp_core.replay.observation import Observation
from tbp_core.solve.recourse import Groups, Recourse, group_numbers

LEAST_CHANCE = 0.01
"""A flight less likely than this to come before the next solve keeps the window's areas."""
WORTHWHILE_POINTS = 1.0
"""The expected saving for which the areas of a flight that might come are changed."""
NEIGHBOUR_MINUTES = 25
"""The flights due within this time can meet one that comes now."""
BINDING_MINUTES = 45
"""How far ahead their load is followed."""


@dataclass(frozen=True)
class PlusModel(Model):
    """The fields are its ingredients, which the benchmarks switch off one by one."""

    effort: float = 0.25
    """The areas that bind are chosen again afterwards, so a finer plan gains nothing."""
    aged_law: bool = True
    kept_draws: bool = True
    binding: bool = True
    change_points: float = 30.0
    """What it costs the search to move a trip from the area that it was last given."""

    @property
    def stochastic(self) -> bool:
        return True

    def scenarios(self, observation: Observation, settings: Settings) -> Scenarios:
        uncertain = observation.awaited_within(settings.plus_omega)
        return self._draw(observation, settings, uncertain, np.ones(len(uncertain)))

    def waits(self, observation: Observation, settings: Settings, steps: range) -> Floats | None:
        """From the queues that the locked trips and the previous plan would form."""
        if not settings.price_queueing:
            return None
        hub, facts, plan = observation.hub, observation.known.facts, observation.locked.copy()
        plan[observation.trips] = observation.previous
        trips = np.flatnonzero(plan != NONE)
        load = area_load(hub, facts, trips, plan[trips], steps, settings.step_minutes)
        capacity = facts.staffing.capacity(steps.start, len(steps), settings.step_minutes)
        after = queue_after(load, capacity)
        queue = (after + np.pad(after[:, :-1], ((0, 0), (1, 0)))) / 2
        return settings.step_minutes * np.divide(
            queue, capacity, np.zeros_like(queue), where=capacity > 0
        )

    def steadied(self, observation: Observation, window: Window) -> Window:
        known = np.flatnonzero(observation.previous != NONE)
        changes = np.zeros(window.cost.shape)
        changes[known] = self.change_points
        changes[known, observation.previous[known]] = 0
        return replace(window, cost=window.cost + changes)

    def settle(self, observation: Observation, settings: Settings, plan: Ints) -> Ints:
        """The window's plan, with the areas that would bind chosen for just that case."""
        known, chance = observation.known, self._chance_of_locking(observation, settings)
        arrival_of = observation.hub.trips.arrival[observation.trips]
        binds = chance[arrival_of] >= LEAST_CHANCE
        if not self.binding or not binds.any():
            return plan
        near = binds | (known.facts.on_block[arrival_of] <= known.now + NEIGHBOUR_MINUTES)
        minutes = min(BINDING_MINUTES, settings.look_ahead)
        settled = plan.copy()
        settled[near] = self._bind(
            replace(observation, trips=observation.trips[near], previous=plan[near]),
            replace(settings, horizon=1, look_back=0, look_ahead=minutes),
            chance,
        )
        return settled

    def _bind(self, seen: Observation, settings: Settings, chance: Floats) -> Ints:
        """Improve `seen.previous` for each flight that might lock, the likeliest first."""
        window, arrival_of = self.window(seen, settings), seen.hub.trips.arrival[seen.trips]
        group, binds = group_numbers(window, seen.previous), chance[arrival_of] >= LEAST_CHANCE
        areas = seen.previous[np.unique(group, return_index=True)[1]]
        recourse = Recourse(window, Groups.of(window, group), areas)

        locking = replace(seen, trips=seen.trips[binds], previous=seen.previous[binds])
        coming = locking.awaited_within(np.inf)
        early = self._draw(locking, settings, coming, chance[coming])
        binding, number = np.unique(group[binds], return_inverse=True)
        if_locked = Groups.of(self.window(locking, settings, early), number)

        flights = locking.arrivals
        for flight in flights[np.argsort(-chance[flights], kind="stable")]:
            own = np.unique(group[arrival_of == flight])
            priced = if_locked.only(np.searchsorted(binding, own))
            best, saving = recourse.best_areas(own, priced, areas[own])
            if chance[flight] * saving > WORTHWHILE_POINTS:
                areas[own] = best
            # A flight's draws keep their order, so its earliest ones are those in which it locks.
            recourse.lock(own, areas[own], self._ranks(seen, settings, flight) < chance[flight])
        return areas[group]

    def _chance_of_locking(self, observation: Observation, settings: Settings) -> Floats:
        """[arrival]: that this solve is its last."""
        known = observation.known
        chance = known.arrived.astype(float)
        if settings.lock == "last-solve":
            awaited = observation.awaited_within(np.inf)
            next_solve = (known.now // settings.every + 1) * settings.every
            chance[awaited] = self._outlook(observation, awaited).chance_by(next_solve)[:, 0]
        return chance

    def _draw(
        self, observation: Observation, settings: Settings, arrivals: Ints, earliest: Floats
    ) -> Scenarios:
        """From the earliest share of each flight's law."""
        ranks = self._ranks(observation, settings, arrivals) * earliest[:, None]
        return Scenarios.of(
            observation.hub, arrivals, self._outlook(observation, arrivals).times(ranks)
        )

    def _ranks(self, observation: Observation, settings: Settings, arrivals: Ints) -> Floats:
        shape = len(observation.hub.arrival_names), settings.plus_scenarios
        if self.kept_draws:
            return _kept_ranks(settings.seed, *shape)[arrivals]
        return scenario_rng(observation, settings).random(shape)[arrivals]

    def _outlook(self, observation: Observation, arrivals: Ints) -> Outlook:
        known = observation.known
        issued = known.news_at[arrivals] if self.aged_law else np.full(len(arrivals), -np.inf)
        return observation.hub.uncertainty.outlook(known.estimate[arrivals], issued, known.now)


@lru_cache(maxsize=8)
def _kept_ranks(seed: int, flights: int, count: int) -> Floats:
    """Each flight has one draw in each of `count` equal slices of its law, in an order it keeps."""
    slices = np.tile((np.arange(count) + 0.5) / count, (flights, 1))
    return np.random.default_rng(seed).permuted(slices, axis=1)

"""`semi-plus`: our own policy, on the same information and lock rule as SEMI.

It solves SEMI's window with better scenarios. Then it uses the fact that a flight's areas bind
only if it comes before the next solve: each flight that might is given the areas that are best
in just that case, with the flights after it still free to move.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from tbp_core.model.arrays import NONE, Flags, Floats, Ints
from tbp_core.model.capacity import queue_after
from tbp_core.model.pricing import Scenarios, area_load
from tbp_core.model.settings import Settings
from tbp_core.model.uncertainty import Outlook
from tbp_core.model.window import Window
from tbp_core.replay.models import Model, scenario_rng
from tbp_core.replay.observation import Observation
from tbp_core.solve.fast import solve_fast, starting_plan

LEAST_CHANCE = 0.003
"""A flight less likely than this to come before the next solve keeps the window's areas."""
WORTHWHILE_POINTS = 1.0
"""The expected saving for which a flight's areas are changed."""
BINDING_MINUTES = 45
"""How far ahead the load of a flight that comes now is followed."""
BINDING_MOVES = 2


@dataclass(frozen=True)
class PlusModel(Model):
    """The fields are its ingredients, which the benchmarks switch off one by one."""

    aged_law: bool = True
    kept_draws: bool = True
    binding: bool = True
    movable_share: float = 0.3
    """How much of the load of flights that can still be moved counts against one that cannot."""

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

    def settle(
        self, observation: Observation, settings: Settings, window: Window, plan: Ints
    ) -> Ints:
        """The window's plan, with the areas that would bind chosen for just that case."""
        chance = self._chance_of_locking(observation, settings)
        arrival_of = observation.hub.trips.arrival[observation.trips]
        near = np.flatnonzero(chance[arrival_of] >= LEAST_CHANCE)
        if not self.binding or len(near) == 0:
            return plan
        binding = self._if_they_lock(
            replace(observation, trips=observation.trips[near], previous=plan[near]),
            settings,
            chance,
        )
        # A flight's draws keep their order, so its earliest ones are those in which it locks.
        locks = self._ranks(observation, settings, arrival_of) < chance[arrival_of, None]
        others = _Others(window, plan, locks, self.movable_share)
        first = binding.steps.start - window.steps.start
        settled, flights = plan.copy(), np.unique(arrival_of[near])
        for flight in flights[np.argsort(-chance[flights], kind="stable")]:
            rows = np.flatnonzero(arrival_of == flight)
            others.count(rows, plan, -1)
            around = np.maximum(0.0, others.load[..., first : first + len(binding.steps)])
            alone = binding.part(np.searchsorted(near, rows), binding.locked_load + around)
            best = solve_fast(alone, starting_plan(alone, plan[rows]), BINDING_MOVES, 0)
            differs = (best.plan != plan[rows]).any()
            if (
                differs
                and chance[flight] * (alone.objective(plan[rows]) - best.objective)
                > WORTHWHILE_POINTS
            ):
                settled[rows] = best.plan
            others.count(rows, settled, 1)
        return settled

    def _chance_of_locking(self, observation: Observation, settings: Settings) -> Floats:
        """[arrival]: that this solve is its last."""
        known = observation.known
        chance = known.arrived.astype(float)
        if settings.lock == "last-solve":
            awaited = observation.awaited_within(np.inf)
            next_solve = (known.now // settings.every + 1) * settings.every
            chance[awaited] = self._outlook(observation, awaited).chance_by(next_solve)[:, 0]
        return chance

    def _if_they_lock(self, observation: Observation, settings: Settings, chance: Floats) -> Window:
        """A short window in which each flight comes before the next solve."""
        coming = observation.awaited_within(np.inf)
        minutes = min(BINDING_MINUTES, settings.look_ahead)
        short = replace(settings, horizon=1, look_back=0, look_ahead=minutes)
        window = self.window(
            observation, short, self._draw(observation, settings, coming, chance[coming])
        )
        return replace(window, last_stochastic=np.full(len(window.capacity), len(window.steps) - 1))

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


class _Others:
    """The load of the open trips: whole where they lock too, and in part where they can move."""

    def __init__(self, window: Window, plan: Ints, locks: Flags, movable_share: float) -> None:
        self._window, self._plan = window, plan
        self._locked, self._movable = locks.astype(float), movable_share * ~locks
        self.load = np.zeros((window.scenario_count, *window.capacity.shape))
        self.count(np.arange(len(plan)), plan, 1)

    def count(self, rows: Ints, binding: Ints, sign: int) -> None:
        """Add trips, or take them out. `binding` holds the areas they get if they lock."""
        for row in rows.tolist():
            locked, movable = sign * self._locked[row], sign * self._movable[row]
            if binding[row] == self._plan[row]:
                self._window.add_trip(self.load, row, binding[row], locked + movable)
            else:
                self._window.add_trip(self.load, row, binding[row], locked)
                self._window.add_trip(self.load, row, self._plan[row], movable)


@lru_cache(maxsize=8)
def _kept_ranks(seed: int, flights: int, count: int) -> Floats:
    """Each flight has one draw in each of `count` equal slices of its law, in an order it keeps."""
    slices = np.tile((np.arange(count) + 0.5) / count, (flights, 1))
    return np.random.default_rng(seed).permuted(slices, axis=1)

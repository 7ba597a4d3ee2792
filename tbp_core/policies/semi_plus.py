"""`semi-plus` is our own policy, on the same information and lock rule as SEMI.

It solves SEMI's window with better scenarios. Then it uses the fact that a flight's areas bind
only if it comes before the next solve: each flight that might is given the areas that are best
in just that case, when the flights after it can still make way.

Where times vary, its scenarios vary them too. In a jam it follows the queues for as long as they
last, and counts the bags that they would make miss.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.hub import Hub, Knowledge
from tbp_core.model.loads import scenario_load
from tbp_core.model.scenarios import Scenarios, kept_ranks
from tbp_core.model.settings import Settings
from tbp_core.model.uncertainty import ArrivalDistributions
from tbp_core.model.window import Window
from tbp_core.policies.handling_draws import handling_draws, trips_on_their_way
from tbp_core.policies.optimiser import Optimiser, scenario_rng
from tbp_core.policies.policy import CheaperArea, ScenarioSettings
from tbp_core.policies.queue_forecast import forecast_queues
from tbp_core.policies.recourse import Recourse, TripGroups, group_numbers
from tbp_core.policies.situation import Situation, window_steps
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.solution import Solution
from tbp_core.solve.tuning import SKETCH

LEAST_CHANCE = 0.01
"""A flight less likely than this to come before the next solve keeps the window's areas."""
LIKELY = 0.1
"""With the quick effort, a flight less likely than this is judged on half of the scenarios."""
WORTHWHILE_POINTS = 1.0
"""The areas of a flight that might come are changed only for this expected saving."""
NEIGHBOUR_MINUTES = 25
"""The flights due within this time can meet one that comes now."""
BINDING_MINUTES = 45
"""Their load is followed this far ahead, or for as long as a jam then lasts."""
AFTER_JAM_MINUTES, MOST_STEPS = 10, 96
"""A jam is followed until so long after its forecast end, but for at most so many steps ahead."""
USUAL_WAIT, DEEP_WAIT, DEEP_WEIGHT = 10.0, 30.0, 0.2
"""Bags missed in queues count once a trip could wait longer than usual. They count in full while
some area would have it in that soon, and less as the shortest stay gets deep. There, areas differ
by so many bags that at full weight they would drown the points."""


@dataclass(frozen=True)
class SemiPlus(Optimiser):
    """SEMI+ also plans for flights coming early. Its fields switch or size its additions."""

    name, label, meaning = "semi-plus", "SEMI+", "also plans for coming early"
    scenario_settings = ScenarioSettings("plus_scenarios", "plus_omega")
    quick_tuning = SKETCH

    counts_lateness: bool = True
    share_of_moves: float = 0.25
    """The areas that bind are chosen again afterwards, so a finer plan gains nothing."""
    aged_table: bool = True
    kept_draws: bool = True
    binding: bool = True
    allows_for_spreads: bool = True
    minds_jams: bool = True
    change_points: float = 30.0
    """It costs the search this much to move a trip from the area that it was last given."""

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        window = self.window(situation, settings)
        solution = self.solve(self.steadied(situation, window), situation, settings, exact)
        plan = self.settle(situation, settings, solution.plan, window)
        # What the engine proved is about another problem and plan.
        status = "heuristic" if solution.status == "optimal" else solution.status
        return Solution(plan, window.objective(plan), status)

    def why_not_optimal(self, settings: Settings) -> str:
        return (
            "SEMI+ departs from this problem's optimum on purpose: to keep its plan steady, "
            "and for flights about to lock."
        )

    def why_not(self, cheaper: CheaperArea) -> str:
        if cheaper.breaks_pairing:
            return super().why_not(cheaper)
        if cheaper.points <= self.change_points:
            return f"{cheaper.saving}, which is too little for SEMI+ to change its plan."
        return (
            f"{cheaper.saving} if no other trip moved, but SEMI+ plans for the case that this "
            "flight comes now, and counts on later flights to make way."
        )

    def scenarios(self, situation: Situation, settings: Settings) -> Scenarios:
        uncertain = situation.awaited_within(settings.plus_omega)
        return self._draw(situation, settings, uncertain, np.ones(len(uncertain)))

    def window(
        self, situation: Situation, settings: Settings, scenarios: Scenarios | None = None
    ) -> Window:
        """Build the window, with scenarios for the locked trips too while their times are open."""
        steps = self._through_jams(situation, settings, window_steps(situation.known.now, settings))
        scenarios = scenarios or self.scenarios(situation, settings)
        queued = self.missed_in_queues(situation, settings)
        if not self._hedges(settings):
            return self._window(situation, settings, steps, scenarios, queued)
        trips, reach = trips_on_their_way(situation, settings)
        there = situation.locked.copy()
        there[trips] = NONE
        window = self._window(replace(situation, locked=there), settings, steps, scenarios, queued)
        load = scenario_load(
            situation.known.facts.staffing, situation.hub.trips.bags[trips],
            situation.locked[trips], reach, steps.start, steps.stop, settings.step_minutes,
        )  # fmt: skip
        return window.with_load(load)

    def missed_in_queues(self, situation: Situation, settings: Settings) -> Floats | None:
        counts = self.minds_jams or settings.price_queueing
        return _missed_in_queues(situation, settings) if counts else None

    def steadied(self, situation: Situation, window: Window) -> Window:
        """Return the window with a cost on every change of plan, as the engine gets it."""
        known = np.flatnonzero(situation.previous != NONE)
        changes = np.zeros(window.cost.shape)
        changes[known] = self.change_points
        changes[known, situation.previous[known]] = 0
        return replace(window, cost=window.cost + changes)

    def settle(self, situation: Situation, settings: Settings, plan: Ints, window: Window) -> Ints:
        """Return the window's plan, with the areas that would bind chosen for just that case."""
        known, chance = situation.known, self._chance_of_locking(situation, settings)
        arrival_of = situation.hub.trips.arrival[situation.trips]
        binds = chance[arrival_of] >= LEAST_CHANCE
        if not self.binding or not binds.any():
            return plan
        near = binds | (known.facts.on_block[arrival_of] <= known.now + NEIGHBOUR_MINUTES)
        usual = window_steps(known.now, _from_now(settings))
        steps = range(
            usual.start, min(window.steps.stop, self._through_jams(situation, settings, usual).stop)
        )
        if steps != usual:  # the later flights join the same queues
            later = window.load(np.where(near, NONE, plan)).mean(axis=0) - window.locked_load
            window = window.with_load(later[None])
        nearby = replace(situation, trips=situation.trips[near], previous=plan[near])
        early = self._window_if_locked(situation, settings, steps, chance)
        settled, window = plan.copy(), window.part(np.flatnonzero(near), steps)
        settled[near] = self._bind(nearby, settings, window, early, chance)
        return settled

    def _through_jams(self, situation: Situation, settings: Settings, steps: range) -> range:
        """Lengthen steps that end in a jam. Cut off there, all jammed areas would look alike."""
        if not self.minds_jams:
            return steps
        cut = steps.stop * settings.step_minutes
        if (end := forecast_queues(situation, settings.missed_curve).end_of_jam(cut)) > cut:
            farthest = max(settings.look_ahead, MOST_STEPS * settings.step_minutes)
            end = max(cut, min(end + AFTER_JAM_MINUTES, situation.known.now + farthest))
        return range(steps.start, math.ceil(end / settings.step_minutes))

    def _window_if_locked(
        self, situation: Situation, settings: Settings, steps: range, chance: Floats
    ) -> Window:
        """Price the trips that might lock, in scenarios in which they do. No others are in it."""
        binds = chance[situation.hub.trips.arrival[situation.trips]] >= LEAST_CHANCE
        nobody, queued = (
            np.full(len(situation.locked), NONE),
            self.missed_in_queues(situation, settings),
        )
        locking = replace(situation, trips=situation.trips[binds], locked=nobody)
        coming = locking.awaited_within(np.inf)
        early = self._draw(locking, settings, coming, chance[coming])
        return self._window(
            locking, settings, steps, early, None if queued is None else queued[binds]
        )

    def _bind(
        self, nearby: Situation, settings: Settings, window: Window, early: Window, chance: Floats
    ) -> Ints:
        """Improve `nearby.previous` for each flight that might lock, the likeliest first."""
        arrival_of = nearby.hub.trips.arrival[nearby.trips]
        group, binds = group_numbers(window, nearby.previous), chance[arrival_of] >= LEAST_CHANCE
        areas, flight_of = np.empty((2, group[-1] + 1), np.int64)
        areas[group], flight_of[group] = nearby.previous, arrival_of
        recourse = Recourse(window, TripGroups.of(window, group), areas)
        number = np.cumsum(chance[flight_of] >= LEAST_CHANCE) - 1
        if_locked = TripGroups.of(early, number[group[binds]])

        flights = np.flatnonzero(np.bincount(arrival_of[binds]))
        for flight in flights[np.argsort(-chance[flights], kind="stable")]:
            own = np.flatnonzero(flight_of == flight)
            hurried = settings.effort == "quick" and chance[flight] < LIKELY
            count = math.ceil(window.scenario_count / 2) if hurried else window.scenario_count
            best, saving = recourse.best_areas(own, if_locked, number[own], areas[own], count)
            if chance[flight] * saving > WORTHWHILE_POINTS:
                areas[own] = best
            # A flight's draws keep their order, so its earliest ones are those in which it locks.
            recourse.lock(own, areas[own], self._ranks(nearby, settings, flight) < chance[flight])
        return areas[group]

    def _chance_of_locking(self, situation: Situation, settings: Settings) -> Floats:
        """Return each arrival's chance that this solve is its last."""
        known = situation.known
        chance = known.arrived.astype(float)
        if settings.lock == "last-solve":
            awaited = situation.awaited_within(np.inf)
            next_solve = (known.now // settings.every + 1) * settings.every
            chance[awaited] = self._outlook(situation, awaited).chance_by(next_solve)[:, 0]
        return chance

    def _draw(
        self, situation: Situation, settings: Settings, arrivals: Ints, earliest: Floats
    ) -> Scenarios:
        """Draw from the earliest share of each flight's distribution."""
        ranks = self._ranks(situation, settings, arrivals) * earliest[:, None]
        hub, known = situation.hub, situation.known
        times = self._outlook(situation, arrivals).times(ranks)
        if not self._hedges(settings):
            return Scenarios.of(hub, arrivals, times)
        came, draws = (
            situation.arrivals[known.arrived[situation.arrivals]],
            handling_draws(hub, settings),
        )
        times = np.vstack([times, known.facts.on_block[came, None].repeat(times.shape[1], axis=1)])
        return Scenarios.of(hub, np.append(arrivals, came), times)._replace(
            unload_factor=draws.unload_factor, drive_factor=draws.drive_factor
        )

    def _hedges(self, settings: Settings) -> bool:
        return self.allows_for_spreads and settings.times_vary

    def _ranks(self, situation: Situation, settings: Settings, arrivals: Ints) -> Floats:
        shape = len(situation.hub.arrival_names), settings.plus_scenarios
        if self.kept_draws:
            return kept_ranks(settings.seed, *shape)[arrivals]
        return scenario_rng(situation, settings).random(shape)[arrivals]

    def _outlook(self, situation: Situation, arrivals: Ints) -> ArrivalDistributions:
        awaited, spread = _awaited_distributions(situation.hub, situation.known, self.aged_table)
        return spread.only(awaited.searchsorted(arrivals))


@lru_cache(maxsize=4)
def _awaited_distributions(
    hub: Hub, known: Knowledge, aged_table: bool
) -> tuple[Ints, ArrivalDistributions]:
    """Work out the distributions of the flights still to come, once a solve."""
    awaited = np.flatnonzero(~known.arrived)
    issued = known.news_at[awaited] if aged_table else np.full(len(awaited), -np.inf)
    return awaited, hub.uncertainty.distributions(known.estimate[awaited], issued, known.now)


@lru_cache(maxsize=8)
def _from_now(settings: Settings) -> Settings:
    minutes = min(BINDING_MINUTES, settings.look_ahead)
    return replace(settings, horizon=1, look_back=0, look_ahead=minutes)


@lru_cache(maxsize=4)
def _missed_in_queues(situation: Situation, settings: Settings) -> Floats | None:
    """Weigh the bags that each area's queue would cost a trip beyond its best, once a solve."""
    forecast = forecast_queues(situation, settings.missed_curve)
    counted = forecast.missed_by_waiting() if settings.price_queueing else None
    rows = np.flatnonzero((forecast.waits > USUAL_WAIT).any(axis=1))
    if len(rows) == 0:
        return counted
    shortest, missed = forecast.stays[rows].min(axis=1), forecast.missed(rows)
    weight = np.interp(shortest, [USUAL_WAIT, DEEP_WAIT], [1.0, DEEP_WEIGHT])
    counted = np.zeros(forecast.waits.shape) if counted is None else counted
    counted[rows] = weight[:, None] * (missed - missed.min(axis=1, keepdims=True))
    return counted

"""Set up an exercise's stretch of a day: where all start, and what the baselines make of it."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tbp.training.exercise import Exercise
from tbp_core.day import InputError, Problem, quoted
from tbp_core.model import (
    NONE,
    Facts,
    Hub,
    Ints,
    MissedCurve,
    Settings,
    Window,
    build_window,
    index_of,
)
from tbp_core.policies import DET, NEAREST, SEMI, Policy
from tbp_core.replay import (
    Disruption,
    DisruptionError,
    RollingHorizon,
    Score,
    Timeline,
    apply_disruptions,
    score_areas,
    steps_of_day,
)
from tbp_core.solve import QUICK_WITH_SCENARIOS, SKETCH, THOROUGH, Tuning, solve_fast, starting_plan

Disruptions = tuple[Disruption, ...]
NamedPlan = dict[str, str]


class SearchEffort(NamedTuple):
    """A search effort says how hard training searches, wherever it does so outside a replay."""

    moves_per_trip: int
    tuning: Tuning = THOROUGH
    extra_passes: int = 0
    """In a jam, two searches differ by luck, so each gets to go on from the other's plan."""

    def improve(self, window: Window, plan: Ints, seed: int = 0) -> Ints:
        start = starting_plan(window, plan)
        return solve_fast(window, start, self.moves_per_trip, seed, self.tuning).plan


# All that training asks of the solver is set here. Attempts of format 1 have no stored debrief,
# and get theirs back only while these give the plans that they gave then.
SETTINGS = Settings(effort="thorough", moves_per_trip=400)
"""With the day's missed curve, they price the mark. With the exercise's seed too, they run the
desk and the baselines."""
LEAD_IN = replace(SETTINGS, every=10, lock="on-block", moves_per_trip=50, horizon=20)
"""With these, DET runs the day up to an exercise's start: decently, and in a second or so."""
HINDSIGHT_SEARCH = SearchEffort(4000)
ADVICE_SEARCH = SearchEffort(60)
"""It lets the other flights make way for a choice."""
REVIEW_SEARCH = SearchEffort(100)
"""It finds the better areas for one flight."""
FULL_SEARCH = SearchEffort(40, QUICK_WITH_SCENARIOS, extra_passes=3)
"""It grades a trainee."""
ROUGH_SEARCH = SearchEffort(5, SKETCH)
"""It grades scripted players, of whom there are too many for the full search."""

SHOWN_MINUTES = 15
"""The desk lists the flights due within this time, and the mark looks no further."""
DECIDE_WITHIN_MINUTES = 5
"""The self-paced clock waits when a flight comes this close. It goes by the estimate, as waiting
for the real arrival would tell the trainee what the optimiser cannot know."""
MOVED_MINUTES = 3
"""An estimate that has moved this far since the flight was decided is news."""


@dataclass(frozen=True, kw_only=True)
class PlanCost:
    """A plan's cost is what the stretch's flights add to those that came before it."""

    points: float
    missed_bags: float
    overload_minutes: float
    drive_minutes: float


@dataclass(frozen=True, eq=False)
class Stretch:
    """A stretch is an exercise's minutes of a day, ready to be played from one starting state."""

    exercise: Exercise
    disruptions: Disruptions
    """They are the exercise's own, and any that were injected."""
    timeline: Timeline
    settings: Settings
    locked: Ints
    """It has each trip's area at the start, or NONE."""

    @property
    def hub(self) -> Hub:
        return self.timeline.hub

    def begin(self, policy: Policy) -> RollingHorizon:
        loop = RollingHorizon(self.timeline, policy, self.settings)
        loop.take_over(self.locked, self.exercise.start)
        return loop

    @cached_property
    def trips(self) -> Ints:
        """Return the trips that count, which are those of flights that come during the stretch."""
        on_block = self.timeline.final.on_block[self.hub.trips.arrival]
        return np.flatnonzero((on_block > self.exercise.start) & (on_block <= self.exercise.end))

    @cached_property
    def hindsight_window(self) -> Window:
        return self._window_on(self.timeline.final)

    def _window_on(self, final: Facts) -> Window:
        hub = self.hub
        steps = steps_of_day(hub, final, self.trips, self.settings)
        return build_window(
            hub, final, self.settings, trips=self.trips, locked=self.locked, offer_closed=True,
            steps=range(steps.start, steps.stop + 24), weights=self.settings.weights,
        )  # fmt: skip

    @cached_property
    def plans(self) -> dict[str, Ints]:
        """Return the plans that `nearest` and `semi` make of the stretch."""
        plans = {}
        for policy in (NEAREST, SEMI):
            loop = self.begin(policy)
            loop.advance(self.exercise.end)
            plans[policy.name] = loop.record.area
        return plans

    def best_alone(self, plan: Ints, arrival: int) -> tuple[float, Ints]:
        """Return what hindsight saves by moving this flight alone, and the areas that do it."""
        window = self.hindsight_window
        if self.timeline.handling.limits_drivers:
            window = self._window_on(self.timeline.final_with(plan))
        plan = plan[self.trips]
        own = self.hub.trips.arrival[self.trips] == arrival
        better = REVIEW_SEARCH.improve(window.with_fixed(plan, np.flatnonzero(~own)), plan)
        return window.objective(plan) - window.objective(better), better[own]

    def by_name(self, plan: Ints) -> NamedPlan:
        """Turn a plan into {trip: area} for storing, without the trips that have no area."""
        hub, trips = self.hub, np.flatnonzero(plan != NONE)
        return dict(zip(hub.trip_names[trips], hub.area_names[plan[trips]], strict=True))

    @property
    def named_start(self) -> NamedPlan:
        return self.by_name(self.locked)

    def cost(self, plan: Ints) -> PlanCost:
        after, before = self._score(plan), self._score_at_start
        return PlanCost(
            points=after.objective - before.objective,
            missed_bags=after.missed_bags_with_queueing - before.missed_bags_with_queueing,
            overload_minutes=after.overload_minutes - before.overload_minutes,
            drive_minutes=60 * (after.drive_hours - before.drive_hours),
        )

    @cached_property
    def _score_at_start(self) -> Score:
        return self._score(self.locked)

    def _score(self, plan: Ints) -> Score:
        return score_areas(self.hub, self.timeline.final_with(plan), plan, self.settings)


def build_stretch(
    day: Timeline,
    exercise: Exercise,
    injected: Disruptions,
    locked: tuple[int, ...] | None,
    curve: MissedCurve,
) -> Stretch:
    """Build a stretch past the cache. Raise DisruptionError if the exercise does not fit."""
    disruptions = (*exercise.disruptions, *injected)
    earlier = tuple(event for event in disruptions if event.announced < exercise.start)
    stretch = Stretch(
        exercise=exercise,
        disruptions=disruptions,
        timeline=apply_disruptions(day, disruptions),
        settings=replace(SETTINGS, seed=exercise.seed, missed_curve=curve),
        locked=_lead_in(day, earlier, exercise.start) if locked is None else np.array(locked),
    )
    if len(stretch.trips) == 0 and not injected:
        raise DisruptionError("no flight with transfer bags arrives in this stretch")
    return stretch


_cached_stretch, _building = lru_cache(maxsize=64)(build_stretch), threading.Lock()


def stretch_of(
    day: Timeline,
    exercise: Exercise,
    injected: Disruptions = (),
    start: NamedPlan | None = None,
    *,
    curve: MissedCurve = SETTINGS.missed_curve,
) -> Stretch:
    """Return the stretch, built once for all who ask, from a stored `start` or else today's."""
    locked = None if start is None else tuple(plan_by_numbers(day.hub, start).tolist())
    with _building:  # or a class that starts together would each do the same work
        return _cached_stretch(day, exercise, injected, locked, curve)


def plan_by_numbers(hub: Hub, named: NamedPlan) -> Ints:
    """Return each trip's area, or NONE. Raise InputError if a name does not fit the day."""
    trips = index_of(list(named), hub.trip_names)
    areas = index_of(list(named.values()), hub.area_names)
    if len(unknown := np.flatnonzero((trips == NONE) | (areas == NONE))):
        trip, area = list(named.items())[unknown[0]]
        cause = f"sends {quoted(trip)} to {quoted(area)}, which does not fit its day"
        raise InputError([Problem("The saved attempt", cause)])
    plan = np.full(len(hub.trip_names), NONE)
    plan[trips] = areas
    return plan


@lru_cache(maxsize=16)
def _lead_in(day: Timeline, disruptions: Disruptions, until: int) -> Ints:
    loop = RollingHorizon(apply_disruptions(day, disruptions), DET, LEAD_IN)
    loop.advance(until)
    return loop.record.area

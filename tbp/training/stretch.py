"""An exercise's stretch of a day: where everyone starts, and what the habit and SEMI make of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from tbp.training.exercise import Exercise
from tbp_core.model.arrays import Ints
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, build_window
from tbp_core.policies.catalogue import DET, NEAREST, SEMI
from tbp_core.policies.policy import Policy
from tbp_core.replay.disruptions import Disruption, DisruptionError, disrupted
from tbp_core.replay.loop import Loop
from tbp_core.replay.score import Score, score_areas, steps_of_day
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.fast import solve_fast, starting_plan

LEAST_MARGIN = 0.05
"""SEMI must be this much cheaper than the habit for the 0 to 100 scale to mean anything."""

# All that training asks of the solver is set here. Attempts of format 1 have no stored debrief,
# and get theirs back only while these give the plans that they gave then.
SETTINGS = Settings(effort="thorough", moves_per_trip=400)
"""At the desk and for the yardsticks, with the exercise's seed."""
LEAD_IN = replace(SETTINGS, every=10, lock="on-block", moves_per_trip=50, horizon=20)
"""How DET runs the day up to an exercise's start: decently, and in a second or so."""
HINDSIGHT = replace(SETTINGS, moves_per_trip=4000)
ADVICE = replace(SETTINGS, moves_per_trip=60)
"""For the other flights to make way for a choice."""
REVIEW = replace(SETTINGS, moves_per_trip=100)
"""For the better areas of one flight."""
JUDGE = SETTINGS
"""For the mark's prices. calls.py says how hard its search tries."""

SHOWN_MINUTES = 15
"""The desk lists the flights due within this time, and the mark looks no further."""
DECIDE_WITHIN_MINUTES = 5
"""The self-paced clock waits when a flight comes this close. It goes by the estimate, as waiting
for the real arrival would tell the trainee what the optimiser cannot know."""
MOVED_MINUTES = 3
"""An estimate that has moved this far since the flight was decided is news."""


def improved(window: Window, plan: Ints, settings: Settings) -> Ints:
    """Training's every search outside a replay."""
    start = starting_plan(window, plan)
    return solve_fast(window, start, settings.moves_per_trip, settings.seed).plan


@dataclass(frozen=True, kw_only=True)
class Cost:
    """What the stretch's flights add to those that came before it."""

    points: float
    missed_bags: float
    overload_minutes: float
    drive_minutes: float


@dataclass(frozen=True, eq=False)
class Stretch:
    exercise: Exercise
    disruptions: tuple[Disruption, ...]
    """The exercise's own, and any that were injected."""
    timeline: Timeline
    settings: Settings
    locked: Ints
    """[trip]: the starting state."""

    def begin(self, policy: Policy) -> Loop:
        loop = Loop(self.timeline, policy, self.settings)
        loop.take_over(self.locked, self.exercise.start)
        return loop

    @cached_property
    def trips(self) -> Ints:
        """Those that count: of the flights that come during the stretch."""
        on_block = self.timeline.final.on_block[self.timeline.hub.trips.arrival]
        return np.flatnonzero((on_block > self.exercise.start) & (on_block <= self.exercise.end))

    @cached_property
    def hindsight_window(self) -> Window:
        hub, final = self.timeline.hub, self.timeline.final
        steps = steps_of_day(hub, final, self.trips, self.settings)
        return build_window(
            hub, final, self.settings, trips=self.trips, locked=self.locked, offer_closed=True,
            steps=range(steps.start, steps.stop + 24), weights=self.settings.weights,
        )  # fmt: skip

    @cached_property
    def plans(self) -> dict[str, Ints]:
        """Of `nearest` and `semi`."""
        plans = {}
        for policy in (NEAREST, SEMI):
            loop = self.begin(policy)
            loop.advance(self.exercise.end)
            plans[policy.name] = loop.record.area
        return plans

    @cached_property
    def yardsticks(self) -> dict[str, Cost]:
        """Of those, and of the best plan that a search finds with `hindsight`."""
        plans = dict(self.plans)
        plans["hindsight"] = self.locked.copy()
        plans["hindsight"][self.trips] = improved(
            self.hindsight_window, plans["semi"][self.trips], HINDSIGHT
        )
        return {name: self.cost(plan) for name, plan in plans.items()}

    @property
    def margin(self) -> float:
        """SEMI's saving, as a share of the habit's cost."""
        habit, semi = (self.yardsticks[name].points for name in ("nearest", "semi"))
        return (habit - semi) / habit if habit > 0 else 0.0

    def mark(self, points: float) -> float | None:
        """0 for the habit's cost and 100 for SEMI's; None where those are too close."""
        habit, semi = (self.yardsticks[name].points for name in ("nearest", "semi"))
        return 100 * ((habit - points) / (habit - semi)) if self.margin >= LEAST_MARGIN else None

    def cost(self, plan: Ints) -> Cost:
        after, before = self._score(plan), self._score_at_start
        return Cost(
            points=after.objective - before.objective,
            missed_bags=after.missed_bags_with_queueing - before.missed_bags_with_queueing,
            overload_minutes=after.overload_minutes - before.overload_minutes,
            drive_minutes=60 * (after.drive_hours - before.drive_hours),
        )

    @cached_property
    def _score_at_start(self) -> Score:
        return self._score(self.locked)

    def _score(self, plan: Ints) -> Score:
        return score_areas(self.timeline.hub, self.timeline.final, plan, self.settings)


@lru_cache(maxsize=32)
def stretch_of(
    day: Timeline,
    exercise: Exercise,
    injected: Sequence[Disruption] = (),
    locked: tuple[int, ...] | None = None,
) -> Stretch:
    """`locked` is a stored start. Raises DisruptionError if the exercise does not fit the day."""
    disruptions = (*exercise.disruptions, *injected)
    earlier = tuple(event for event in disruptions if event.announced < exercise.start)
    stretch = Stretch(
        exercise=exercise,
        disruptions=disruptions,
        timeline=disrupted(day, disruptions),
        settings=replace(SETTINGS, seed=exercise.seed),
        locked=_lead_in(day, earlier, exercise.start) if locked is None else np.array(locked),
    )
    if len(stretch.trips) == 0 and not injected:
        raise DisruptionError("no flight with transfer bags arrives in this stretch")
    return stretch


@lru_cache(maxsize=16)
def _lead_in(day: Timeline, disruptions: tuple[Disruption, ...], until: int) -> Ints:
    loop = Loop(disrupted(day, disruptions), DET, LEAD_IN)
    loop.advance(until)
    return loop.record.area

"""Turn points lost into a mark, on a scale set by how well one can do without looking."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.grader import GradedChoice, Grader, LossByCause
from tbp.training.run_desk import RunDesk
from tbp.training.run_grader import LEAST_BLIND_LOSS, RunGrader
from tbp.training.stretch import FULL_SEARCH, ROUGH_SEARCH, SETTINGS, SearchEffort, Stretch
from tbp_core.model import NONE, Floats, Ints, pairing_of, price_every_area, reachable_areas

BLIND_MARK = 35
"""The luckiest of many players who never look gets this mark."""
RANDOM_PLAYERS = 24
"""With so many, another random player is seldom luckier than all, let alone twice as good."""
FULLY_GRADED = 3
"""So many random players are graded to the end, for what each cause costs them."""
LEAST_OPTIMISERS_MARK = 85
LEAST_FLIGHTS = 5
LEAST_POINTS_A_FLIGHT = 100
"""If blind play loses less, a good trainee's small slips would weigh as much as not looking."""


def mark_for(loss: float, blind_loss: float) -> float:
    """Map a loss to a mark: straight from 100 to the blind mark, then ever more slowly to 0."""
    share = loss / blind_loss
    return 100 - (100 - BLIND_MARK) * share if share <= 1 else BLIND_MARK / share


class MarkScale:
    """A scale marks plans on one stretch, and knows whether such a mark can be trusted."""

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.grader = stretch, Grader(stretch)

    @cached_property
    def _blind_plans(self) -> list[Ints]:
        """Plan as players who pick at random, in rotation, always one area, or the nearest."""
        areas = len(self.stretch.hub.area_names)
        rng = np.random.default_rng(self.stretch.exercise.seed)
        turns = np.arange(len(self.grader.marked))
        wishes = [
            *rng.integers(areas, size=(RANDOM_PLAYERS, len(turns))),
            *((first + turns) % areas for first in range(areas)),
            *(np.full(len(turns), area) for area in range(NONE, areas)),
        ]
        return [self.blind_plan(own.tolist()) for own in wishes]

    @cached_property
    def _random_grades(self) -> list[list[GradedChoice]]:
        plans = self._blind_plans[:FULLY_GRADED]
        return [list(self.grader.grade(plan, ROUGH_SEARCH)) for plan in plans]

    @cached_property
    def blind_loss(self) -> float:
        """Return the loss of the luckiest blind player."""
        least = min(map(total_loss, self._random_grades))
        for plan in self._blind_plans[FULLY_GRADED:]:
            total = 0.0
            for choice in self.grader.grade(plan, ROUGH_SEARCH):
                if (total := total + choice.loss) >= least:
                    break
            least = min(least, total)
        return least

    @property
    def too_little_at_stake(self) -> str:
        flights = len(self.grader.marked)
        if self.stretch.exercise.vehicles:
            close = "direct runs that are ordered blindly save nearly as many bags as the best"
            return close if self._blind_run_loss < LEAST_BLIND_LOSS else ""
        if flights < LEAST_FLIGHTS:
            return f"it has fewer than {LEAST_FLIGHTS} flights to decide"
        if self.blind_loss < LEAST_POINTS_A_FLIGHT * flights:
            return "a dispatcher who never looks at the screen does nearly as well as the best"
        return ""

    @cached_property
    def doubt(self) -> str:
        """Say why the stretch cannot tell skill from luck, or nothing if it can."""
        if self.too_little_at_stake:
            return self.too_little_at_stake
        hard = "the best choices are so hard to find that even the optimiser loses many marks"
        return hard if self.mark(self.stretch.plans["semi"]) < LEAST_OPTIMISERS_MARK else ""

    @property
    def reference_loss(self) -> float:
        """Return the loss that gets the blind mark."""
        return max(self.blind_loss, LEAST_POINTS_A_FLIGHT * max(1, len(self.grader.marked)))

    def mark(self, plan: Ints) -> float:
        """Mark a plan's areas alone, without any direct runs."""
        return mark_for(total_loss(self.grader.grade(plan)), self.reference_loss)

    def mark_of(self, attempt: Attempt, effort: SearchEffort = FULL_SEARCH) -> float:
        loss = total_loss(self.grader.grade(attempt.plan, effort)) + self.run_loss(attempt)
        return mark_for(loss, self.reference_loss)

    def run_loss(self, attempt: Attempt) -> float:
        """Return the runs' loss in points, such that blind runs lose as much as blind areas."""
        if attempt.run_desk is None:
            return 0.0
        bags = RunGrader(attempt.run_desk).loss(attempt.orders)
        return self.reference_loss * bags / max(self._blind_run_loss, LEAST_BLIND_LOSS)

    @cached_property
    def _blind_run_loss(self) -> float:
        return RunGrader(RunDesk(self.stretch, self.stretch.plans["semi"])).blind_loss()

    def random_loss_by_cause(self) -> LossByCause:
        parts = [choice.by_cause for choices in self._random_grades for choice in choices]
        return LossByCause(*(np.sum([LossByCause(), *parts], axis=0) / FULLY_GRADED).tolist())

    def blind_plan(self, areas: Sequence[int]) -> Ints:
        """Send each marked flight in turn to its entry of `areas`, or if barred the nearest."""
        grader, trips = self.grader, self.stretch.trips
        plan, arrival_of = self.stretch.locked.copy(), grader.hub.trips.arrival
        wishes = np.full(len(plan), NONE)
        for arrival, area in zip(grader.marked, areas, strict=True):
            wishes[arrival_of == arrival] = area
        plan[trips] = self._nearest_at_the_end
        for deadline in grader.deadlines:
            window = deadline.window
            drives: Floats = np.where(np.isinf(window.cost), np.inf, deadline.prices.drive_seconds)
            placed = window.pairing.cheapest(drives, wishes[window.trips])
            for rows in deadline.locking.values():
                plan[window.trips[rows]] = placed[rows]
        return plan

    @cached_property
    def _nearest_at_the_end(self) -> Ints:
        hub, trips = self.stretch.hub, self.stretch.trips
        prices = price_every_area(hub, self.stretch.timeline.final, SETTINGS, trips)
        offered = reachable_areas(prices)
        drives = np.where(offered, prices.drive_seconds, np.inf)
        return pairing_of(hub, trips, offered).cheapest(drives)


def total_loss(choices: Iterable[GradedChoice]) -> float:
    """Add up the points that some choices lost."""
    return sum(choice.loss for choice in choices)


@lru_cache(maxsize=32)
def scale_of(stretch: Stretch) -> MarkScale:
    """Return a stretch's scale, which all who play that stretch share."""
    return MarkScale(stretch)


def prepare_marking(stretch: Stretch) -> object:
    """Work out, and so cache, the part of marking that is the same for every trainee."""
    return scale_of(stretch).doubt, scale_of(stretch).reference_loss, stretch.plans

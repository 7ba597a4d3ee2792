"""Turn points lost into a mark, on a scale set by how well one can do without the charts."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.cheap_players import CheapPlayers
from tbp.training.grader import GradedChoice, Grader, LossByCause
from tbp.training.run_desk import RunDesk
from tbp.training.run_grader import LEAST_BLIND_LOSS, RunGrader
from tbp.training.scripted_trainees import ALL_ROUND, copy_the_optimiser, play_first_screen
from tbp.training.stretch import FULL_SEARCH, ROUGH_SEARCH, SearchEffort, Stretch
from tbp_core.model import Floats, Ints

CHEAP_MARK = 65
"""The luckiest of all cheap players gets this mark, so a pass has to beat every one of them."""
SHORTLIST = 16
"""So many of the cheap players' plans are graded, as grading thousands would take a minute."""
FULLY_GRADED = 2
"""So many of those are graded to the end, for what each cause costs them."""
LEAST_OPTIMISERS_MARK = 85
LEAST_FLIGHTS = 5
LEAST_POINTS_A_FLIGHT = 40
"""If cheap play loses less, a good trainee's small slips would weigh as much as not looking."""
QUIET_POINTS_A_FLIGHT = 100
"""This sets the scale where too little is at stake, for a mark that is shown but cannot pass."""

FEW_FLIGHTS = f"it has fewer than {LEAST_FLIGHTS} flights to decide"
NO_CHART_NEEDED = "a dispatcher who never looks at the charts does nearly as well as the best"
ANY_RUNS_DO = "direct runs that are ordered blindly save nearly as many bags as the best"
ONE_SCREEN = "deciding its first screen is enough to pass, so it needs to be longer"
TOO_HARD = "the best choices are so hard to find that even the optimiser loses many marks"


def mark_for(loss: float, cheap_loss: float) -> float:
    """Map a loss to a mark: straight from 100 to the cheap mark, then ever more slowly to 0."""
    share = loss / cheap_loss
    return 100 - (100 - CHEAP_MARK) * share if share <= 1 else CHEAP_MARK / share


class MarkScale:
    """A scale marks plans on one stretch, and knows whether such a mark can be trusted."""

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.grader = stretch, Grader(stretch)

    def estimated_costs(self, plans: Ints) -> Floats:
        """Rank plans for the stretch's trips nearly as their losses would, but without a search.

        A marked trip costs what it was expected to at its last minute, and crowding what it did.
        """
        window = self.stretch.hindsight_window
        cost = np.zeros(window.cost.shape)
        for deadline in self.grader.deadlines:
            for arrival, rows in deadline.locking.items():
                if arrival in self.grader.marked:
                    own = np.nan_to_num(deadline.window.cost[rows], posinf=0.0)
                    cost[np.searchsorted(window.trips, deadline.window.trips[rows])] = own
        return np.array(list(map(replace(window, cost=cost).objective, plans)))

    def whole_plan(self, areas: Ints) -> Ints:
        """Add areas for the stretch's trips to those that were locked before it."""
        plan = self.stretch.locked.copy()
        plan[self.stretch.trips] = areas
        return plan

    @cached_property
    def _shortlist(self) -> list[Ints]:
        plans = np.unique(CheapPlayers(self.stretch).plans(), axis=0)
        best = self.estimated_costs(plans).argsort(kind="stable")[:SHORTLIST]
        return list(map(self.whole_plan, plans[best]))

    @cached_property
    def _cheap_grades(self) -> list[list[GradedChoice]]:
        plans = self._shortlist[:FULLY_GRADED]
        return [list(self.grader.grade(plan, ROUGH_SEARCH)) for plan in plans]

    @property
    def rough_cheap_loss(self) -> float:
        """Return at a fraction of the work a loss that `cheap_loss` does not exceed."""
        return min(map(total_loss, self._cheap_grades))

    @cached_property
    def cheap_loss(self) -> float:
        """Return the loss of the luckiest cheap player."""
        losses = list(map(total_loss, self._cheap_grades))
        for plan in self._shortlist[FULLY_GRADED:]:
            total, least = 0.0, min(losses)
            for choice in self.grader.grade(plan, ROUGH_SEARCH):
                if (total := total + choice.loss) > least:
                    break
            losses.append(total)
        luckiest = self._shortlist[int(np.argmin(losses))]
        return min(*losses, total_loss(self.grader.grade(luckiest)))

    def is_quiet(self, cheap_loss: float) -> bool:
        return cheap_loss < LEAST_POINTS_A_FLIGHT * max(1, len(self.grader.marked))

    @property
    def too_little_at_stake(self) -> str:
        if len(self.grader.marked) < LEAST_FLIGHTS:
            return FEW_FLIGHTS
        if self.is_quiet(self.rough_cheap_loss) or self.is_quiet(self.cheap_loss):
            return NO_CHART_NEEDED
        if self.stretch.exercise.vehicles and self._blind_run_loss < LEAST_BLIND_LOSS:
            return ANY_RUNS_DO
        return ""

    @cached_property
    def first_screen_passes(self) -> bool:
        """Tell whether the best play of one screen passes, or comes within the search's luck."""
        plans = (play_first_screen(self.stretch, p).plan for p in (copy_the_optimiser, ALL_ROUND))
        return any(self.mark(plan, ROUGH_SEARCH) > CHEAP_MARK for plan in plans)

    @cached_property
    def doubt(self) -> str:
        """Say why the stretch cannot tell skill from luck, or nothing if it can."""
        if self.too_little_at_stake:
            return self.too_little_at_stake
        if self.first_screen_passes:
            return ONE_SCREEN
        return TOO_HARD if self.mark(self.stretch.plans["semi"]) < LEAST_OPTIMISERS_MARK else ""

    @property
    def reference_loss(self) -> float:
        """Return the loss that gets the cheap mark."""
        if self.is_quiet(self.cheap_loss):
            return QUIET_POINTS_A_FLIGHT * max(1, len(self.grader.marked))
        return self.cheap_loss

    def mark(self, plan: Ints, effort: SearchEffort = FULL_SEARCH) -> float:
        """Mark a plan's areas alone, without any direct runs."""
        return mark_for(total_loss(self.grader.grade(plan, effort)), self.reference_loss)

    def mark_of(self, attempt: Attempt, effort: SearchEffort = FULL_SEARCH) -> float:
        return self.mark_with_runs(attempt, total_loss(self.grader.grade(attempt.plan, effort)))

    def mark_with_runs(self, attempt: Attempt, loss_by_areas: float) -> float:
        return mark_for(loss_by_areas + self.run_loss(attempt), self.reference_loss)

    def run_loss(self, attempt: Attempt) -> float:
        """Return the runs' loss in points, such that blind runs lose as much as cheap areas."""
        if attempt.run_desk is None:
            return 0.0
        bags = RunGrader(attempt.run_desk).loss(attempt.orders)
        return self.reference_loss * bags / max(self._blind_run_loss, LEAST_BLIND_LOSS)

    @cached_property
    def _blind_run_loss(self) -> float:
        return RunGrader(RunDesk(self.stretch, self.stretch.plans["semi"])).blind_loss()

    def cheap_loss_by_cause(self) -> LossByCause:
        """Return what the best few cheap players lose by each cause, on average."""
        parts = [choice.by_cause for choices in self._cheap_grades for choice in choices]
        total = np.sum([LossByCause(), *parts], axis=0)
        return LossByCause(*(total / len(self._cheap_grades)).tolist())


def total_loss(choices: Iterable[GradedChoice]) -> float:
    """Add up the points that some choices lost."""
    return sum(choice.loss for choice in choices)


@lru_cache(maxsize=64)
def scale_of(stretch: Stretch) -> MarkScale:
    """Return a stretch's scale, which all who play that stretch share."""
    return MarkScale(stretch)


def prepare_marking(stretch: Stretch) -> object:
    """Work out, and so cache, the part of marking that is the same for every trainee."""
    return scale_of(stretch).doubt, scale_of(stretch).reference_loss, stretch.plans

"""From points lost to a mark. The scale is set by how well one can do without looking."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.window import pairing_of, price_every_area, reachable_areas
from tbp_core.training.calls import FULL, ROUGH, Call, Care, Parts
from tbp_core.training.judge import Judge
from tbp_core.training.stretch import JUDGE, Stretch

BLIND_MARK = 35
"""What the best way of playing without looking gets."""
RANDOM_PLAYERS = 8
LUCKIEST_BLIND_MARK, LEAST_OPTIMISERS_MARK = 60, 85
LEAST_FLIGHTS = 5
LEAST_POINTS_A_FLIGHT = 100
"""If blind play loses less, a good trainee's small slips would weigh as much as not looking."""


def mark_for(loss: float, blind_loss: float) -> float:
    """Straight from 100 down to the blind mark, and then ever more slowly towards 0."""
    share = loss / blind_loss
    return 100 - (100 - BLIND_MARK) * share if share <= 1 else BLIND_MARK / share


@dataclass(frozen=True, eq=False)
class Scale:
    judge: Judge

    @cached_property
    def scattered(self) -> list[list[Call]]:
        """The calls of players who rotate through the areas, or pick them at random."""
        areas = len(self.judge.hub.area_names)
        rng = np.random.default_rng(self.judge.stretch.exercise.seed)
        firsts = range(0, areas, math.ceil(areas / 6))
        choosers: list[Callable[[int], int]] = [
            *(lambda turn, first=first: (first + turn) % areas for first in firsts),
            *[lambda _: int(rng.integers(areas))] * RANDOM_PLAYERS,
        ]
        return [list(self.judge.calls(self.blind_plan(choose), ROUGH)) for choose in choosers]

    @cached_property
    def blind_loss(self) -> float:
        """The least of: always nearest, any one area, and the luckier quarter of the scattered."""
        least = float(np.quantile([lost(calls) for calls in self.scattered], 0.25))
        for area in range(NONE, len(self.judge.hub.area_names)):
            total = 0.0
            for call in self.judge.calls(self.blind_plan(lambda _, area=area: area), ROUGH):  # type: ignore[misc]
                if (total := total + call.loss) >= least:
                    break
            least = min(least, total)
        return least

    @property
    def too_little_at_stake(self) -> str:
        flights = len(self.judge.marked)
        if flights < LEAST_FLIGHTS:
            return f"it has fewer than {LEAST_FLIGHTS} flights to decide"
        if self.blind_loss < LEAST_POINTS_A_FLIGHT * flights:
            return "a dispatcher who never looks at the screen does nearly as well as the best"
        return ""

    @cached_property
    def doubt(self) -> str:
        """Why the stretch cannot tell skill from luck, or nothing if it can."""
        if self.too_little_at_stake:
            return self.too_little_at_stake
        if max(self._mark_of(calls) for calls in self.scattered) >= LUCKIEST_BLIND_MARK:
            return "a dispatcher who picks areas at random can pass by luck"
        if self.mark(self.judge.stretch.plans["semi"]) < LEAST_OPTIMISERS_MARK:
            return "the best choices are so hard to find that even the optimiser loses many marks"
        return ""

    @property
    def span(self) -> float:
        """The loss that gets the blind mark."""
        return max(self.blind_loss, LEAST_POINTS_A_FLIGHT * max(1, len(self.judge.marked)))

    def mark(self, plan: Ints, care: Care = FULL) -> float:
        return self._mark_of(self.judge.calls(plan, care))

    def _mark_of(self, calls: Iterable[Call]) -> float:
        return mark_for(lost(calls), self.span)

    def usual_parts(self) -> Parts:
        """What a scattered player loses by each cause."""
        parts = [call.parts for calls in self.scattered for call in calls]
        return Parts(*(np.sum([Parts(), *parts], axis=0) / len(self.scattered)).tolist())

    def blind_plan(self, choose: Callable[[int], int]) -> Ints:
        """`choose` gives the area for each flight in turn. One that is barred means the nearest."""
        judge, trips = self.judge, self.judge.stretch.trips
        plan, arrival_of = judge.stretch.locked.copy(), judge.hub.trips.arrival
        wishes = np.full(len(plan), NONE)
        for turn, arrival in enumerate(judge.marked):
            wishes[arrival_of == arrival] = choose(turn)
        plan[trips] = self._nearest_at_the_end
        for moment in judge.moments:
            window = moment.window
            drives: Floats = np.where(np.isinf(window.cost), np.inf, moment.prices.drive_seconds)
            placed = window.pairing.cheapest(drives, wishes[window.trips])
            for rows in moment.locking.values():
                plan[window.trips[rows]] = placed[rows]
        return plan

    @cached_property
    def _nearest_at_the_end(self) -> Ints:
        stretch = self.judge.stretch
        hub, trips = stretch.timeline.hub, stretch.trips
        prices = price_every_area(hub, stretch.timeline.final, JUDGE, trips)
        offered = reachable_areas(prices)
        return pairing_of(hub, trips, offered).cheapest(
            np.where(offered, prices.drive_seconds, np.inf)
        )


def lost(calls: Iterable[Call]) -> float:
    return sum(call.loss for call in calls)


@lru_cache(maxsize=32)
def scale_of(stretch: Stretch) -> Scale:
    return Scale(Judge(stretch))

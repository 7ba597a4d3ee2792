"""Work out what each decision was expected to cost, on what was known at its last minute.

A decision's loss is the expected cost with that choice, less that with the best one. Both take the
trainee's earlier choices as they are, and let the other flights on the desk make way. A flight that
then fails to make way bears that loss itself, so a jam's cost is shared out among all who fed it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tbp.training.attempt import describe_change
from tbp.training.stretch import (
    DECIDE_WITHIN_MINUTES,
    FULL_SEARCH,
    SETTINGS,
    SHOWN_MINUTES,
    SearchEffort,
    Stretch,
)
from tbp_core.model import (
    NONE,
    Floats,
    Ints,
    Knowledge,
    Prices,
    Scenarios,
    Window,
    area_load,
    build_window,
    price_every_area,
)
from tbp_core.policies import open_trips

LEAST_ADDED_CHANCE = 0.1
SCENARIOS = 32
LOOK_AHEAD_MINUTES = 75
NEWS_LASTS_MINUTES = 10


class LossByCause(NamedTuple):
    """This is a loss in points, split among tight connections, queues and driving."""

    tight: float = 0.0
    queues: float = 0.0
    driving: float = 0.0


@dataclass(frozen=True, eq=False)
class Deadline:
    """A deadline is the last minute at which some flights could be changed, whoever plays."""

    minute: int
    known: Knowledge
    window: Window
    """It holds the flights on the desk, without the stretch's flights that came before."""
    prices: Prices
    earlier: Ints
    """They are the stretch's trips that have locked by this minute."""
    locking: dict[int, Ints]
    """It gives the rows of each arrival that comes before the next minute."""


@dataclass(frozen=True, eq=False)
class GradedChoice:
    """A graded choice weighs one flight's areas against the best open at its deadline."""

    deadline: Deadline
    arrival: int
    window: Window
    """It has all the earlier choices in it, and both plans are for it."""
    plan: Ints
    best_plan: Ints
    loss: float

    @property
    def rows(self) -> Ints:
        return self.deadline.locking[self.arrival]

    def with_areas(self, areas: Ints, effort: SearchEffort = FULL_SEARCH) -> Self:
        """Grade the same decision with other areas, which must be on offer."""
        window, rows, best = self.window, self.rows, self.best_plan
        if (best[rows] == areas).all():
            return replace(self, plan=best, loss=0.0)
        chosen = best.copy()
        chosen[rows] = areas
        fixed = window.with_fixed(chosen, rows)
        chosen = effort.improve(fixed, chosen)
        for seed in range(1, effort.extra_passes + 1):
            best = min(best, effort.improve(window, chosen, seed), key=window.objective)
            chosen = min(chosen, effort.improve(fixed, best, seed), key=window.objective)
        best = min(chosen, best, key=window.objective)
        loss = window.objective(chosen) - window.objective(best)
        return replace(self, plan=chosen, best_plan=best, loss=loss)

    def extra(self, values: Floats) -> float:
        """Return how much more of a [row, area] amount the flight has as chosen than at best."""
        rows = self.rows
        return float((values[rows, self.plan[rows]] - values[rows, self.best_plan[rows]]).sum())

    @property
    def by_cause(self) -> LossByCause:
        """Split the loss. Harm to other flights counts as queues, and a saving offsets the rest."""
        if self.loss <= 0:
            return LossByCause()
        points = self.deadline.prices.points(SETTINGS.weights)
        tight = self.extra(points["missed"]) + self.extra(points["late"])
        driving = self.extra(points["drive"]) + self.extra(points["belt"])
        causes = np.maximum(0.0, [tight, self.loss - tight - driving, driving])
        return LossByCause(*(self.loss * causes / causes.sum()).tolist())

    @property
    def risks_a_queue(self) -> bool:
        """Tell whether the choice makes a queue at its areas clearly likelier than the best."""
        window, areas = self.window, np.unique(self.plan[self.rows])

        def chance(plan: Ints) -> float:
            queued = window.work(window.load(plan)) > window.capacity + 0.5
            return float(queued[:, areas].mean(axis=0).sum())

        return chance(self.plan) > chance(self.best_plan) + LEAST_ADDED_CHANCE


class Grader:
    """A grader finds a stretch's deadlines once, and then grades any plan at them."""

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.hub = stretch, stretch.hub
        self.marked: dict[int, int] = {}
        """It maps each arrival that the clock waits for to the first minute at which it does."""
        self.with_news: set[int] = set()
        self.deadlines = list(self._deadlines())

    def grade(self, plan: Ints, effort: SearchEffort = FULL_SEARCH) -> Iterator[GradedChoice]:
        """Grade each marked flight in turn. `plan` has an area for each trip of the stretch."""
        best_so_far = np.full(len(plan), NONE)
        for shared in self.deadlines:
            deadline = self._with_waits(shared, plan)
            window = self._after(deadline, plan)
            best = effort.improve(window, best_so_far[window.trips])
            for arrival, rows in deadline.locking.items():
                areas = plan[window.trips[rows]]
                if np.isinf(window.cost[rows, areas]).any():
                    continue  # not a choice of that minute: it was placed as it came
                choice = GradedChoice(deadline, arrival, window, best, best, 0.0)
                choice = choice.with_areas(areas, effort)
                if arrival in self.marked:
                    yield choice
                window, best = window.with_fixed(choice.plan, rows), choice.plan
            best_so_far[window.trips] = best

    def _with_waits(self, deadline: Deadline, plan: Ints) -> Deadline:
        """Add the waits for a driver that the earlier choices lead to, if drivers are short.

        They are forecast with the desk's flights at their nearest areas, so that they are the same
        for every choice that is weighed.
        """
        timeline, trips, earlier = self.stretch.timeline, deadline.window.trips, deadline.earlier
        if not any(change.announced <= deadline.minute for change in timeline.driver_changes):
            return deadline
        areas = self.stretch.locked.copy()
        areas[earlier], areas[trips] = plan[earlier], deadline.prices.drive_seconds.argmin(axis=1)
        known = timeline.known_at(deadline.minute, areas)
        return self._deadline(known, trips, earlier, deadline.locking)

    def _after(self, deadline: Deadline, plan: Ints) -> Window:
        window, facts, trips = deadline.window, deadline.known.facts, deadline.earlier
        load = area_load(self.hub, facts, trips, plan[trips], window.steps, SETTINGS.step_minutes)
        return replace(window, locked_load=window.locked_load + load)

    def _deadlines(self) -> Iterator[Deadline]:
        stretch, hub, exercise = self.stretch, self.hub, self.stretch.exercise
        on_block, arrival_of = stretch.timeline.final.on_block, hub.trips.arrival
        first_seen: dict[int, Knowledge] = {}
        for minute in range(exercise.start, exercise.end):
            known = stretch.timeline.known_at(minute)
            earlier = stretch.trips[on_block[arrival_of[stretch.trips]] <= minute]
            locked = stretch.locked.copy()
            locked[earlier] = 0
            trips = open_trips(hub, known, locked, SETTINGS)
            due, comes = known.facts.on_block[arrival_of[trips]], on_block[arrival_of[trips]]
            waited = due <= min(minute + DECIDE_WITHIN_MINUTES, exercise.end + 1)
            for arrival in arrival_of[trips[waited & (comes <= exercise.end)]].tolist():
                self.marked.setdefault(arrival, minute)
                first_seen.setdefault(arrival, known)
            trips = trips[due <= minute + SHOWN_MINUTES]
            locking = {
                arrival: np.flatnonzero(arrival_of[trips] == arrival)
                for arrival in sorted(set(arrival_of[trips].tolist()), key=lambda a: on_block[a])
                if minute < on_block[arrival] <= minute + 1
            }
            if marked := locking.keys() & self.marked.keys():
                self.with_news |= {a for a in marked if self._had_news(a, first_seen[a], known)}
                yield self._deadline(known, trips, earlier, locking)

    def _deadline(
        self, known: Knowledge, trips: Ints, earlier: Ints, locking: dict[int, Ints]
    ) -> Deadline:
        hub, minute, step = self.hub, int(known.now), SETTINGS.step_minutes
        arrivals = np.unique(hub.trips.arrival[trips])
        rng = np.random.default_rng([self.stretch.exercise.seed, minute % 2**32])
        # Evenly spread ranks, so that few scenarios do, and the mark has little luck of its own.
        ranks = np.tile((np.arange(SCENARIOS) + 0.5) / SCENARIOS, (len(arrivals), 1))
        never = np.full(len(arrivals), -np.inf)
        spread = hub.uncertainty.distributions(known.estimate[arrivals], never, known.now)
        scenarios = Scenarios.of(hub, arrivals, spread.times(rng.permuted(ranks, axis=1)))
        steps = range(self.stretch.exercise.start // step, (minute + LOOK_AHEAD_MINUTES) // step)
        window = build_window(
            hub, known.facts, self.stretch.settings, trips=trips, locked=self.stretch.locked,
            steps=steps, weights=SETTINGS.weights, scenarios=scenarios,
        )  # fmt: skip
        prices = price_every_area(hub, known.facts, self.stretch.settings, trips, scenarios)
        return Deadline(minute, known, window, prices, earlier, locking)

    def _had_news(self, arrival: int, first: Knowledge, last: Knowledge) -> bool:
        since = max(self.stretch.exercise.start, last.now - NEWS_LASTS_MINUTES)
        announced = any(since < event.announced <= last.now for event in self.stretch.disruptions)
        return announced or bool(describe_change(arrival, first, last))

"""What each decision was expected to cost, on what was known at its last minute.

A decision's loss is the expected cost with that choice, less that with the best one. Both take the
trainee's earlier choices as they are, and let the other flights on the desk make way. A flight that
then fails to make way bears that loss itself, so a jam's cost is shared out among all who fed it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbp.training.attempt import change_to
from tbp.training.stretch import (
    DECIDE_WITHIN_MINUTES,
    FULL,
    SETTINGS,
    SHOWN_MINUTES,
    Care,
    Stretch,
)
from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.knowledge import Knowledge
from tbp_core.model.loads import area_load
from tbp_core.model.pricing import Prices
from tbp_core.model.scenarios import Scenarios
from tbp_core.model.window import Window, build_window, price_every_area
from tbp_core.policies.situation import open_trips

LIKELIER = 0.1
SCENARIOS = 32
LOOK_AHEAD_MINUTES = 75
NEWS_LASTS_MINUTES = 10


class Parts(NamedTuple):
    """A loss in points, by its cause."""

    tight: float = 0.0
    queues: float = 0.0
    driving: float = 0.0


@dataclass(frozen=True, eq=False)
class Moment:
    """The last minute at which some flights could be changed. It is the same for every player."""

    minute: int
    known: Knowledge
    window: Window
    """Of the flights on the desk, and without the stretch's flights that came before."""
    prices: Prices
    earlier: Ints
    """The trips of those."""
    locking: dict[int, Ints]
    """The rows of each arrival that comes before the next minute."""


@dataclass(frozen=True, eq=False)
class Call:
    moment: Moment
    arrival: int
    window: Window
    """With all the earlier choices in it."""
    theirs: Ints
    best: Ints
    """Both are plans of that window."""
    loss: float

    @property
    def rows(self) -> Ints:
        return self.moment.locking[self.arrival]

    def instead(self, areas: Ints, care: Care = FULL) -> "Call":
        """The same decision with other areas, which must be on offer."""
        window, rows, best = self.window, self.rows, self.best
        if (best[rows] == areas).all():
            return replace(self, theirs=best, loss=0.0)
        theirs = best.copy()
        theirs[rows] = areas
        fixed = window.with_fixed(theirs, rows)
        theirs = care.improved(fixed, theirs)
        for look in range(1, care.second_looks + 1):
            best = min(best, care.improved(window, theirs, look), key=window.objective)
            theirs = min(theirs, care.improved(fixed, best, look), key=window.objective)
        best = min(theirs, best, key=window.objective)
        loss = window.objective(theirs) - window.objective(best)
        return replace(self, theirs=theirs, best=best, loss=loss)

    def more(self, values: Floats) -> float:
        """Of [row, area] values: how much more this flight has as chosen than at its best."""
        rows = self.rows
        return float((values[rows, self.theirs[rows]] - values[rows, self.best[rows]]).sum())

    @property
    def parts(self) -> Parts:
        """What it does to other flights counts as crowding. A saving offsets the other causes."""
        if self.loss <= 0:
            return Parts()
        points = self.moment.prices.points(SETTINGS.weights)
        tight = self.more(points["missed"]) + self.more(points["late"])
        driving = self.more(points["drive"]) + self.more(points["belt"])
        causes = np.maximum(0.0, [tight, self.loss - tight - driving, driving])
        return Parts(*(self.loss * causes / causes.sum()).tolist())

    @property
    def risks_a_queue(self) -> bool:
        """The choice makes a queue at its areas clearly likelier than the best one does."""
        window, areas = self.window, np.unique(self.theirs[self.rows])

        def chance(plan: Ints) -> float:
            queued = window.work(window.load(plan)) > window.capacity + 0.5
            return float(queued[:, areas].mean(axis=0).sum())

        return chance(self.theirs) > chance(self.best) + LIKELIER


class Judge:
    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.hub = stretch, stretch.hub
        self.marked: dict[int, int] = {}
        """The arrivals that the clock waits for, each with the first minute at which it does."""
        self.with_news: set[int] = set()
        self.moments = list(self._moments())

    def calls(self, plan: Ints, care: Care = FULL) -> Iterator[Call]:
        """`plan` has an area for each trip of the stretch."""
        best_so_far = np.full(len(plan), NONE)
        for moment in self.moments:
            window = self._after(moment, plan)
            best = care.improved(window, best_so_far[window.trips])
            for arrival, rows in moment.locking.items():
                areas = plan[window.trips[rows]]
                if np.isinf(window.cost[rows, areas]).any():
                    continue  # not a choice of that minute: it was placed as it came
                call = Call(moment, arrival, window, best, best, 0.0).instead(areas, care)
                if arrival in self.marked:
                    yield call
                window, best = window.with_fixed(call.theirs, rows), call.theirs
            best_so_far[window.trips] = best

    def _after(self, moment: Moment, plan: Ints) -> Window:
        window, facts, trips = moment.window, moment.known.facts, moment.earlier
        load = area_load(self.hub, facts, trips, plan[trips], window.steps, SETTINGS.step_minutes)
        return replace(window, locked_load=window.locked_load + load)

    def _moments(self) -> Iterator[Moment]:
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
                yield self._moment(known, trips, earlier, locking)

    def _moment(
        self, known: Knowledge, trips: Ints, earlier: Ints, locking: dict[int, Ints]
    ) -> Moment:
        hub, minute, step = self.hub, int(known.now), SETTINGS.step_minutes
        arrivals = np.unique(hub.trips.arrival[trips])
        rng = np.random.default_rng([self.stretch.exercise.seed, minute % 2**32])
        # Evenly spread ranks, so that few scenarios do, and the mark has little luck of its own.
        ranks = np.tile((np.arange(SCENARIOS) + 0.5) / SCENARIOS, (len(arrivals), 1))
        outlook = hub.uncertainty.outlook(
            known.estimate[arrivals], np.full(len(arrivals), -np.inf), known.now
        )
        scenarios = Scenarios.of(hub, arrivals, outlook.times(rng.permuted(ranks, axis=1)))
        steps = range(self.stretch.exercise.start // step, (minute + LOOK_AHEAD_MINUTES) // step)
        window = build_window(
            hub, known.facts, SETTINGS, trips=trips, locked=self.stretch.locked, steps=steps,
            weights=SETTINGS.weights, scenarios=scenarios,
        )  # fmt: skip
        prices = price_every_area(hub, known.facts, SETTINGS, trips, scenarios)
        return Moment(minute, known, window, prices, earlier, locking)

    def _had_news(self, arrival: int, first: Knowledge, last: Knowledge) -> bool:
        since = max(self.stretch.exercise.start, last.now - NEWS_LASTS_MINUTES)
        announced = any(since < event.announced <= last.now for event in self.stretch.disruptions)
        return announced or bool(change_to(arrival, first, last))

"""What each decision was expected to cost, on what was known at its last minute.

A decision's loss is the expected cost with that choice, less that with the best one. Both take the
trainee's earlier choices as they are, and let the other flights on the desk make way. A flight that
then fails to make way bears that loss itself, so a jam's cost is shared out among all who fed it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tbp.training.attempt import change_to
from tbp.training.calls import FULL, Call, Care, Moment
from tbp.training.stretch import (
    DECIDE_WITHIN_MINUTES,
    JUDGE,
    SHOWN_MINUTES,
    Stretch,
)
from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.knowledge import Knowledge
from tbp_core.model.loads import area_load
from tbp_core.model.scenarios import Scenarios
from tbp_core.model.window import Window, build_window, price_every_area
from tbp_core.policies.situation import open_trips

SCENARIOS = 32
LOOK_AHEAD_MINUTES = 75
NEWS_LASTS_MINUTES = 10


class Judge:
    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.hub = stretch, stretch.timeline.hub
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
        window, minutes = moment.window, JUDGE.step_minutes
        load = area_load(
            self.hub,
            moment.known.facts,
            moment.earlier,
            plan[moment.earlier],
            window.steps,
            minutes,
        )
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
            trips = open_trips(hub, known, locked, JUDGE)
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
            if locking.keys() & self.marked.keys():
                self.with_news |= {
                    a for a in locking if self._had_news(a, first_seen.get(a), known)
                }
                yield self._moment(known, trips, earlier, locking)

    def _moment(
        self, known: Knowledge, trips: Ints, earlier: Ints, locking: dict[int, Ints]
    ) -> Moment:
        hub, minute, step = self.hub, int(known.now), JUDGE.step_minutes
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
            hub, known.facts, JUDGE, trips=trips, locked=self.stretch.locked, steps=steps,
            weights=JUDGE.weights, scenarios=scenarios,
        )  # fmt: skip
        prices = price_every_area(hub, known.facts, JUDGE, trips, scenarios)
        return Moment(minute, known, window, prices, earlier, locking)

    def _had_news(self, arrival: int, first: Knowledge | None, last: Knowledge) -> bool:
        if first is None:
            return False
        since = max(self.stretch.exercise.start, last.now - NEWS_LASTS_MINUTES)
        return bool(change_to(arrival, first, last)) or any(
            since < event.announced <= last.now for event in self.stretch.disruptions
        )

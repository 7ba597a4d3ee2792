"""Offer direct runs at the trainee's desk, and follow the vehicles that have been sent."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from tbp.analysis import CandidateFinder, Candidates, Dispatcher, Fleet, Run
from tbp.training.stretch import SHOWN_MINUTES, Stretch
from tbp_core.model import NONE, Ints

LEAST_SAVING, MOST_A_FLIGHT = 0.25, 3
"""A run is shown if it saves so many bags with a vehicle waiting, and is among a flight's best."""

RunOrder = tuple[int, int]
"""An order holds a minute and a pair."""


class RunCard(NamedTuple):
    """A card is one run as the desk shows it."""

    pair: int
    saves: float
    """It saves so many expected bags, after the wait for the vehicle that it has or would get."""
    opens: int
    closes: int
    """It can be ordered from the minute `opens` to this one."""
    is_open: bool
    run: Run | None


class RunDesk:
    """A run desk gives each order to the vehicle that can leave first. `areas` fills with locks."""

    def __init__(self, stretch: Stretch, areas: Ints) -> None:
        self.stretch, self._areas = stretch, areas
        self.finder = CandidateFinder(stretch.timeline, stretch.settings)
        self._candidates: dict[int, Candidates] = {}

    def candidates(self, minute: int) -> Candidates:
        """Offer runs with coming flights at their nearest areas, so no choice changes the past."""
        if minute not in self._candidates:
            timeline, exercise = self.stretch.timeline, self.stretch.exercise
            hub, known = timeline.hub, timeline.known_at(minute)
            nearest = hub.drive_seconds[known.facts.stand].argmin(axis=1)[hub.trips.arrival]
            plan = np.where(known.arrived[hub.trips.arrival], self._areas, nearest)
            candidates = self.finder.find(minute, plan, SHOWN_MINUTES, firm=False)
            ready = candidates.ready[:, 0]
            in_time = ready - self.stretch.settings.run_minutes < exercise.end
            saving, arrival = candidates.saving(ready), self.finder.pairs.arrival[candidates.pairs]
            better = ((arrival == arrival[:, None]) & (saving > saving[:, None])).sum(axis=1)
            shown = in_time & (saving >= LEAST_SAVING) & (better < MOST_A_FLIGHT)
            self._candidates[minute] = candidates.only(shown)
        return self._candidates[minute]

    def fleet(self, orders: Iterable[RunOrder]) -> Fleet:
        fleet = Fleet(self.finder.pairs, self.stretch.exercise.vehicles)
        for minute, pair in orders:
            known, pairs = self.candidates(minute).known, np.array([pair])
            ready = self.finder.ready(known, pairs)
            first = int(fleet.could_leave(known.facts, pairs, ready, minute).argmin())
            fleet.send(fleet.next_run(known.facts, pair, ready[0], first, minute, minute))
        return fleet

    def saves(self, run: Run) -> float:
        """Return the bags that a run saves, on what was known when it was ordered."""
        candidates = self.candidates(run.ordered_at)
        return float(candidates.saving(np.array(run.left_at))[candidates.pairs == run.pair].sum())

    def cards(self, orders: Iterable[RunOrder], minute: int) -> list[RunCard]:
        """List the runs in the order they open, without those ordered before this minute.

        A run is not listed if no vehicle could deliver it before its aircraft leaves.
        """
        candidates, fleet = self.candidates(minute), self.fleet(orders)
        sent, ready = {run.pair: run for run in fleet.runs}, candidates.ready[:, 0]
        left_at = fleet.could_leave(candidates.known.facts, candidates.pairs, ready, minute).min(0)
        saves, in_time = candidates.saving(left_at), left_at < candidates.too_late
        opens = np.floor(ready - self.stretch.settings.run_minutes).astype(int).tolist()
        cards = []
        for at, pair in enumerate(candidates.pairs.tolist()):
            run = sent.get(pair)
            if run.ordered_at == minute if run else in_time[at]:
                saving = self.saves(run) if run else float(saves[at])
                is_open = bool(candidates.arrived[at]) and opens[at] <= minute
                cards.append(RunCard(pair, saving, opens[at], int(ready[at]), is_open, run))
        return sorted(cards, key=lambda card: (not card.is_open, card.opens, card.pair))

    def open_pairs(self, orders: Iterable[RunOrder], minute: int) -> set[int]:
        return {card.pair for card in self.cards(orders, minute) if card.is_open and not card.run}

    def advice(self, orders: list[RunOrder], minute: int) -> int:
        """Return the pair that the vehicles' dispatcher would order next this minute, or NONE."""
        vehicles = self.stretch.exercise.vehicles
        candidates, dispatcher = self.candidates(minute), Dispatcher(self.finder, vehicles)
        for run in self.fleet(orders).runs:
            dispatcher.send(run)
        if open_ := self.open_pairs(orders, minute):
            for row, vehicle in zip(*dispatcher.plan(candidates), strict=True):
                pair, free = int(candidates.pairs[row]), dispatcher.fleet.free[vehicle]
                has_vehicle = vehicle != NONE and free < minute + 1
                if pair in open_ and (has_vehicle or candidates.ready[row, 0] < minute + 1):
                    return pair
        return NONE

    def played(self, player: "RunPlayer") -> list[RunOrder]:
        """Return a player's orders over the whole exercise, once its areas are all locked."""
        orders: list[RunOrder] = []
        for minute in range(self.stretch.exercise.start, self.stretch.exercise.end):
            while (pair := player(self, orders, minute)) != NONE:
                orders.append((minute, pair))
        return orders


RunPlayer = Callable[[RunDesk, list[RunOrder], int], int]
"""A player gives the next pair to order in a minute, or NONE."""

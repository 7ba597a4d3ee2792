"""Dispatch the vehicles of a replay that is being watched, and say why some bags have no run."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from tbp.analysis.direct_runs.candidates import LEAST_SAVING, CandidateFinder
from tbp.analysis.direct_runs.dispatcher import Dispatcher, plan_at
from tbp.analysis.direct_runs.fleet import Run
from tbp.analysis.outcome import Outcome
from tbp_core.day import clock
from tbp_core.model import Floats, Ints
from tbp_core.replay import Record

HOPELESS_CHANCE = 0.5
"""Bags are too late for a run if they would miss with this chance even so."""


class LiveRuns:
    """This dispatcher sends runs for a record that is still growing. Several threads may ask."""

    def __init__(self, record: Record, vehicles: int) -> None:
        self.record, self.vehicles = record, vehicles
        self._dispatcher = Dispatcher(CandidateFinder(record.timeline, record.settings), vehicles)
        self._next, self._lock = record.timeline.start, threading.Lock()

    def at(self, now: int, outcome: Outcome) -> "RunsAt":
        """Return the runs until `now`, for an outcome that has the day as known then."""
        dispatcher = self._dispatcher
        ready = partial(dispatcher.finder.ready, self.record.timeline.known_at(now))
        with self._lock:
            while self.vehicles and self._next <= now:
                plan = plan_at(self.record, self._next)
                dispatcher.decide(dispatcher.finder.find(self._next, plan))
                self._next += 1
            runs = dispatcher.fleet.as_driven(ready, until=now)
            picked = {pair for pair, minute in dispatcher.picked.items() if minute <= now}
            return RunsAt(now, self.vehicles, outcome, runs, picked, set(dispatcher.offered), ready)


@dataclass(frozen=True, eq=False)
class RunsAt:
    """These are the runs that were sent, and the bags that were picked, by one minute."""

    now: int
    vehicles: int
    outcome: Outcome
    runs: list[Run]
    picked: set[int]
    _offered: set[int]
    _ready: Callable[[Ints], Floats]

    def about(self, arrival: int, departure: int) -> str:
        """Describe a connection's run, or say why it has none."""
        pairs, facts = self.outcome.pairs, self.outcome.facts
        pair = np.array([pairs.between(arrival, departure)])
        if run := next((run for run in self.runs if run.pair == pair[0]), None):
            there = "there" if run.left_at < pairs.too_late(facts, pair)[0] else "too late"
            return f"Vehicle {run.vehicle + 1}, {there} at {clock(run.delivered_at)}"
        if pair[0] in self.picked:
            return "Picked; waits for a vehicle"
        ready = self._ready(pair)[0]
        least = pairs.missed(facts, pair, ready + pairs.drive(facts, pair))[0]
        if ready < self.now + 1 and pair[0] in self._offered:
            return "No: vehicles had better runs"
        if ready >= self.now + 1 and self.outcome.missed_by_belt[pair[0]] - least >= LEAST_SAVING:
            return f"Open until {clock(np.floor(ready))}"
        if least >= HOPELESS_CHANCE * pairs.bags[pair[0]]:
            return "No: too late even by a run"
        return "No: a run gains too little"

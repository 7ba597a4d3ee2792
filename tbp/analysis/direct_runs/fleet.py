"""Keep track of where the vehicles are, and of the runs that they have been given."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.pairs import NOWHERE, FlightPairs
from tbp_core.model import TINY, Facts, Floats, Ints, SettingsError

MOST_VEHICLES = 40


class Run(NamedTuple):
    """A run takes one pair's bags. Its picking is ordered, and its vehicle is told at `sent_at`."""

    pair: int
    vehicle: int
    ordered_at: int
    sent_at: int
    set_off: float
    """The vehicle sets off for the arrival's stand then, and leaves that at `left_at`."""
    left_at: float
    delivered_at: float


def pairs_in(runs: Sequence[Run]) -> Ints:
    """Return the pair that each run takes."""
    return np.array([run.pair for run in runs], np.int64)


def after_waiting(runs: Sequence[Run], ready: Floats, handover: float) -> list[Run]:
    """Delay each run until its bags are ready and its vehicle is back from the run before."""
    free, timed = dict[int, float](), []
    for run, own in zip(runs, ready.tolist(), strict=True):
        behind = max(0.0, free.get(run.vehicle, -np.inf) - run.set_off)
        if (delay := max(behind, own - run.left_at)) > TINY:
            left_at, delivered_at = run.left_at + delay, run.delivered_at + delay
            run = Run(*run[:4], run.set_off + behind, left_at, delivered_at)
        free[run.vehicle] = run.delivered_at + handover
        timed.append(run)
    return timed


def require_vehicles(count: object) -> None:
    """Raise SettingsError unless this is a number of vehicles that tbp can dispatch."""
    if not isinstance(count, Integral) or not 0 <= int(count) <= MOST_VEHICLES:
        raise SettingsError(
            f"vehicles must be a whole number from 0 to {MOST_VEHICLES}, not {count!r}"
        )


class Fleet:
    """A fleet knows when and where each of its vehicles is next free.

    Its `runs` have the times that were expected when they were sent.
    """

    def __init__(self, pairs: FlightPairs, vehicles: int) -> None:
        require_vehicles(vehicles)
        self.pairs, self.runs, self._under_way = pairs, list[Run](), list[Run]()
        self.free, self.places = np.full(vehicles, -np.inf), np.tile(NOWHERE, (vehicles, 1))

    def approach(self, facts: Facts, pairs: Ints) -> Floats:
        """Return the [vehicle, pair] minutes to the arrival's stand."""
        return self.pairs.minutes_between(self.places, self.pairs.origins(facts, pairs))

    def could_leave(self, facts: Facts, pairs: Ints, ready: Floats, now: int) -> Floats:
        """Return when each [vehicle, pair] could first leave with the bags."""
        there = np.maximum(self.free, now)[:, None] + self.approach(facts, pairs)
        return np.maximum(there, ready)

    def next_run(
        self, facts: Facts, pair: int, ready: float, vehicle: int, now: int, ordered_at: int
    ) -> Run:
        """Time a run for a flight on-block. The vehicle sets off just in time, or when it can."""
        pairs = np.array([pair])
        approach = float(self.approach(facts, pairs)[vehicle, 0])
        left_at = max(ready, max(self.free[vehicle], now) + approach)
        set_off, delivered_at = left_at - approach, left_at + self.pairs.drive(facts, pairs)[0]
        return Run(pair, vehicle, ordered_at, now, set_off, left_at, delivered_at)

    def send(self, run: Run) -> None:
        self.free[run.vehicle] = run.delivered_at + self.pairs.settings.handover_minutes
        self.places[run.vehicle] = self.pairs.destinations(np.array([run.pair]))[0]
        self.runs.append(run)
        self._under_way.append(run)

    def wait_for_bags(self, ready: Callable[[Ints], Floats], now: float) -> None:
        """Keep a vehicle for longer if its bags, by `ready`, are later than was expected."""
        handover, runs = self.pairs.settings.handover_minutes, self._under_way
        runs = after_waiting(runs, ready(pairs_in(runs)), handover)
        for run in runs:
            self.free[run.vehicle] = run.delivered_at + handover
        self._under_way = [run for run in runs if run.delivered_at + handover > now]

    def as_driven(self, ready: Callable[[Ints], Floats], until: float = np.inf) -> list[Run]:
        """Return the runs sent by some minute, each after any wait for its bags."""
        runs = [run for run in self.runs if run.sent_at <= until]
        return after_waiting(runs, ready(pairs_in(runs)), self.pairs.settings.handover_minutes)

"""Keep track of where the vehicles are, and of the runs that they have been given."""

from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.pairs import NOWHERE, FlightPairs
from tbp_core.model import Facts, Floats, Ints, SettingsError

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


def require_vehicles(count: object) -> None:
    """Raise SettingsError unless this is a number of vehicles that tbp can dispatch."""
    if not isinstance(count, Integral) or not 0 <= int(count) <= MOST_VEHICLES:
        raise SettingsError(
            f"vehicles must be a whole number from 0 to {MOST_VEHICLES}, not {count!r}"
        )


class Fleet:
    """A fleet knows when and where each of its vehicles is next free."""

    def __init__(self, pairs: FlightPairs, vehicles: int) -> None:
        require_vehicles(vehicles)
        self.pairs, self.runs = pairs, list[Run]()
        self.free, self.places = np.full(vehicles, -np.inf), np.tile(NOWHERE, (vehicles, 1))

    def approach(self, facts: Facts, pairs: Ints) -> Floats:
        """Return the [vehicle, pair] minutes to the arrival's stand."""
        return self.pairs.minutes_between(self.places, self.pairs.origins(facts, pairs))

    def could_leave(self, facts: Facts, pairs: Ints, now: int) -> Floats:
        """Return when each [vehicle, pair] could first leave with the bags."""
        there = np.maximum(self.free, now)[:, None] + self.approach(facts, pairs)
        return np.maximum(there, self.pairs.ready(facts, pairs))

    def next_run(self, facts: Facts, pair: int, vehicle: int, now: int, ordered_at: int) -> Run:
        """Time a run for a flight on-block. The vehicle sets off just in time, or when it can."""
        pairs = np.array([pair])
        approach = float(self.approach(facts, pairs)[vehicle, 0])
        left_at = max(self.pairs.ready(facts, pairs)[0], max(self.free[vehicle], now) + approach)
        set_off, delivered_at = left_at - approach, left_at + self.pairs.drive(facts, pairs)[0]
        return Run(pair, vehicle, ordered_at, now, set_off, left_at, delivered_at)

    def send(self, run: Run) -> None:
        self.free[run.vehicle] = run.delivered_at + self.pairs.settings.handover_minutes
        self.places[run.vehicle] = self.pairs.destinations(np.array([run.pair]))[0]
        self.runs.append(run)

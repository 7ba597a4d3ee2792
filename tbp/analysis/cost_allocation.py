"""Allocate a plan's figures among its bags, so that any part of the day adds up to its figure.

A step's crowding falls on the bags that make up its work: those that enter, and those still queued.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.analysis.outcome import MISSES, Outcome
from tbp_core.model import NONE, TINY, Floats

AMOUNTS = (*MISSES, "late", "overload_minutes", "drive_hours", "points")

_PIER = re.compile(r"[^\W\d_]+|\d(?=\d\d)")


def terminal_of(stand: str) -> str:
    """Guess the terminal from a stand's name, as a day names none: A for A20, and 5 for 512."""
    return match[0].upper() if (match := _PIER.match(stand)) else "other"


@dataclass(frozen=True, eq=False)
class CostAllocation:
    """An allocation splits a plan's points, overload and driving among trips and connections."""

    outcome: Outcome

    @cached_property
    def overload_minutes(self) -> Floats:
        """Return the minutes over capacity, by [area, step]."""
        work, capacity = self.outcome.work, self.outcome.capacity
        over = (work > capacity + 1e3 * TINY) & (capacity > 0)
        return np.where(over, float(self.outcome.settings.step_minutes), 0.0)

    def among_trips(self, values: Floats) -> Floats:
        """Return each trip's share of some [area, step] values."""
        a_bag = _ratio(values, self.outcome.work)
        for at in range(a_bag.shape[1] - 2, -1, -1):
            a_bag[:, at] += self._staying[:, at] * a_bag[:, at + 1]
        trip, area, step, bags = self.outcome.entries
        return np.bincount(trip, bags * a_bag[area, step], len(self.outcome.plan)).astype(float)

    def work_of(self, weights: Floats) -> Floats:
        """Return [area, step] bags that enter or still queue, of a share of each trip."""
        trip, area, entered, bags = self.outcome.entries
        work = np.zeros_like(self.outcome.work)
        np.add.at(work, (area, entered), bags * weights[trip])
        for step in range(1, work.shape[1]):
            work[:, step] += self._staying[:, step - 1] * work[:, step - 1]
        return work

    @cached_property
    def trip_points(self) -> Floats:
        """Return each trip's own costs plus its share of the crowding."""
        outcome = self.outcome
        points = self.among_trips(outcome.crowding)
        points[outcome.trips] += outcome.prices.cost(outcome.settings.weights)
        return points

    @cached_property
    def connections(self) -> pd.DataFrame:
        """Return a row a connection, or an empty trip, with AMOUNTS and its `share` of its trip."""
        outcome, trips = self.outcome, self.outcome.hub.trips
        empty = outcome.trips[trips.bags[outcome.trips] == 0]
        connections = outcome.misses
        if len(empty):
            rows = {"trip": empty, "arrival": trips.arrival[empty], "departure": NONE}
            nothing = dict.fromkeys(connections.columns, 0.0) | {"buffer": np.inf}
            connections = pd.concat([connections, pd.DataFrame(nothing | rows)], ignore_index=True)
        trip, weights = connections["trip"].to_numpy(), outcome.settings.weights
        bags = trips.bags[trip]
        share = np.where(bags > 0, _ratio(connections["bags"].to_numpy(), bags), 1)
        row = np.searchsorted(outcome.trips, trip)
        # What a connection's own buffer costs stays with it; the rest of its trip's goes by bags.
        own = weights.missed * connections["unqueued"] + weights.late * connections["late"]
        rest = self.trip_points - np.bincount(trip, own, len(outcome.plan))
        return connections.assign(
            share=share,
            overload_minutes=share * self.among_trips(self.overload_minutes)[trip],
            drive_hours=share * outcome.prices.drive_seconds[row] / 3600,
            points=own + share * rest[trip],
        )

    @cached_property
    def _staying(self) -> Floats:
        """Return the share of the [area, step] work that is left for the next step."""
        work = self.outcome.work
        return _ratio(np.maximum(0.0, work - self.outcome.capacity), work)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, np.zeros(whole.shape), where=whole > 0)

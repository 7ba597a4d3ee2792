"""A plan's figures shared out among its bags, so that any part of the day adds up to its figure.

A step's crowding falls on the bags that make up its work: those that enter, and those still queued.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.analysis.outcome import MISS_CAUSES, Outcome
from tbp_core.model.arrays import NONE, TINY, Floats, Ints

AMOUNTS = ("bags", "missed", *MISS_CAUSES, "late", "overload_minutes", "drive_hours", "points")

_PIER = re.compile(r"[^\W\d_]+|\d(?=\d\d)")


def terminal_of(stand: str) -> str:
    """A day names no terminals, so this goes by the stand: A for A20, and 5 for 512."""
    return match[0].upper() if (match := _PIER.match(stand)) else "other"


@dataclass(frozen=True, eq=False)
class Shares:
    outcome: Outcome

    @cached_property
    def overload_minutes(self) -> Floats:
        """[area, step]"""
        work, capacity = self.outcome.work, self.outcome.capacity
        over = (work > capacity + 1e3 * TINY) & (capacity > 0)
        return np.where(over, float(self.outcome.settings.step_minutes), 0.0)

    def among_trips(self, values: Floats) -> Floats:
        """[trip of the day]: its share of [area, step] values."""
        a_bag = _ratio(values, self.outcome.work)
        for at in range(a_bag.shape[1] - 2, -1, -1):
            a_bag[:, at] += self._staying[:, at] * a_bag[:, at + 1]
        trip, area, step, bags = self._entries
        return np.bincount(trip, bags * a_bag[area, step], len(self.outcome.plan)).astype(float)

    def load_of(self, weights: Floats) -> Floats:
        """[area, step]: the bags that enter, of a share of each trip of the day."""
        trip, area, step, bags = self._entries
        load = np.zeros(self.outcome.work.shape)
        np.add.at(load, (area, step), bags * weights[trip])
        return load

    def work_of(self, weights: Floats) -> Floats:
        """The same with those of them that are still queued."""
        work = self.load_of(weights)
        for step in range(1, work.shape[1]):
            work[:, step] += self._staying[:, step - 1] * work[:, step - 1]
        return work

    @cached_property
    def trip_points(self) -> Floats:
        """[trip of the day]: its own costs, and its share of the crowding."""
        outcome = self.outcome
        points = self.among_trips(outcome.crowding)
        points[outcome.trips] += outcome.prices.cost(outcome.settings.weights)
        return points

    @cached_property
    def parts(self) -> pd.DataFrame:
        """A row a connection, or an empty trip, with AMOUNTS and its `share` of its trip."""
        outcome, trips = self.outcome, self.outcome.hub.trips
        empty = outcome.trips[trips.bags[outcome.trips] == 0]
        parts = outcome.misses
        if len(empty):
            rows = {"trip": empty, "arrival": trips.arrival[empty], "departure": NONE}
            nothing = dict.fromkeys(parts.columns, 0.0) | {"buffer": np.inf}
            parts = pd.concat([parts, pd.DataFrame(nothing | rows)], ignore_index=True)
        trip, weights = parts["trip"].to_numpy(), outcome.settings.weights
        share = np.where(
            trips.bags[trip] > 0, _ratio(parts["bags"].to_numpy(), trips.bags[trip]), 1
        )
        row = np.searchsorted(outcome.trips, trip)
        # What a connection's own buffer costs stays with it; the rest of its trip's goes by bags.
        own = weights.missed * parts["unqueued"] + weights.late * parts["late"]
        rest = self.trip_points - np.bincount(trip, own, len(outcome.plan))
        return parts.assign(
            share=share,
            overload_minutes=share * self.among_trips(self.overload_minutes)[trip],
            drive_hours=share * outcome.prices.drive_seconds[row] / 3600,
            points=own + share * rest[trip],
        )

    @cached_property
    def _staying(self) -> Floats:
        """[area, step]: the share of the work that is left for the next step."""
        work = self.outcome.work
        return _ratio(np.maximum(0.0, work - self.outcome.capacity), work)

    @cached_property
    def _entries(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Trip, area, step and bags, for each step that a trip loads."""
        outcome, loads = self.outcome, self.outcome.loads
        row = np.repeat(np.arange(len(outcome.trips)), loads.steps)
        within = np.arange(len(row)) - (np.cumsum(loads.steps) - loads.steps)[row]
        bags = loads.bags[loads.offset[row] + within]
        return outcome.trips[row], outcome.areas[row], loads.first[row] + within, bags


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, np.zeros(whole.shape), where=whole > 0)

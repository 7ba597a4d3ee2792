"""Work out a replayed day's missed bags with some flights moved. Every trip keeps its area."""

import json

import numpy as np
import pandas as pd

from tbp.experiments.timetable.day_connections import DayConnections
from tbp_core.model import Floats, MissedCurve, Staffing, finish_in_turn, missed_chance


class MovedDay:
    """A moved day gives the misses of its tight connections, or of an airline's, for any moves.

    Moves are minutes for each of the period's `flights`, by which they come or leave later.
    """

    def __init__(self, day: DayConnections, flights: pd.Index, airline: str | None) -> None:
        self.numbers = flights.get_indexer(pd.MultiIndex.from_frame(day.flights[["leg", "flight"]]))
        links, trips = day.links, day.trips
        if airline is not None:
            links = links[day.flights["airline"].to_numpy()[links["departure"]] == airline]
        curve = json.loads(day["curve"])
        curve |= {name: tuple(line) for name, line in curve.items() if isinstance(line, list)}
        self._curve = MissedCurve(**curve)
        areas = day.staffing["area"].max() + 1
        self._staffing = Staffing(
            *(np.array(day.staffing[name]).reshape(areas, -1) for name in Staffing._fields)
        )
        self._areas, self._reach, self._loads = (
            np.array(trips[n]) for n in ("area", "reach", "bags")
        )
        self._trip, self._due, self.bags = (np.array(links[n]) for n in ("trip", "due", "bags"))
        self._flight = self.numbers[trips["arrival"]]
        self.arrival, self.departure = self._flight[self._trip], self.numbers[links["departure"]]
        self._buffer = self._due - self._finish(np.zeros(len(flights)))[self._trip]
        self.as_it_was = self.with_more_time(0)

    def missed(self, moves: Floats) -> Floats:
        """Return each connection's missed bags, with the queues as the moves leave them."""
        buffer = self._due + moves[self.departure] - self._finish(moves)[self._trip]
        return self.bags * missed_chance(buffer, self._curve)

    def saved(self, moves: Floats) -> float:
        return float(self.as_it_was.sum() - self.missed(moves).sum())

    def with_more_time(self, minutes: float) -> Floats:
        """Return each connection's missed bags with so many minutes more, in the same queue."""
        return self.bags * missed_chance(self._buffer + minutes, self._curve)

    def _finish(self, moves: Floats) -> Floats:
        reach = self._reach + moves[self._flight]
        order = reach.round(9).argsort(kind="stable")
        return finish_in_turn(self._staffing, self._loads, self._areas, reach, order)

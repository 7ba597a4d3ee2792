"""Work out a replayed day's missed bags with some flights moved. Every trip keeps its area."""

import json

import numpy as np
import pandas as pd

from tbp.experiments.timetable.day_connections import DayConnections
from tbp_core.model import Floats, MissedCurve, Staffing, finish_in_turn, missed_chance

_OUT_OF_REACH_MINUTES = 45
"""With so much more than a safe buffer, no retiming makes a bag miss."""


class MovedDay:
    """A moved day gives the misses of its tight connections, or of an airline's, for any moves.

    Moves are minutes for each of the period's `flights`, by which they come or leave later.
    """

    def __init__(self, day: DayConnections, flights: pd.Index, airline: str | None) -> None:
        self.numbers = flights.get_indexer(pd.MultiIndex.from_frame(day.flights[["leg", "flight"]]))
        """They are the places of the day's flights among the period's."""
        self.delays, self.curve = day.flights["delay"].to_numpy(), _curve_in(day["curve"])
        areas, trips = day.staffing["area"].max() + 1, day.trips
        steps = (np.array(day.staffing[name]).reshape(areas, -1) for name in Staffing._fields)
        self._staffing, self._flight = Staffing(*steps), self.numbers[trips["arrival"]]
        self._areas, self._reach, self._loads = (
            np.array(trips[n]) for n in ("area", "reach", "bags")
        )

        links = day.links
        if airline is not None:
            links = links[day.flights["airline"].to_numpy()[links["departure"]] == airline]
        trip, departure, bags, due = (
            links[n].to_numpy() for n in ("trip", "departure", "bags", "due")
        )
        arrival = trips["arrival"].to_numpy()[trip]
        buffer = due - self._finish(np.zeros(len(flights)))[trip]
        self.on_time = pd.DataFrame(
            {
                "arrival": self.numbers[arrival],
                "departure": self.numbers[departure],
                "bags": bags,
                "buffer": buffer + self.delays[arrival] - self.delays[departure],
            }
        )
        """It has every connection, with the buffer that two punctual flights would have left."""
        tight = buffer < self.curve.safe_minutes + _OUT_OF_REACH_MINUTES
        self._trip, self._departure = trip[tight], self.numbers[departure[tight]]
        self._bags, self._due, self._buffer = bags[tight], due[tight], buffer[tight]
        self.as_it_was = self.with_more_time(0)

    def missed(self, moves: Floats) -> Floats:
        """Return each connection's missed bags, with the queues as the moves leave them."""
        buffer = self._due + moves[self._departure] - self._finish(moves)[self._trip]
        return self._bags * missed_chance(buffer, self.curve)

    def saved(self, moves: Floats) -> float:
        return float(self.as_it_was.sum() - self.missed(moves).sum())

    def added_in_queues(self, moves: Floats) -> float:
        """Return the misses that come of moved arrivals meeting other queues, and making them."""
        gained = moves[self._departure] - moves[self._flight[self._trip]]
        return float(self.missed(moves).sum() - self.with_more_time(gained).sum())

    def with_more_time(self, minutes: float | Floats) -> Floats:
        """Return each connection's missed bags with so many minutes more, in the same queue."""
        return self._bags * missed_chance(self._buffer + minutes, self.curve)

    def _finish(self, moves: Floats) -> Floats:
        reach = self._reach + moves[self._flight]
        order = reach.round(9).argsort(kind="stable")
        return finish_in_turn(self._staffing, self._loads, self._areas, reach, order)


def _curve_in(text: str) -> MissedCurve:
    curve = json.loads(text)
    lines = {name: tuple(line) for name, line in curve.items() if isinstance(line, list)}
    return MissedCurve(**curve | lines)

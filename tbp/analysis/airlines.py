"""Tell a day's flights and missed bags by airline."""

import re
from functools import lru_cache
from string import digits
from typing import Literal

import numpy as np
import pandas as pd

from tbp.analysis.outcome import MISSES, Outcome
from tbp.data import plain_name
from tbp_core.day import Day, listed, quoted
from tbp_core.model import Flags, Hub, SettingsError

Leg = Literal["departure", "arrival"]

_CODE = re.compile(r"[A-Z]{3}(?=\s*\d)|[A-Z][A-Z0-9](?=\s*\d)|\d[A-Z](?=\s*\d)")
UNKNOWN_AIRLINE = "Unknown airline"


def airline_of(day: Day, leg: Leg) -> pd.Series:
    """Return each flight's airline, or the code that begins its number where the day names none."""
    flights = day.tables[f"{leg}s"].set_index("flight")
    codes = [
        match[0] if (match := _CODE.match(str(n).upper())) else UNKNOWN_AIRLINE
        for n in flights.index
    ]
    return flights["airline"].where(flights["airline"] != "", pd.Series(codes, flights.index))


def flights_of(day: Day, hub: Hub, airline: str | None, leg: Leg) -> Flags:
    """Flag the airline's flights of one leg, or all of them if no airline is given."""
    names = hub.departure_names if leg == "departure" else hub.arrival_names
    return (airline_of(day, leg).loc[list(names)] == airline).to_numpy() | (airline is None)


def flight_pairs(day: Day, outcome: Outcome, leg: Leg = "departure") -> pd.DataFrame:
    """Return a row for each arrival and departure that bags connect, the most missed first.

    `airline` is that of the chosen leg, and `minutes` the real time from on-block to off-block.
    """
    hub, facts = outcome.hub, outcome.facts
    pairs = outcome.misses.groupby(["arrival", "departure"])[MISSES].sum().reset_index()
    arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
    minutes = facts.off_block[departure] - facts.on_block[arrival]
    pairs = pairs.assign(
        arrival=hub.arrival_names[arrival],
        departure=hub.departure_names[departure],
        on_block=facts.on_block[arrival],
        minutes=np.where(np.isfinite(minutes), minutes, np.nan),
    )
    pairs["airline"] = pairs[leg].map(airline_of(day, leg))
    return pairs.sort_values("missed", ascending=False, kind="stable", ignore_index=True)


@lru_cache(maxsize=8)
def airlines_by_bags(day: Day, leg: Leg = "departure") -> list[str]:
    """Return the airlines that have transfer bags, the one with the most first."""
    bags = day.tables["bags"].merge(day.tables["containers"], on="container")
    total = bags["bags"].groupby(bags[leg].map(airline_of(day, leg))).sum()
    return total[total > 0].sort_values(ascending=False, kind="stable").index.tolist()


def find_airline(day: Day, wanted: str, leg: Leg) -> str:
    """Find an airline by its name in any spelling, or by the code of its flight numbers."""
    return airline_among(airlines_by_bags(day, leg), airline_of(day, leg), wanted, "on this day")


def airline_among(airlines: list[str], by_flight: pd.Series, wanted: str, when: str) -> str:
    """Find one of some airlines in that way. `by_flight` gives each flight's airline."""
    key, flights = plain_name(wanted), by_flight.items()
    coded = {name for flight, name in flights if plain_name(str(flight)).rstrip(digits) == key}
    for found in ({wanted}, {name for name in airlines if plain_name(name) == key}, coded):
        if len(found := found.intersection(airlines)) == 1:
            return found.pop()
    known = listed(list(map(quoted, airlines)), 12) or "none"
    cause = f"no airline {quoted(wanted)} has transfer bags {when}"
    raise SettingsError(f"{cause}; there are {known}")

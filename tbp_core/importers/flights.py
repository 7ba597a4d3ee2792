"""Real flights, from whichever kind of file."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd

from tbp_core.day.cells import same_flight_key
from tbp_core.day.problems import Problem


@dataclass
class Schedule:
    """Frames with `flight`, `scheduled` and any other columns of the day's own tables.

    A column that is absent is unknown. An empty time in one that is there is a cancellation.
    """

    name: str
    arrivals: pd.DataFrame
    departures: pd.DataFrame
    warnings: list[Problem] = field(default_factory=list)


def in_order(flights: pd.DataFrame) -> pd.DataFrame:
    """By schedule. A number that is used again gets /2, /3 and so on."""
    flights = flights.sort_values(["scheduled", "flight"], kind="stable", ignore_index=True)
    seen: Counter[str] = Counter()
    names = []
    for name in flights["flight"]:
        seen[key := same_flight_key(name)] += 1
        names.append(name if seen[key] == 1 else f"{name}/{seen[key]}")
    return flights.assign(flight=pd.Series(names, dtype=object))

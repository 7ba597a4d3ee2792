"""Keep of a past day what a forecast borrows, and match a coming day's flights with its own."""

import hashlib
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from tbp.data import dispatchers_of, has_made_up_bags, is_coming
from tbp.experiments.cache import Tables
from tbp.experiments.checking.day_check import counted_and_replayed
from tbp_core.day import Day, flight_key
from tbp_core.model import NONE, Ints, index_of

ACTUAL = {"arrival": "on_block", "departure": "off_block"}
SAME_FLIGHT_MINUTES = 120
"""A number that was scheduled further than this from its present time was another flight."""
NEIGHBOURS = 12
STEADYING_BAGS = 5
"""They are added to both sides of a ratio of missed bags, which a bag or two must not decide."""
_MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True, eq=False)
class PastDay(Tables):
    """A past day has its flights' delays, their news and their bags, and how the model did."""

    flights: pd.DataFrame
    """They are `flights_of` the day, each with its `delay`, which is NaN if it was cancelled."""
    news: pd.DataFrame
    """Each has a `row` of `flights`, a `field`, and a `time` and `value` from its schedule."""
    pairs: pd.DataFrame
    """They have the `bags` from one row of `flights` to another, unless those were made up."""
    habit: pd.DataFrame

    @classmethod
    def of(cls, day: Day) -> Self:
        flights, dispatchers = flights_of(day), dispatchers_of(day)
        habit = dispatchers.habit if dispatchers else None
        about = {
            "date": f"{day.date:%F}",
            "name": day.name,
            "digest": day.digest,
            "coming": is_coming(day),
            "timetable": fingerprint(flights, "scheduled"),
            "times": fingerprint(flights, "delay"),
            "queue_aversion": habit.queue_aversion if habit else 0.0,
        } | dict(zip(("counted", "replayed"), counted_and_replayed(day), strict=True))
        shares = [(*where, share) for where, share in habit.shares.items()] if habit else []
        pairs = _pairs(day, flights)
        return cls(
            pd.DataFrame([about]),
            flights,
            news_of(day, flights),
            pairs[:0] if has_made_up_bags(day) else pairs,
            pd.DataFrame(shares, columns=["place", "area", "share"]).astype({"share": float}),
        )

    @property
    def correction(self) -> float:
        """Return its log's missed bags over those that the model expected, or 1 with no log."""
        if np.isnan(self["counted"]):
            return 1.0
        return float((self["counted"] + STEADYING_BAGS) / (self["replayed"] + STEADYING_BAGS))


def flights_of(day: Day) -> pd.DataFrame:
    """List the arrivals and then the departures, with times in minutes from the day's midnight."""
    parts = [
        pd.DataFrame(
            {
                "leg": leg,
                "name": table["flight"],
                "flight": table["flight"].map(flight_key),
                "scheduled": (table["scheduled"] - day.date) / _MINUTE,
                "delay": (table[actual] - table["scheduled"]).dt.total_seconds() / 60,
            }
        )
        for leg, actual in ACTUAL.items()
        for table in [day.tables[f"{leg}s"]]
    ]
    return pd.concat(parts, ignore_index=True)


def fingerprint(flights: pd.DataFrame, column: str) -> str:
    """Return a text that is the same for days whose flights agree in a column."""
    rows = flights.sort_values(["leg", "flight"])[["leg", "flight", column]]
    return hashlib.sha256(rows.to_csv(index=False).encode()).hexdigest()[:16]


def news_of(day: Day, flights: pd.DataFrame) -> pd.DataFrame:
    """List the day's estimates and cancellations, as `PastDay.news` has them."""
    updates = day.tables["updates"]
    updates = updates[updates["field"].isin([*ACTUAL.values(), "cancelled"])]
    legs = updates["field"].map({field: leg for leg, field in ACTUAL.items()})
    row = _rows(flights, legs.where(legs.notna(), updates["value"]), updates["flight"])
    due = flights["scheduled"].to_numpy()[row]
    said = pd.to_datetime(updates["value"].where(legs.notna()), format="ISO8601")
    columns = {
        "row": row,
        "field": updates["field"].to_numpy(object),
        "time": ((updates["time"] - day.date) / _MINUTE).to_numpy(float) - due,
        "value": ((said - day.date) / _MINUTE).to_numpy(float) - due,
    }
    return pd.DataFrame(columns)[row != NONE]


def same_flights(flights: pd.DataFrame, past: pd.DataFrame) -> Ints:
    """Return each flight's row among a past day's, or NONE if it was not scheduled then."""
    both = flights.reset_index(names="own").merge(past.reset_index(), on=["leg", "flight"])
    both = both[(both["scheduled_x"] - both["scheduled_y"]).abs() <= SAME_FLIGHT_MINUTES]
    rows = np.full(len(flights), NONE)
    rows[both["own"]] = both["index"]
    return rows


def with_stand_ins(
    rows: Ints, flights: pd.DataFrame, past: pd.DataFrame, rng: np.random.Generator
) -> Ints:
    """Give each flight that has no row one of the past flights that were due at about its time.

    The least used of them is taken, so that the day keeps its own mix of short and long delays.
    """
    rows, due = rows.copy(), flights["scheduled"].to_numpy()
    used = np.bincount(rows[rows != NONE], minlength=len(past))
    for leg in ACTUAL:
        others = past.loc[past["leg"] == leg, "scheduled"].sort_values(kind="stable")
        order, times = others.index.to_numpy(), others.to_numpy()
        lacking = np.flatnonzero((rows == NONE) & (flights["leg"] == leg).to_numpy())
        for flight in rng.permutation(lacking) if len(order) else ():
            middle = int(np.searchsorted(times, due[flight]))
            first = max(0, min(middle - NEIGHBOURS // 2, len(order) - NEIGHBOURS))
            near = order[first : first + NEIGHBOURS]
            rows[flight] = near[(used[near] + rng.random(len(near))).argmin()]
            used[rows[flight]] += 1
    return rows


def _rows(flights: pd.DataFrame, legs: pd.Series | str, names: pd.Series) -> Ints:
    known = (flights["leg"] + " " + flights["name"]).to_numpy(object)
    return index_of(legs + " " + names.astype(object), known)


def _pairs(day: Day, flights: pd.DataFrame) -> pd.DataFrame:
    bags = day.tables["bags"].merge(day.tables["containers"], on="container")
    sums = bags.groupby(list(ACTUAL), as_index=False)["bags"].sum()
    return sums.assign(**{leg: _rows(flights, leg, sums[leg]) for leg in ACTUAL})

"""Put many days' connections together, under the names of their flights."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from tbp.analysis import airline_among
from tbp.experiments.checking.agreement import Agreement
from tbp.experiments.checking.day_check import DayCheck, check_in
from tbp.experiments.checking.sentences import evidence_line
from tbp.experiments.many_days.reading import DayAnswers, without_coming
from tbp.experiments.timetable.day_connections import AMOUNTS, DayConnections
from tbp_core.day import counted
from tbp_core.model import NONE


@dataclass(frozen=True, eq=False)
class PeriodConnections:
    """These are the connections of some days, which are in order of date and each there once."""

    days: Sequence[DayConnections]
    notes: tuple[str, ...] = ()
    """They say which days were left out, and why."""
    checks: Sequence[DayCheck] = ()

    @classmethod
    def of(cls, found: DayAnswers) -> Self:
        answers, notes = without_coming(found.answers)
        distinct = {one["about.digest"].item(): one for one in answers.values()}.values()
        days = sorted(map(DayConnections.unpacked, distinct), key=lambda day: day["date"])
        checks = [check for check in map(check_in, distinct) if check]
        return cls(days, (*found.failures, *notes), checks)

    @cached_property
    def dates(self) -> list[str]:
        return [day["date"] for day in self.days]

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """List each `day`'s pairs of flights. Bags with no inbound flight have no `minutes`."""
        return pd.concat(map(_named, self.days, range(len(self.days))), ignore_index=True)

    @cached_property
    def flights(self) -> pd.DataFrame:
        """List the flights by `leg` and `flight`, each with its usual time and delay."""
        every = pd.concat([day.flights for day in self.days]).groupby(["leg", "flight"])
        usual = every[["scheduled", "delay"]].quantile(0.5, interpolation="nearest")
        return every[["airline", "airport"]].last().join(usual)

    @cached_property
    def airlines(self) -> list[str]:
        """List the airlines that take transfer bags onward, the one with the most first."""
        bags = self.pairs.groupby("airline")["bags"].sum()
        return bags.sort_values(ascending=False, kind="stable").index.tolist()

    def find_airline(self, wanted: str) -> str:
        """Find an airline by its name or its code, or raise SettingsError."""
        by_flight = self.flights["airline"].loc["departure"]
        return airline_among(self.airlines, by_flight, wanted, "on these days")

    def between(self, first: str, last: str) -> "PeriodConnections":
        """Return the days from one date to another, with both."""
        days = [day for day in self.days if first <= day["date"] <= last]
        checks = [check for check in self.checks if first <= check["date"] <= last]
        return PeriodConnections(days, self.notes, checks)

    @property
    def counted_days(self) -> int:
        return sum(bool(day["counted"]) for day in self.days)

    @property
    def basis(self) -> str:
        """Say whether the missed bags are counted or expected."""
        others = [day["policy"] for day in self.days if not day["counted"]]
        model = f"expected by the model under {' or '.join(dict.fromkeys(others))}"
        if not others:
            return "Missed bags are counted in the bag log."
        if not self.counted_days:
            return f"There is no bag log, so missed bags are {model}."
        logged = counted(self.counted_days, "day")
        return f"Missed bags are counted in the bag log on {logged}, and otherwise {model}."

    @cached_property
    def evidence(self) -> str:
        """Say how well the model agrees with these days' bag logs."""
        return evidence_line(Agreement(self.checks) if self.checks else None)

    @property
    def origin(self) -> str:
        return ". ".join(list(dict.fromkeys(day["origin"] for day in self.days))[:2])


def _named(day: DayConnections, place: int) -> pd.DataFrame:
    arrival, departure = day.pairs["arrival"].to_numpy(), day.pairs["departure"].to_numpy()

    def of(rows: np.ndarray, column: str) -> np.ndarray:
        cells = day.flights[column].to_numpy()
        return np.where(rows == NONE, np.nan if cells.dtype.kind == "f" else "", cells[rows])

    return day.pairs[AMOUNTS].assign(
        day=place,
        arrival=of(arrival, "flight"),
        departure=of(departure, "flight"),
        airline=of(departure, "airline"),
        arrival_airline=of(arrival, "airline"),
        from_terminal=of(arrival, "terminal"),
        to_terminal=of(departure, "terminal"),
        minutes=(of(departure, "scheduled") - of(arrival, "scheduled")).round(3),
    )

"""Hold a roster in people, and turn it into a day's staffing."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

import pandas as pd

from tbp.data.tables.figures import GIVEN


class RosterShift(NamedTuple):
    """So many people work in an area, in minutes from the midnight of the day that it begins."""

    area: str
    start: int
    end: int
    """It is over 1,440 for a shift that runs past midnight."""
    people: float
    on: date | int | None = None
    """It is a date, a weekday with Monday as 0, or None for every day."""


@dataclass(frozen=True)
class Roster:
    """A roster is a set of shifts. A date overrules its weekday, and that every day."""

    shifts: tuple[RosterShift, ...]
    basis: str = GIVEN
    """It is assumed where tbp proposed the shifts."""

    @property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(shift.area for shift in self.shifts))

    def covers(self, day: date) -> bool:
        """Tell whether it has shifts that begin on this date."""
        raise NotImplementedError

    def staffing(self, first: datetime, last: datetime, rate: float) -> pd.DataFrame:
        """Return a `staffing` table of the shifts that touch this span, at `rate` a person."""
        raise NotImplementedError

    def updated(self, newer: "Roster") -> "Roster":
        """Take a newer roster's shifts in place of those for the same days."""
        raise NotImplementedError

    def as_dict(self) -> dict[str, Any]:
        """Return it as a short and readable TOML table, without its basis."""
        raise NotImplementedError

    @classmethod
    def from_dict(cls, said: Mapping[str, Any], file: str, basis: str) -> "Roster":
        """Read what `as_dict` gave or a user wrote, or raise InputError with every problem."""
        raise NotImplementedError

"""Hold a roster in people, and turn it into a day's staffing."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from tbp.data.rosters.weekdays import EVERY_DAY, WEEKDAYS, On, days_named
from tbp.data.tables.figures import ASSUMED, GIVEN
from tbp.data.tables.parsing import empty_table
from tbp_core.day import TABLES, InputError, Problem, quoted

DAY_MINUTES = 1440
LATEST_END = 7 * DAY_MINUTES
MOST_PEOPLE = 1_000_000
_MINUTE = timedelta(minutes=1)
_CLOCK = r"(\d{1,3})(?::([0-5]\d))?"
_SHIFT = re.compile(rf"{_CLOCK} ?[-\u2013] ?{_CLOCK}:? (\d+(?:\.\d+)?(?:e-\d+)?)", re.ASCII)

_Stretch = tuple[int, int, float]
"""It is a start, an end and a number of people."""


class RosterShift(NamedTuple):
    """So many people work in an area, in minutes from the midnight that begins the day `on`."""

    area: str
    start: int
    end: int
    """It is over 1,440 for a shift that runs past midnight."""
    people: float
    on: On = None
    """It is a date, a weekday with Monday as 0, or None for every day."""


@dataclass(frozen=True)
class Roster:
    """A roster is a set of shifts. A date overrules its weekday, and that every day.

    Shifts that overlap are added up, and equal neighbours joined, so two rosters that say the
    same are equal. A day on which nobody works keeps shifts of 0 people.
    """

    shifts: tuple[RosterShift, ...]
    basis: str = GIVEN
    """It is assumed where tbp proposed the shifts."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", _tidied(self.shifts))

    @property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(shift.area for shift in self.shifts))

    @property
    def days(self) -> list[On]:
        """Return the days that have shifts of their own: every day, weekdays, and then dates."""
        return list(dict.fromkeys(shift.on for shift in self.shifts))

    def shifts_on(self, on: On) -> list[RosterShift]:
        """Return the shifts that hold on a date, on a weekday, or on any other day."""
        for day in (on, on.weekday() if isinstance(on, date) else None, None):
            if own := [shift for shift in self.shifts if shift.on == day]:
                return own
        return []

    def covers(self, day: date) -> bool:
        """Tell whether it has shifts that begin on this date."""
        return bool(self.shifts_on(day))

    def person_hours(self, on: On = None) -> float:
        return sum((one.end - one.start) * one.people for one in self.shifts_on(on)) / 60

    def staffing(self, first: datetime, last: datetime, rate: float) -> pd.DataFrame:
        """Return a `staffing` table of the shifts that touch this span, at `rate` a person."""
        midnight = datetime.combine(first.date(), time())
        begins, ends = (first - midnight) / _MINUTE, (last - midnight) / _MINUTE
        nights = max((shift.end for shift in self.shifts), default=0) // DAY_MINUTES
        worked: dict[str, list[_Stretch]] = {area: [] for area in self.areas}
        for days in range(-nights, (last.date() - first.date()).days + 1):
            for area, start, end, people, _ in self.shifts_on(first.date() + timedelta(days)):
                start, end = start + days * DAY_MINUTES, end + days * DAY_MINUTES
                if start <= ends and end > begins:
                    worked[area].append((start, end, people))
        rows = [
            (area, midnight + start * _MINUTE, midnight + end * _MINUTE, round(people * rate, 8))
            for area, stretches in worked.items()
            for start, end, people in _joined(stretches, sum)
        ]
        empty = empty_table(TABLES["staffing"])
        return pd.DataFrame(rows, columns=empty.columns).astype(empty.dtypes.to_dict())

    @classmethod
    def of_staffing(
        cls, frame: pd.DataFrame, day: date, rate: float, basis: str = GIVEN, usual: bool = False
    ) -> "Roster":
        """Turn a day's `staffing` table into a roster for its date, or for every day if `usual`.

        Where the table spans over 24 hours, a usual roster has the more people of the two dates.
        """
        midnight = datetime.combine(day, time())
        opens = max(0, round((frame["start"].min() - midnight) / _MINUTE)) % DAY_MINUTES
        shifts = []
        for area, rows in frame.groupby("area"):
            times = (((rows[name] - midnight) / _MINUTE).round() for name in ("start", "end"))
            people = rows["bags_per_minute"] / rate
            worked = [(int(a), int(b), n) for a, b, n in zip(*times, people, strict=True)]
            if usual:
                shifts += [RosterShift(str(area), *one) for one in _folded(worked, opens)]
                continue
            for start, end, count in worked:
                early = min(start // DAY_MINUTES, 0)
                start, end = start - early * DAY_MINUTES, end - early * DAY_MINUTES
                shifts.append(RosterShift(str(area), start, end, count, day + timedelta(early)))
        return cls(tuple(shifts), basis)

    def updated(self, newer: "Roster") -> "Roster":
        """Take a newer roster's shifts in place of those for the same days.

        Its shifts for every day replace those for weekdays too, but not those for dates.
        """
        replaced = {*newer.days, *(range(7) if None in newer.days else ())}
        kept = tuple(shift for shift in self.shifts if shift.on not in replaced)
        basis = ASSUMED if kept and self.basis == ASSUMED else newer.basis
        return Roster((*kept, *newer.shifts), basis)

    def as_dict(self) -> dict[str, Any]:
        """Return it as a short and readable TOML table, without its basis."""
        days: dict[str, dict[str, list[str]]] = {}
        for shift in self.shifts:
            lines = days.setdefault(day_name(shift.on), {}).setdefault(shift.area, [])
            hours = hours_in_words(shift.start, shift.end)
            lines += [f"{hours} {shift.people:.12g}"] if shift.people else []
        return days

    @classmethod
    def from_dict(cls, said: Mapping[str, Any], file: str, basis: str) -> "Roster":
        """Read what `as_dict` gave or a user wrote, or raise InputError with every problem."""
        shifts: list[RosterShift] = []
        causes = []
        for name, areas in said.items():
            if not (days := days_named(name)):
                causes.append(f"{quoted(name)} is not '{EVERY_DAY}', a weekday or a date")
            elif not isinstance(areas, Mapping):
                causes.append(f"{quoted(name)} must be a [heading] with a line for each area")
            else:
                for area, lines in areas.items():
                    for line in (lines if isinstance(lines, list) else [lines]) or ["0-24 0"]:
                        if stretch := _stretch_in(str(line)):
                            shifts += [RosterShift(area, *stretch, on) for on in days]
                        else:
                            where = f"{quoted(line)} for {quoted(area)} on {quoted(name)}"
                            causes.append(f'{where} is not hours and people, like "05:00-13:00 3"')
        if causes:
            raise InputError([Problem(file, f"the roster: {cause}") for cause in causes])
        return cls(tuple(shifts), basis)


def day_name(on: On) -> str:
    """Name a roster's day as its file does: every day, saturday or 2026-03-09."""
    return EVERY_DAY if on is None else WEEKDAYS[on] if isinstance(on, int) else on.isoformat()


def hours_in_words(start: int, end: int) -> str:
    """Write 22:00-06:00, and count on past 24:00 only where that would be misread."""
    overnight = start < DAY_MINUTES < end < start + DAY_MINUTES
    times = start, end - DAY_MINUTES if overnight else end
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in times)


def _stretch_in(line: str) -> _Stretch | None:
    if not (found := _SHIFT.fullmatch(" ".join(line.split()))):
        return None
    start, end = (60 * int(found[at]) + int(found[at + 1] or 0) for at in (1, 3))
    end += DAY_MINUTES if end <= start else 0
    people = float(found[5])
    return (start, end, people) if start < end <= LATEST_END and people <= MOST_PEOPLE else None


def _joined(stretches: list[_Stretch], merge: Callable[[list[float]], float]) -> list[_Stretch]:
    """Return stretches that do not overlap, with equal neighbours joined and none that is empty."""
    joined: list[_Stretch] = []
    waiting, present = sorted(stretches, reverse=True), list[_Stretch]()
    for start, end in pairwise(sorted({edge for one in stretches for edge in one[:2]})):
        while waiting and waiting[-1][0] <= start:
            present.append(waiting.pop())
        present = [one for one in present if one[1] > start]
        people = float(f"{merge([0.0, *(one[2] for one in present)]):.12g}")
        if joined and joined[-1][1:] == (start, people):
            start = joined.pop()[0]
        if people:
            joined.append((start, end, people))
    return joined


def _folded(stretches: list[_Stretch], opens: int) -> list[_Stretch]:
    """Lay all dates' stretches over the 24 hours from a minute of the day."""
    pieces = [
        (max(start - later, opens), min(end - later, opens + DAY_MINUTES), people)
        for start, end, people in stretches
        for later in range((start - opens) // DAY_MINUTES * DAY_MINUTES, end - opens, DAY_MINUTES)
    ]
    return _joined(pieces, max) or [(0, DAY_MINUTES, 0.0)]


def _tidied(shifts: Iterable[RosterShift]) -> tuple[RosterShift, ...]:
    worked: dict[On, dict[str, list[_Stretch]]] = defaultdict(lambda: defaultdict(list))
    for area, start, end, people, on in shifts:
        worked[on][area].append((start, end, people))
    days = {on: list(_tidied_day(areas)) for on, areas in worked.items()}
    if days.get(0) and all(days.get(weekday) == days[0] for weekday in range(7)):
        days = {None: days[0]} | {on: its for on, its in days.items() if isinstance(on, date)}
    order = sorted(days, key=lambda on: (on is not None, isinstance(on, date), on))
    return tuple(shift._replace(on=on) for on in order for shift in days[on])


def _tidied_day(areas: Mapping[str, list[_Stretch]]) -> Iterator[RosterShift]:
    joined = {area: _joined(areas[area], sum) for area in sorted(areas)}
    closed = [] if any(joined.values()) else [(0, DAY_MINUTES, 0.0)]
    return (RosterShift(area, *one) for area, its in joined.items() for one in its or closed)

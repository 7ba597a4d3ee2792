"""Read an IATA SSIM schedule (chapter 7) as a table with a row for each leg on each date.

A record has 200 characters, and its first says what it is: 1 the header, 2 a carrier, 3 a leg,
4 more about the leg above, 5 the end of a carrier, and 0 filler.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache, partial
from itertools import chain
from sys import intern
from typing import NamedTuple

from tbp.data import limits
from tbp.data.files.encoding import encoding_of
from tbp.data.files.sources import File
from tbp_core.day import InputError, Problem, quoted

HEADINGS = {
    "flight": "flight",
    "date": "date",
    "origin": "origin",
    "departure_scheduled": "departure (local)",
    "destination": "destination",
    "arrival_scheduled": "arrival (local)",
    "aircraft": "aircraft type",
    "service": "service type",
    "departure_terminal": "departure terminal",
    "arrival_terminal": "arrival terminal",
    "codeshare": "codeshare",
    "main_flight": "operating flight",
    "line": "SSIM line",
}
"""These are the table's columns, each under the role that it has in an import."""
RECORD_LENGTH = 200
OPEN_DAYS = 366
"""A period with no end, or with one that is twice as far off, runs for so many days."""
MOST_PROBLEMS = 20

_DAY_MINUTES = 24 * 60
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
_DESIGNATOR = re.compile(r"(\w\w[A-Z]?) *(\d{1,4})([A-Z]?)")


class Carrier(NamedTuple):
    """A carrier's record says how to read its legs. Its dates are ordinals, or None if open."""

    in_utc: bool
    first: int | None
    last: int | None
    written: int | None


@dataclass(slots=True)
class Leg:
    """A leg is one record. Its times are local minutes from the midnight of each of its `dates`."""

    line: int
    flight: str
    origin: str
    leaves: int
    destination: str
    comes: int
    aircraft: str
    service: str
    terminals: tuple[str, str]
    dates: list[range]
    codeshare: bool
    operator: str = ""

    @property
    def nights(self) -> int:
        """Count the days from the local date on which it leaves to that on which it comes."""
        return self.comes // _DAY_MINUTES - self.leaves // _DAY_MINUTES

    def row(self, day: int) -> list[str]:
        midnight = (day - self.leaves // _DAY_MINUTES) * _DAY_MINUTES
        leaves, comes = _clock(midnight + self.leaves), _clock(midnight + self.comes)
        return [
            *(self.flight, leaves[:10], self.origin, leaves, self.destination, comes),
            *(self.aircraft, self.service, *self.terminals),
            *("yes" if self.codeshare else "no", self.operator, str(self.line)),
        ]


@dataclass(frozen=True, eq=False)
class DatedLegs:
    """These are a schedule's legs by the local date on which they leave. A call yields the rows."""

    by_date: dict[int, list[Leg]]

    def __call__(self) -> Iterator[list[str]]:
        yield list(HEADINGS.values())
        for day in sorted(self.by_date):
            for leg in self.by_date[day]:
                yield leg.row(day)


def read_ssim(file: File) -> DatedLegs:
    """Return a file's legs, or raise InputError with the lines that cannot be read."""
    legs, problems = list[Leg](), list[Problem]()
    carrier, first_leg, last_leg = None, "", ""
    for line, record in enumerate(_records(file), 1):
        try:
            if record[0] == "3":
                if carrier is None:
                    raise ValueError("is a leg with no carrier's record (type 2) above it")
                first_leg = record if record[11:13] == "01" else first_leg
                legs.append(_leg(line, record, carrier, _days_after(record, first_leg)))
                last_leg = record
                limits.check_count(file.name, len(legs), limits.ROWS, "legs")
            elif record[0] == "4":
                # Data element 050 names the flight that really operates.
                if record[30:33] == "050" and record[1:13] == last_leg[1:13]:
                    legs[-1].codeshare, legs[-1].operator = True, _flight(record[39:47])
            elif record[0] == "2":
                carrier = _carrier(record)
            elif record[0] not in "015" and record.strip("\x1a "):
                raise ValueError(f"begins with {quoted(record[:12])}, which is no SSIM record")
        except InputError:
            raise
        except ValueError as error:
            problems.append(Problem(file.name, str(error), line))
            if carrier is None or len(problems) == MOST_PROBLEMS:
                break
    if problems or not legs:
        raise InputError(problems or [Problem(file.name, "is an SSIM schedule with no flights")])
    dated = sum(len(dates) for leg in legs for dates in leg.dates)
    limits.check_count(file.name, dated, limits.CELLS, "flights on all its dates")
    _find_operators(legs)
    by_date = defaultdict(list)
    for leg in legs:
        for day in chain.from_iterable(leg.dates):
            by_date[day + leg.leaves // _DAY_MINUTES].append(leg)
    return DatedLegs(dict(by_date))


def _records(file: File) -> Iterator[str]:
    """Yield the records at full length. A file may have no line ends, or no trailing spaces."""
    with file.open() as stream:
        encoding = encoding_of(stream.read(4))
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "replace")
        was_cut = False
        for piece in iter(partial(text.readline, RECORD_LENGTH), ""):
            overhang = was_cut and piece.endswith("\n") and not piece.startswith("3 ")
            if not overhang:
                yield piece.rstrip("\n").ljust(RECORD_LENGTH)
            was_cut = not piece.endswith("\n")


def _find_operators(legs: list[Leg]) -> None:
    """Give a codeshare that names no operator the only other flight of its route and times."""

    def route(leg: Leg) -> tuple[str, str, int, int]:
        return leg.origin, leg.destination, leg.leaves % _DAY_MINUTES, leg.comes % _DAY_MINUTES

    operators = defaultdict(set)
    for leg in legs:
        if leg.operator or not leg.codeshare:
            operators[route(leg)].add(leg.operator or leg.flight)
    for leg in legs:
        if leg.codeshare and not leg.operator and len(found := operators[route(leg)]) == 1:
            (leg.operator,) = found


def _carrier(record: str) -> Carrier:
    if record[1] not in "UL":
        raise ValueError(f"the time mode is {quoted(record[1])}, and must be U (UTC) or L (local)")
    dates = (record[at : at + 7] for at in (14, 21, 28))
    return Carrier(record[1] == "U", *(_date(text) if text.strip() else None for text in dates))


def _leg(line: int, record: str, carrier: Carrier, later: int) -> Leg:
    if not record[54:75].strip():
        raise ValueError("is cut off before the leg's arrival")
    # Bags move with the aircraft, so the passengers' times only stand in for missing ones.
    leaves = _minutes(record[43:47].strip() or record[39:43])
    comes = _minutes(record[57:61].strip() or record[61:65])
    origin_offset, destination_offset = _offset(record[47:52]), _offset(record[65:70])
    if carrier.in_utc:
        leaves, comes = leaves + origin_offset, comes + destination_offset
    # Many files leave the date variation empty, but no leg lasts a whole day.
    shift = destination_offset - origin_offset
    comes = leaves + shift + (comes - leaves - shift) % _DAY_MINUTES
    return Leg(
        line,
        _flight(record[2:9] + record[1]),
        _station(record[36:39]),
        leaves + later * _DAY_MINUTES,
        _station(record[54:57]),
        comes + later * _DAY_MINUTES,
        intern(record[72:75].strip()),
        record[13].strip(),
        (intern(record[52:54].strip()), intern(record[70:72].strip())),
        _dates(record[14:36], carrier),
        codeshare=record[148] in "LZ",
    )


def _days_after(record: str, first_leg: str) -> int:
    """Return the days by which a later leg of a flight is to be moved.

    Each leg should have its own period and weekdays. Some systems repeat the first leg's, and
    leave it to the date variation to say that this one goes a day later.
    """
    if record[1:11] != first_leg[1:11] or record[14:36] != first_leg[14:36]:
        return 0
    own, first = (-1 if r[192] == "A" else int(r[192].strip() or 0) for r in (record, first_leg))
    return own - first


@lru_cache(maxsize=50_000)
def _dates(period: str, carrier: Carrier) -> list[range]:
    """Return each weekday's dates from a period, the days of operation and the frequency rate."""
    weekdays, rate = period[14:21], period[21]
    if not re.fullmatch(r"[1-7 0.]*[1-7][1-7 0.]*", weekdays):
        raise ValueError(f"{quoted(weekdays)} is not days of operation like '1 3 5  '")
    if rate not in " 1234":
        raise ValueError(f"the frequency rate is {quoted(rate)}; it is 2 for every other week")
    first, last = _date(period[:7]) or carrier.first or carrier.written, _date(period[7:14])
    if first is None:
        raise ValueError("the period has no start, and neither has the carrier's record")
    known_from = max(first, carrier.first or 0, carrier.written or 0)
    if last is None and carrier.last:
        last = max(first, carrier.last)
    if last is None or last > known_from + 2 * OPEN_DAYS:
        last = known_from + OPEN_DAYS
    if last < first:
        raise ValueError(f"the period ends on {period[7:14]}, before it starts on {period[:7]}")
    # Day 1 of the ordinals is a Monday, as day 1 of the week is.
    starts = (first + (int(day) - first) % 7 for day in sorted(set(weekdays) - set(" 0.")))
    return [range(start, last + 1, 7 * int(rate.strip() or 1)) for start in starts]


def _date(text: str) -> int | None:
    if text.upper().startswith("00XXX"):
        return None
    try:
        month = _MONTHS.split().index(text[2:5].upper()) + 1
        return date(2000 + int(text[5:]), month, int(text[:2])).toordinal()
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a date like 29MAR26") from None


@lru_cache(maxsize=2000)
def _minutes(text: str) -> int:
    if not re.fullmatch(r"(?:[01]\d|2[0-3])[0-5]\d|2400", text):
        raise ValueError(f"{quoted(text)} is not a time like 0735")
    return 60 * int(text[:2]) + int(text[2:])


@lru_cache(maxsize=200)
def _offset(text: str) -> int:
    if not re.fullmatch(r"[+-][01]\d[0-5]\d", text):
        raise ValueError(f"{quoted(text)} is not a variation from UTC like +0100")
    return _minutes(text[1:]) * (1 if text[0] == "+" else -1)


@lru_cache(maxsize=50_000)
def _flight(text: str) -> str:
    if not (found := _DESIGNATOR.fullmatch(text.strip())):
        raise ValueError(f"{quoted(text.strip())} is not an airline and a flight number")
    return f"{found[1]}{int(found[2])}{found[3]}"


@lru_cache(maxsize=20_000)
def _station(text: str) -> str:
    if not text.isalnum():
        raise ValueError(f"{quoted(text)} is not an airport's code")
    return text


@lru_cache(maxsize=10_000)
def _clock(minutes: int) -> str:
    day, minute = divmod(minutes, _DAY_MINUTES)
    return f"{date.fromordinal(day)} {minute // 60:02}:{minute % 60:02}"

"""Dates and times as people write them. What a file leaves open is decided once for all of it."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from tbp_core.day.problems import Problem, quoted

DateOrder = Literal["day-first", "month-first"]
DATE_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")
ORDER_QUESTION = "say whether dates are day-first or month-first"

NEARBY_DAYS = 7
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = (
    r"(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?\s*(?:(?P<half>[AP])\.?M\.?)?"
    r"\s*(?P<offset>Z|UTC|[+-]\d\d(?::?[0-5]\d)?)?"
)
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}",
    r"(?P<first>\d\d?)/(?P<second>\d\d?)/" + _YEAR,
    r"(?P<first>\d\d?)-(?P<second>\d\d?)-(?P<year>\d{4})",
    rf"(?P<day>\d\d?)[ -]?(?P<month>[a-z]{{3,9}})\.?[ -]?{_YEAR}",
    r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)
_PATTERNS = [re.compile(rf"{day}(?:T|,?\s+){_CLOCK}", re.IGNORECASE | re.ASCII) for day in _DATES]
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?", re.ASCII)


class Stamp(NamedTuple):
    day_first: date | None
    month_first: date | None
    seconds: int
    offset: int | None
    """Minutes east of UTC."""
    has_half: bool


class Cell(NamedTuple):
    """Where a text stood."""

    file: str
    row: int
    column: str


@dataclass(frozen=True)
class TimeReader:
    """Turns texts into local times without a zone, on one offset throughout."""

    order: DateOrder = "day-first"
    offset: int | None = None

    def read(self, text: str) -> datetime:
        """Raises ValueError with the cause."""
        stamp = _stamp(text)
        day = stamp.day_first if self.order == "day-first" else stamp.month_first
        if day is None:
            raise ValueError(f"{quoted(text)} is no date if read {self.order}, as the others are")
        shift = 0 if stamp.offset is None or self.offset is None else self.offset - stamp.offset
        return datetime(day.year, day.month, day.day) + timedelta(0, stamp.seconds + 60 * shift)


def decide_time_reader(
    texts: dict[str, Cell], order: DateOrder | None, errors: list[Problem], warnings: list[Problem]
) -> TimeReader:
    """From every time of a day, with where it first stood. The first table's offset is local."""
    stamps = {}
    for text in texts:
        with suppress(ValueError):  # reported when its cell is read
            stamps[text] = _stamp(text)

    def at(text: str, cause: str) -> Problem:
        cell = texts[text]
        return Problem(cell.file, f"{quoted(text)} {cause}", cell.row, cell.column)

    open_ = [text for text, stamp in stamps.items() if stamp.day_first != stamp.month_first]
    if open_ and (order := order or _evident_order(stamps.values())) is None:
        stamp = stamps[open_[0]]
        readings = f"{stamp.day_first:%d %B} or {stamp.month_first:%d %B}"
        if stamp.has_half:
            order = "month-first"
            warnings.append(
                at(open_[0], f"could be {readings}; with AM and PM, it is read as a US date")
            )
        else:
            errors.append(at(open_[0], f"could be {readings}; {ORDER_QUESTION}"))

    zoned = {text: stamp.offset for text, stamp in stamps.items() if stamp.offset is not None}
    if not zoned:
        return TimeReader(order or "day-first")
    first = next(iter(zoned))
    own = Counter(offset for text, offset in zoned.items() if texts[text].file == texts[first].file)
    local, others = own.most_common(1)[0][0], set(zoned.values())
    shown = f"UTC{'-' if local < 0 else '+'}{abs(local) // 60:02}:{abs(local) % 60:02}"
    bare = next((text for text in stamps if text not in zoned), None)
    if bare and (len(others) > 1 or local == 0):
        errors.append(at(bare, f"has no offset, while {quoted(first)} has; give one everywhere"))
    elif bare:
        warnings.append(at(bare, f"has no offset, and is taken to be {shown} like the others"))
    elif len(others) > 1:
        odd = next(text for text, offset in zoned.items() if offset != local)
        warnings.append(at(odd, f"has another offset; all times are shown in {shown}"))
    return TimeReader(order or "day-first", local)


def read_us_date(text: str) -> date | None:
    """A date with or without a time; month first where it could be either."""
    for stamp in (text, f"{text} 00:00"):
        with suppress(ValueError):
            return _stamp(stamp).month_first
    return None


def _evident_order(stamps: Iterable[Stamp]) -> DateOrder | None:
    """The reading under which more dates exist, or else under which they lie close together."""
    readings = zip(*{(stamp.day_first, stamp.month_first) for stamp in stamps}, strict=True)
    faults, spans = [], []
    for dates in readings:
        real = [day for day in dates if day]
        faults.append(len(dates) - len(real))
        spans.append((max(real) - min(real)).days if real else 0)
    if faults[0] != faults[1]:
        return DATE_ORDERS[faults[0] > faults[1]]
    if abs(spans[0] - spans[1]) > NEARBY_DAYS:
        return DATE_ORDERS[spans[0] > spans[1]]
    return "day-first" if faults[0] else None


@lru_cache(maxsize=200_000)
def _stamp(text: str) -> Stamp:
    if _SPREADSHEET_DAYS.fullmatch(text):
        days, seconds = divmod(round(86_400 * float(text.replace(",", "."))), 86_400)
        day = date(1899, 12, 30) + timedelta(days)
        return Stamp(day, day, seconds, None, False)
    spaced = " ".join(text.split())
    match = next(filter(None, (pattern.fullmatch(spaced) for pattern in _PATTERNS)), None)
    if match is None:
        raise ValueError(f"{quoted(text)} is not a date and time like 2026-03-09 08:04:00")
    parts = match.groupdict()
    hour, minute, second = (
        int(parts["h"]),
        int(parts["m"]),
        float((parts["s"] or "0").replace(",", ".")),
    )
    valid = minute < 60 and second < 60 and (hour, minute, second) <= (24, 0, 0)
    if parts["half"]:
        valid = valid and 1 <= hour <= 12
        hour = hour % 12 + (12 if parts["half"].upper() == "P" else 0)
    if "first" in parts:
        one, two = parts["first"], parts["second"]
        days_ = _date(parts["year"], two, one), _date(parts["year"], one, two)
    else:
        days_ = (only := _date(parts["year"], parts["month"], parts["day"])), only
    if not (valid and any(days_)):
        raise ValueError(f"{quoted(text)} is not a date and time that exists")
    seconds = 3600 * hour + 60 * minute + round(second)
    return Stamp(*days_, seconds, _offset(parts["offset"]), bool(parts["half"]))


@lru_cache(maxsize=1000)
def _date(year: str, month: str, day: str) -> date | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        found = date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
    except ValueError:
        return None
    return found if 1900 < found.year < 2200 else None


def _offset(text: str | None) -> int | None:
    if text is None or text[0] not in "+-":
        return None if text is None else 0
    digits = text[1:].replace(":", "")
    return (60 * int(digits[:2]) + int(digits[2:] or 0)) * (-1 if text[0] == "-" else 1)

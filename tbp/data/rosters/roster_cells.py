"""Read one cell of a roster as a time of day, a shift's hours, a day or a number."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from tbp.data.rosters.weekdays import days_named
from tbp.data.tables.date_rules import date_in_title
from tbp.data.tables.reshape import as_hour
from tbp.data.tables.spelling import says_nothing, time_or_none

_CLOCK = r"\d[\d:.h]*(?: ?[ap]\.?m\b\.?)?(?: ?\(?\+1\)?)?"
_SPAN = re.compile(
    rf"(?<![\w:./-])({_CLOCK}) ?(?:[-\u2013\u2014]|to|bis|à|a|tot) ?({_CLOCK})(?: ?(?:uhr|hrs))?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?(?: ?[^\W\d].*| ?/.*)?")
_NO_YEAR = re.compile(
    r"(?:[^\W\d]{2,10}\.?,? )?(?:(?P<dotted>\d\d?\. ?\d\d?)\.|(?P<slashed>\d\d?/\d\d?)"
    r"|(?P<named>\d\d?\.?[ -]?[^\W\d]{3,10}|[^\W\d]{3,10}\.? \d\d?))"
)
_LEAP_YEAR = 2024
_CLOSED = (
    "closed off x rest leave holiday vacation sick frei zu geschlossen urlaub krank fermé repos "
    "congé cerrado libre chiuso riposo gesloten vrij"
)


class Hours(NamedTuple):
    """These are a shift's start and end in minutes. A time alone has no end."""

    start: int
    end: int | None = None


@lru_cache(maxsize=10_000)
def minutes_in(text: str) -> int | None:
    """Read a time of day, with or without its date. A bare 8 is eight o'clock, and 0.5 noon."""
    text = re.sub(r"(?<=^0[.,]\d)(\d?)$", r"\g<1>00", re.sub(r"^(\d\d?)[.,]0$", r"\1", text))
    if text.isdigit() and len(text) < 3 and int(text) > 24:
        return None
    parsed = time_or_none(as_hour(text))
    return None if parsed is None or parsed.seconds is None else round(parsed.seconds / 60)


def spans_in(text: str) -> tuple[list[Hours], str]:
    """Find the hours in a text such as 'Early (05:00-13:00)', and return the rest too."""
    spans = []
    for found in () if is_dated(text) else _SPAN.finditer(text[:200]):
        start, end = minutes_in(found[1]), minutes_in(found[2])
        if start is None or end is None:
            return [], text
        spans.append(Hours(start, end + (end % 30 == 29)))  # 05:00-05:59 is a whole hour
    return spans, _SPAN.sub(" ", text).strip(" ,;:/&+()[]\n") if spans else text


@lru_cache(maxsize=10_000)
def hours_in(text: str) -> Hours | None:
    """Read a label that is a time or one span of time."""
    if len(spans := spans_in(text)[0]) == 1:
        return spans[0]
    return None if spans or (start := minutes_in(text)) is None else Hours(start)


@lru_cache(maxsize=10_000)
def is_clock(text: str) -> bool:
    """Say whether a text is a time or a span that could be no plain number."""
    is_plain = re.fullmatch(r"\d{1,2}|[1-9]\d\d+|\d+[.,]\d\d?", text)
    return not is_plain and not is_day(text) and hours_in(text) is not None


def is_dated(text: str) -> bool:
    """Say whether a text is a date, with or without a time."""
    return bool((parsed := time_or_none(text)) and parsed.dated)


def is_number(text: str) -> bool:
    """Say whether a text is a number, perhaps with its unit."""
    return bool(_NUMBER.fullmatch(text[:200]))


@lru_cache(maxsize=10_000)
def is_closed(text: str) -> bool:
    """Say whether a cell stands for nobody. N/A and TBD do not, as they leave it open."""
    return text.casefold() in _CLOSED.split() or (says_nothing(text) and not text.strip("-–—./ "))


@lru_cache(maxsize=10_000)
def is_day(text: str) -> bool:
    """Say whether a text names days: weekdays, or a date with or without its year."""
    text = with_year(text, _LEAP_YEAR)
    return bool(days_named(text) or days_named(text, "month-first"))


def with_year(text: str, year: int) -> str:
    """Complete a date such as 'Mon 9 Mar' or '09.03.', and leave any other text as it is."""
    if not (found := _NO_YEAR.fullmatch(text[:50])):
        return text
    mark = {"dotted": ".", "slashed": "/", "named": " "}[str(found.lastgroup)]
    whole = f"{found[str(found.lastgroup)]}{mark}{year}"
    return whole if time_or_none(whole) else text


def nearest_year(text: str, near: date) -> str:
    """Complete a date that has no year, so that it lies nearest to another."""

    def distance(whole: str) -> int:
        parsed = time_or_none(whole)
        days = filter(None, parsed[:2] if parsed else ())
        return min((abs((day - near).days) for day in days), default=1_000)

    return min((with_year(text, near.year + step) for step in (0, -1, 1)), key=distance)


def day_in_title(cells: list[str]) -> str:
    """Return the words of a title that name its day, as in 'Roster, Mon-Fri', or nothing."""
    if whole := [cell for cell in cells if is_day(cell)]:
        return whole[0] if len(cells) == 1 else date_in_title(cells)
    if dated := date_in_title(cells):
        is_of_a_period = re.search(r"(?i)week|woche|from|\bab\b|w/c|since", " ".join(cells))
        return "" if is_of_a_period else dated
    for cell in cells:
        words = re.sub(r"[_():]", " ", cell[:200]).split()
        for size in (3, 2, 1):
            parts = (" ".join(words[at : at + size]).strip(",") for at in range(len(words)))
            # Two or three letters may be any word, as 'do' and 'mar' are.
            if found := [p for p in parts if len(p) > 4 and days_named(p) and p[0].isalpha()]:
                return "" if any(map(str.isdigit, found[0])) else found[0]
    return ""

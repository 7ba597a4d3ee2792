"""Tell whether a list in a record holds rows (a date's flights) or details (a flight's routes)."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_MANY = 10
"""A flight has fewer than this of anything, on average."""

_TIME = re.compile(r"\d:\d\d|^1\d{9}(\d{3})?$|^/Date\(")
_TIME_KEY = re.compile(r"sched|time$|(^|[._])([sea]t[ad]|[sea][io]bt)$", re.I)
_FLIGHT = re.compile(r"[A-Z]{2,3} ?\d{1,4}[A-Z]?|([A-Z]\d|\d[A-Z]) ?\d{3,4}")
_FLIGHT_KEY = re.compile(r"(flight|flt|flug|vuelo|voo|vol)[._ ]?(n[a-z]*|id|iata|code)?$", re.I)
_DETAILS_KEY = re.compile(r"code.?share|marketing", re.I)


class RecordTraits(NamedTuple):
    """Traits say whether most of some records have a time and a flight, and count their fields."""

    timed: bool
    flight: bool
    fields: int


def traits_of(records: Sequence[dict[str, str]]) -> RecordTraits:
    """Sum up a sample of flat records."""
    timed = flights = 0
    for record in records:
        numbered = [(key, text[:40]) for key, text in record.items() if re.search(r"\d", text[:40])]
        timed += any(_TIME.search(text) or _TIME_KEY.search(key) for key, text in numbered)
        flights += any(
            _FLIGHT.fullmatch(t.split(",")[0]) or _FLIGHT_KEY.search(k) for k, t in numbered
        )
    half = len(records) / 2
    return RecordTraits(timed > half, flights > half, max(map(len, records), default=0))


def holds_the_rows(key: str, outer: RecordTraits, inner: RecordTraits, mean_length: float) -> bool:
    """Say whether a list's `inner` records are the rows, given the `outer` records' own fields."""
    many = mean_length > _MANY
    if _DETAILS_KEY.search(key):
        return False
    if outer.timed and outer.flight:
        return many and inner.timed and inner.flight and inner.fields > outer.fields
    if outer.timed:  # a snapshot, or a flight whose numbers are in a list
        wider = inner.fields > outer.fields
        return (inner.timed and (inner.flight or wider)) or (many and (inner.flight or wider))
    if inner.timed or inner.flight:
        return True
    return not outer.flight and (many or outer.fields <= 1)

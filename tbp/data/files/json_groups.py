"""Whether a list in a record holds rows (a date's flights) or details (a flight's routes)."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_MANY = 10
"""More than a flight has of anything, on average."""

_TIME = re.compile(r"\d:\d\d|^1\d{9}(\d{3})?$|^/Date\(")
_TIME_KEY = re.compile(r"sched|time$|(^|[._])([sea]t[ad]|[sea][io]bt)$", re.I)
_FLIGHT = re.compile(r"[A-Z]{2,3} ?\d{1,4}[A-Z]?|([A-Z]\d|\d[A-Z]) ?\d{3,4}")
_FLIGHT_KEY = re.compile(r"(flight|flt|flug|vuelo|voo|vol)[._ ]?(n[a-z]*|id|iata|code)?$", re.I)
_DETAILS_KEY = re.compile(r"code.?share|marketing", re.I)


class Traits(NamedTuple):
    """What most of some records have."""

    timed: bool
    flight: bool
    fields: int


def traits_of(records: Sequence[dict[str, str]]) -> Traits:
    timed = flights = 0
    for record in records:
        numbered = [(key, text[:40]) for key, text in record.items() if re.search(r"\d", text[:40])]
        timed += any(_TIME.search(text) or _TIME_KEY.search(key) for key, text in numbered)
        flights += any(
            _FLIGHT.fullmatch(t.split(",")[0]) or _FLIGHT_KEY.search(k) for k, t in numbered
        )
    half = len(records) / 2
    return Traits(timed > half, flights > half, max(map(len, records), default=0))


def holds_the_rows(key: str, outer: Traits, inner: Traits, mean_length: float) -> bool:
    """`outer` is of the records' own fields, without any of their lists of records."""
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

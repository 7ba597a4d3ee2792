"""Look up names as users spell them, and suggest the nearest where there is none."""

import re
from collections.abc import Iterable

from tbp_core.day.problems import quoted, suggestion

# Looking for a near match is slow, and after this many the cause is plain anyway.
MOST_SUGGESTIONS = 30

_FLIGHT = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])[\s-]*0*(\d{1,4}[A-Z]?)")


def flight_key(flight: str) -> str:
    """Return one spelling for a flight number, the same for 'LH 0400' and 'lh400'."""
    match = _FLIGHT.fullmatch(flight.upper())
    return match[1] + match[2] if match else flight


class NameLookup:
    """This holds the names of one column, against which references are resolved."""

    def __init__(self, names: Iterable[str], file: str, *, flights: bool = False) -> None:
        self._names = dict.fromkeys(name for name in names if name)
        self._file = file
        self._causes: dict[str, str] = {}
        self._by_key: dict[str, list[str]] = {}
        for name in self._names if flights else ():
            self._by_key.setdefault(flight_key(name), []).append(name)

    def resolve(self, name: str) -> str:
        """Return the name as its own table spells it, or raise ValueError with the cause."""
        if name in self._names or not name:
            return name
        same_flight = self._by_key.get(flight_key(name), [])
        if len(same_flight) == 1:
            return same_flight[0]
        if name not in self._causes:
            hint = suggestion(name, self._names) if len(self._causes) < MOST_SUGGESTIONS else ""
            self._causes[name] = f"{quoted(name)} is not in {self._file}{hint}"
        raise ValueError(self._causes[name])

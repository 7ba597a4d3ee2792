"""Search a day for anything that has a name."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tbp.analysis.airlines import airline_of
from tbp.data import plain_name
from tbp_core.day import Day, flight_key

KINDS = ("arrival", "departure", "airline", "stand", "trip", "container")


class SearchHit(NamedTuple):
    """This is a thing of the day that can be searched for, of one of KINDS."""

    kind: str
    name: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.name}"


def search_day(day: Day, text: str) -> tuple[list[SearchHit], list[SearchHit]]:
    """Return the exact matches, and else the partial ones. "stand:A20" names a kind too."""
    index = _index(day)
    kind, _, name = text.partition(":")
    if SearchHit(kind, name) in index:
        return [SearchHit(kind, name)], []
    text = name if kind in KINDS else text
    keys = {plain_name(text), plain_name(flight_key(text.strip().upper()))} - {""}
    same = [subject for subject, names in index.items() if keys & names]
    same = [subject for subject in same if subject.kind == kind] or same
    if same:
        return same, []
    return [], [s for s, names in index.items() if any(k in n for k in keys for n in names)]


@lru_cache(maxsize=4)
def _index(day: Day) -> dict[SearchHit, set[str]]:
    tables = day.tables
    names: tuple[Iterable[str], ...] = (
        tables["arrivals"]["flight"],
        tables["departures"]["flight"],
        [*airline_of(day, "departure"), *airline_of(day, "arrival")],
        tables["drive_times"]["stand"],
        tables["containers"]["trip"],
        tables["containers"]["container"],
    )
    return {
        SearchHit(kind, name): {plain_name(name), plain_name(flight_key(name) if flown else name)}
        for kind, own in zip(KINDS, names, strict=True)
        for flown in [kind in ("arrival", "departure")]
        for name in dict.fromkeys(own)
    }

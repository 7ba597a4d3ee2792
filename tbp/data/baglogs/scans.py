"""Give the rows of any bag log one form, whether each is a whole bag or a single scan."""

from collections.abc import Iterable, Mapping
from datetime import tzinfo

import numpy as np

from tbp.data.baglogs.codes import flight_in, meaning_of_code
from tbp.data.baglogs.rows import LogRows
from tbp.data.importers.merging import flight_names
from tbp.data.tables.spelling import DAY_SECONDS, DateOrder
from tbp_core.day import flight_key
from tbp_core.model import Floats

Columns = dict[str, np.ndarray]
KINDS = ("", "transfer", "local", "other")
YES, NO, UNKNOWN = 1, 0, -1
TIMES = ("at_area", "at_makeup", "at_loading")
SECOND_SCAN = 120.0
"""A bag that is seen at a line again within so many seconds has not gone in again."""
NEXT_DAY_SECONDS = 20 * 3600
"""A tag that goes in again so much later is another bag's, unless the first had missed."""


class Names:
    """This numbers the flights and places of all the logs of an import. Number 0 is none."""

    def __init__(self) -> None:
        self._numbers = {"": 0}

    @property
    def all(self) -> list[str]:
        return list(self._numbers)

    def numbered(self, names: Iterable[str]) -> np.ndarray:
        return np.array([self._numbers.setdefault(n, len(self._numbers)) for n in names], np.int32)


def scans_of(
    rows: LogRows,
    meanings: Mapping[str, list[str]],
    names: Names,
    order: DateOrder,
    zone: tzinfo | None,
) -> Columns:
    """Return the rows as columns. Times are seconds since 1970, and dates are days or NaN."""
    nothing = np.zeros(rows.count, np.int32)

    def named(role: str) -> np.ndarray:
        column = rows.names.get(role)
        return names.numbered(column.names)[column.numbers()] if column else nothing

    def meant(role: str, *meaning: str) -> np.ndarray:
        if role not in meanings:
            return nothing.astype(bool)
        return np.isin(meanings[role], meaning)[rows.names[role].numbers()]

    kinds = [meant("bag_type", kind) for kind in KINDS[1:]]
    found = {
        "tag": np.zeros(rows.count, np.int64) if rows.tags is None else rows.tags.numbers(),
        "row": rows.numbers,
        "kind": np.select(kinds, [1, 2, 3]).astype("i1"),
        "inbound": _flights(rows, "arrival_flight", "arrival_airline", names),
        "onward": _flights(rows, "departure_flight", "departure_airline", names),
        "flown": _flights(rows, "flown_flight", "departure_airline", names),
        "inbound_date": _dates(rows, "arrival_date", order),
        "onward_date": _dates(rows, "departure_date", order),
    }
    if "at_event" not in rows.times:
        at_area, at_makeup = (_times(rows, role, order, zone) for role in TIMES[:2])
        if "scan_date" in rows.times:
            at_makeup[at_makeup < at_area - 3600] += DAY_SECONDS
        timed = not np.isnan(at_area).all()
        return found | {
            "line": named("line"), "makeup": named("makeup"), "at_area": at_area,
            "at_makeup": at_makeup, "at_loading": _times(rows, "loaded", order, zone),
            "loaded": _loaded(rows, meanings, found["flown"]),
            "enters": ~np.isnan(at_area) | (not timed), "is_scan": nothing.astype(bool),
        }  # fmt: skip
    time, place = _times(rows, "at_event", order, zone), named("location")
    if "event" in rows.names:
        enters, sorts, loads, offloads = (
            meant("event", event) for event in ("entry", "makeup", "loaded", "offloaded")
        )
    else:
        enters, sorts, loads = _events_by_place(rows, found["tag"], time)
        offloads = nothing.astype(bool)
    loaded = np.select([loads, offloads], [YES, NO], UNKNOWN).astype("i1")
    return found | {
        "line": place * enters, "makeup": place * sorts, "at_area": np.where(enters, time, np.nan),
        "at_makeup": np.where(sorts, time, np.nan), "loaded": loaded,
        "at_loading": np.where(enters | sorts, np.nan, time),
        "enters": enters, "is_scan": ~nothing.astype(bool),
    }  # fmt: skip


def _events_by_place(rows: LogRows, tags: np.ndarray, time: Floats) -> tuple[np.ndarray, ...]:
    """Tell the scans of a log without events by their places' names, or else by their turn."""
    if (column := rows.names.get("location")) is None:
        return np.ones(rows.count, bool), np.zeros(rows.count, bool), np.zeros(rows.count, bool)
    meant = np.array([meaning_of_code("event", name) for name in column.names], object)
    turn = np.lexsort((time, tags))
    first = (np.diff(tags[turn], prepend=-1) != 0) | (np.diff(time[turn], prepend=0) > 6 * 3600)
    places = column.numbers()[turn]
    scans, firsts, lasts = (
        np.bincount(own, minlength=len(meant))
        for own in (places, places[first], places[np.roll(first, -1)])
    )
    by_turn = np.select([2 * firsts >= scans, 2 * lasts > scans], ["entry", "makeup"], "other")
    meant = np.where(meant == "", by_turn, meant)
    return tuple((meant == event)[column.numbers()] for event in ("entry", "makeup", "loaded"))


def _flights(rows: LogRows, role: str, airline_role: str, names: Names) -> np.ndarray:
    if (flights := rows.names.get(role)) is None:
        return np.zeros(rows.count, np.int32)
    numbers, cells, airlines = flights.numbers(), list(map(flight_in, flights.names)), [""]
    pairs = np.arange(len(cells))
    if column := rows.names.get(airline_role):
        airlines = list(column.names)
        joined = numbers.astype(np.int64) * len(airlines) + column.numbers()
        pairs, numbers = np.unique(joined, return_inverse=True)
    spelt = (
        flight_key(flight_names(cells[flight], airlines[airline])[0]).lstrip("0")
        for flight, airline in (divmod(pair, len(airlines)) for pair in pairs.tolist())
    )
    return names.numbered(list(spelt))[numbers]


def _dates(rows: LogRows, role: str, order: DateOrder) -> np.ndarray:
    if role not in rows.times:
        return np.full(rows.count, np.nan, np.float32)
    return (rows.times[role].midnights(order) / DAY_SECONDS).astype(np.float32)


def _times(rows: LogRows, role: str, order: DateOrder, zone: tzinfo | None) -> Floats:
    """Return a column's times. A time of day with no date at all stays under two days."""
    if (column := rows.times.get(role)) is None:
        return np.full(rows.count, np.nan)
    midnight = column.midnights(order)
    if "scan_date" in rows.times:
        midnight = np.where(np.isnan(midnight), rows.times["scan_date"].midnights(order), midnight)
    return column.in_zone(np.nan_to_num(midnight, copy=False) + column.clocks(), zone)


def _loaded(rows: LogRows, meanings: Mapping[str, list[str]], flown: np.ndarray) -> np.ndarray:
    """Say of each row whether its bag was loaded, by the first column that tells."""
    for role, says_yes in (("loaded", "yes"), ("missed", "no")):
        if role in meanings:
            meant = list(meanings[role])
            # Where only one answer is ever written, an empty cell is the other.
            if len(written := set(meant[1:]) & {"yes", "no"}) == 1:
                meant[0] = ({"yes", "no"} - written).pop()
            codes = [UNKNOWN if not one else YES if one == says_yes else NO for one in meant]
            return np.array(codes, "i1")[rows.names[role].numbers()]
    loaded = ~np.isnan(rows.times["loaded"].clocks()) if "loaded" in rows.times else flown > 0
    return loaded.astype("i1") if loaded.any() else np.full(rows.count, UNKNOWN, "i1")

"""Turn the cells of a bag log's columns into small numbers, a chunk of rows at a time."""

import re
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from datetime import date, timedelta, tzinfo
from hashlib import blake2b
from operator import itemgetter, methodcaller
from typing import Self

import numpy as np
import pandas as pd

from tbp.data.tables.cells import clean_text
from tbp.data.tables.spelling import DAY_SECONDS, DateOrder, says_nothing, time_or_none
from tbp_core.model import Flags, Floats

EPOCH = date(1970, 1, 1)
_NO_DAY, _UNREADABLE, _UNMARKED = 0, 1, -10_000
_TIME = np.dtype([("day", "i4"), ("seconds", "f4"), ("offset", "i2")])
_CLOCK = re.compile(r"([01]\d|2[0-3]):([0-5]\d):([0-5]\d)", re.ASCII)
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)[.,]\d+")
_SINCE_1970 = re.compile(r"1\d{9}(\d{3})?(\.\d+)?")
_MOST_CLOCKS = 400_000


class _Numbers(dict[str, int]):
    """This gives a number for a text, and works it out only the first time."""

    def __init__(self, number_of: Callable[[str], int]) -> None:
        self._number_of = number_of

    def __missing__(self, text: str) -> int:
        self[text] = self._number_of(text)
        return self[text]

    def of(self, texts: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self.__getitem__, texts), np.int32)


class GrowingArray:
    """This array is filled piece by piece. Many small pieces would hold on to twice the memory."""

    def __init__(self, expected: int) -> None:
        self._expected, self._size, self._array = expected, 0, np.zeros(0)

    def extend(self, piece: np.ndarray) -> None:
        if (end := self._size + len(piece)) > len(self._array):
            larger = np.empty(max(self._expected, 2 * end), piece.dtype)  # unused pages are free
            if self._size:
                larger[: self._size] = self.numbers()
            self._array = larger
        self._array[self._size : end], self._size = piece, end

    def numbers(self) -> np.ndarray:
        return self._array[: self._size]

    def only(self, rows: np.ndarray) -> Self:
        """Return the column of some of its rows."""
        part = copy(self)
        part._array, part._size = self.numbers()[rows], len(rows)
        return part


class NameColumn(GrowingArray):
    """This column numbers its distinct cells. Number 0 is the empty one."""

    def __init__(self, expected: int) -> None:
        super().__init__(expected)
        self.names: dict[str, int] = {"": 0}
        self._cells = _Numbers(self._number_of)

    def add(self, cells: Sequence[str]) -> None:
        self.extend(self._cells.of(cells))

    def _number_of(self, cell: str) -> int:
        name = "" if says_nothing(cell) else " ".join(clean_text(cell).split())
        return self.names.setdefault(name, len(self.names))


class TagColumn(GrowingArray):
    """This column has a number for each tag, and 0 where there is none. It stays in memory."""

    def add(self, cells: Sequence[str]) -> None:
        try:
            self.extend(np.fromiter(map(int, cells), np.int64))
        except (ValueError, OverflowError):
            self.extend(np.fromiter(map(_tag_number, cells), np.int64))


def _tag_number(cell: str) -> int:
    text = cell.strip().lstrip("'").removesuffix(".0")
    if text.isdecimal() and len(text) < 19:
        return int(text)
    # 7.0E+8 is what a spreadsheet leaves of a tag, and is shared by many.
    if "E+" in text or not any(map(str.isdigit, text)):
        return 0
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=7).digest())


class TimeColumn(GrowingArray):
    """This column holds times. Millions of them share a few dates and 86,400 times of day."""

    def __init__(self, expected: int) -> None:
        super().__init__(expected)
        self._days: dict[tuple[date | None, date | None] | None, int] = {(None, None): 0, None: 1}
        self._heads, self._tails = _Numbers(self._day_of), _Numbers(self._clock_of)
        self._clocks = np.zeros(1000, _TIME)

    def add(self, cells: Sequence[str]) -> None:
        if _SINCE_1970.fullmatch(next(filter(None, cells), "").strip()):
            self._add_since_1970(cells)
            return
        if _FRACTION.search(" ".join(cells[:: len(cells) // 10 + 1])):
            cells = [_FRACTION.sub("", text) for text in cells]
        if len(self._tails) > _MOST_CLOCKS:
            self._tails.clear()
        heads, tails = _dates_and_clocks(cells)
        day, places = self._heads.of(heads), self._tails.of(tails)
        times = self._clocks[places]
        times["day"] = np.where((times["day"] == _UNREADABLE) | (day == _NO_DAY), times["day"], day)
        self.extend(times)

    @property
    def unreadable(self) -> Flags:
        return np.asarray(self.numbers()["day"] == _UNREADABLE)

    def dates(self, order: DateOrder) -> list[date | None]:
        """List the distinct dates as read in one order, with None for each that cannot be."""
        return [both[order != "day-first"] for both in self._days if both and any(both)]

    def midnights(self, order: DateOrder) -> Floats:
        """Return each cell's date in seconds since 1970, and NaN where it has none."""
        days = (both and both[order != "day-first"] for both in self._days)
        numbers = [(day - EPOCH).days * DAY_SECONDS if day else np.nan for day in days]
        return np.array(numbers, float)[self.numbers()["day"]]

    def clocks(self) -> Floats:
        """Return each cell's seconds since midnight, and NaN where it has none."""
        return np.where(self.unreadable, np.nan, self.numbers()["seconds"].astype(float))

    def in_zone(self, seconds: Floats, zone: tzinfo | None) -> Floats:
        """Turn the times that are marked with their zone into the airport's, if that is known."""
        offset = self.numbers()["offset"]
        if zone and (marked := (offset != _UNMARKED) & (seconds > 2 * DAY_SECONDS)).any():
            utc = pd.to_datetime(seconds[marked] - 60.0 * offset[marked], unit="s", utc=True)
            local = utc.tz_convert(zone).tz_localize(None)
            seconds[marked] = local.to_numpy("datetime64[s]").astype(float)
        return seconds

    def _number(self, day_first: date | None, month_first: date | None) -> int:
        return self._days.setdefault((day_first, month_first), len(self._days))

    def _day_of(self, head: str) -> int:
        read = time_or_none(text := clean_text(head).rstrip("T ,:-_"))
        if read and read.dated:
            return self._number(read.day_first, read.month_first)
        return _NO_DAY if says_nothing(text) else _UNREADABLE

    def _clock_of(self, tail: str) -> int:
        """Read what follows the date, and return its place in `_clocks`."""
        if (at := len(self._tails)) == len(self._clocks):
            self._clocks = np.resize(self._clocks, 2 * at)
        self._clocks[at] = self._read_clock(tail)
        return at

    def _read_clock(self, tail: str) -> tuple[int, float, int]:
        if plain := _CLOCK.fullmatch(tail):
            return _NO_DAY, 3600 * int(plain[1]) + 60 * int(plain[2]) + int(plain[3]), _UNMARKED
        if says_nothing(tail):
            return _NO_DAY, np.nan, _UNMARKED
        if (read := time_or_none(clean_text(tail))) is None:
            return _UNREADABLE, np.nan, _UNMARKED
        seconds = np.nan if read.seconds is None else read.seconds
        offset = _UNMARKED if read.offset is None else read.offset
        return self._number(read.day_first, read.month_first), seconds, offset

    def _add_since_1970(self, cells: Sequence[str]) -> None:
        numbers = pd.to_numeric(pd.Series(cells, dtype=object), errors="coerce").to_numpy(float)
        numbers = np.where(numbers > 1e11, numbers / 1000, numbers)
        known, times = (numbers > 1e9) & (numbers < 4e9), np.zeros(len(cells), _TIME)
        days, codes = np.unique(numbers[known] // DAY_SECONDS, return_inverse=True)
        dates = [EPOCH + timedelta(day) for day in days]
        times["day"][known] = np.array([self._number(on, on) for on in dates], int)[codes]
        times["seconds"] = np.where(known, numbers % DAY_SECONDS, np.nan)
        for at in np.flatnonzero(~known).tolist():
            empty = says_nothing(cells[at]) or cells[at] == "0"
            times["day"][at] = _NO_DAY if empty else _UNREADABLE
        self.extend(times)


def _dates_and_clocks(cells: Sequence[str]) -> tuple[Iterable[str], Iterable[str]]:
    """Cut each cell where its time of day begins. One that cannot be cut is all second half."""
    first = next(filter(None, cells), "")
    colon, cut = first.find(":"), _start_of_clock(first)
    # A system writes every time alike, and then one cut does for all.
    alike = set(map(methodcaller("find", ":"), filter(None, cells))) == {colon}
    if alike and colon - cut == 2 and len(set(map(len, cells)) - {0}) == 1:
        return map(itemgetter(slice(cut)), cells), map(itemgetter(slice(cut, None)), cells)
    if alike and colon < 0 and max(map(len, cells)) < 14:
        return [""] * len(cells), cells
    cuts = list(map(_start_of_clock, cells))
    return (
        [text[:cut] for text, cut in zip(cells, cuts, strict=True)],
        [text[cut:] for text, cut in zip(cells, cuts, strict=True)],
    )


def _start_of_clock(text: str) -> int:
    if (colon := text.find(":")) > 1:
        return colon - 2 if text[colon - 2].isdigit() else colon - 1
    return 8 if len(text) in (14, 15) and text[:8].isdigit() else 0

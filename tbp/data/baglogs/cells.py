"""Turn the cells of a bag log's columns into small numbers, a chunk of rows at a time."""

import re
from collections.abc import Sequence
from datetime import date, timedelta, tzinfo

import numpy as np
import pandas as pd

from tbp.data.tables.cells import clean_text
from tbp.data.tables.spelling import DAY_SECONDS, DateOrder, says_nothing, time_or_none
from tbp_core.model import Flags, Floats

EPOCH = date(1970, 1, 1)
_NO_DAY, _UNREADABLE, _UNMARKED = 0, 1, -10_000
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)[.,]\d+")
_SINCE_1970 = re.compile(r"1\d{9}(\d{3})?(\.\d+)?")
_MOST_CLOCKS = 400_000


class NameColumn:
    """This column numbers its distinct cells. Number 0 is the empty one."""

    def __init__(self) -> None:
        self._numbers, self._chunks = {"": 0}, list[np.ndarray]()

    @property
    def names(self) -> list[str]:
        return list(self._numbers)

    def add(self, cells: Sequence[str]) -> None:
        codes, distinct = pd.factorize(np.array(cells, object))
        texts = (
            "" if says_nothing(text) else " ".join(clean_text(text).split()) for text in distinct
        )
        numbers = [self._numbers.setdefault(text, len(self._numbers)) for text in texts]
        self._chunks.append(np.array(numbers, np.int32)[codes])

    def numbers(self) -> np.ndarray:
        self._chunks[:] = [np.concatenate(self._chunks)]
        return self._chunks[0]


def tag_numbers(cells: Sequence[str]) -> np.ndarray:
    """Replace tags by numbers that only tell them apart, and 0 where there is none."""
    codes, distinct = pd.factorize(np.array(cells, object))
    texts = (text.strip().lstrip("0'").removesuffix(".0") for text in distinct)
    # 7.0E+8 is what a spreadsheet leaves of a tag, and is shared by many.
    numbers = [
        hash(text) if text.isdigit() or not (says_nothing(text) or _is_no_tag(text)) else 0
        for text in texts
    ]
    return np.array(numbers, np.int64)[codes]


def _is_no_tag(text: str) -> bool:
    return "E+" in text or not any(map(str.isdigit, text))


class TimeColumn:
    """This column holds times. Millions of them share a few dates and 86,400 times of day."""

    def __init__(self) -> None:
        self._days: dict[tuple[date | None, date | None] | None, int] = {(None, None): 0, None: 1}
        self._heads: dict[str, int] = {}
        self._clocks: dict[str, tuple[int, float, int]] = {}
        self._chunks: list[tuple[np.ndarray, ...]] = []

    def add(self, cells: Sequence[str]) -> None:
        if _SINCE_1970.fullmatch(next(filter(None, cells), "").strip()):
            self._add_since_1970(cells)
            return
        if len(shorter := _FRACTION.sub("", "\0".join(cells)).split("\0")) == len(cells):
            cells = shorter
        cuts = list(map(_start_of_clock, cells))
        heads = pd.factorize(np.array([t[:c] for t, c in zip(cells, cuts, strict=True)], object))
        tails = pd.factorize(np.array([t[c:] for t, c in zip(cells, cuts, strict=True)], object))
        if len(self._clocks) > _MOST_CLOCKS:
            self._clocks.clear()
        day = np.array(list(map(self._day_of, heads[1])), np.int32)[heads[0]]
        own_day, seconds, offset = np.array(list(map(self._clock_of, tails[1])))[tails[0]].T
        day = np.where((own_day == _UNREADABLE) | (day == _NO_DAY), own_day, day)
        self._keep(day, seconds, offset)

    @property
    def unreadable(self) -> Flags:
        return self._arrays()[0] == _UNREADABLE

    @property
    def has_clocks(self) -> bool:
        return bool(np.nanmax(self._arrays()[1], initial=0) > 0)

    def dates(self, order: DateOrder) -> list[date | None]:
        """List the distinct dates as read in one order, with None for each that cannot be."""
        return [both[order != "day-first"] for both in self._days if both and any(both)]

    def midnights(self, order: DateOrder) -> Floats:
        """Return each cell's date in seconds since 1970, and NaN where it has none."""
        days = (both and both[order != "day-first"] for both in self._days)
        numbers = [(day - EPOCH).days * DAY_SECONDS if day else np.nan for day in days]
        return np.array(numbers, float)[self._arrays()[0]]

    def clocks(self) -> Floats:
        """Return each cell's seconds since midnight, and NaN where it has none."""
        return np.where(self.unreadable, np.nan, self._arrays()[1].astype(float))

    def in_zone(self, seconds: Floats, zone: tzinfo | None) -> Floats:
        """Turn the times that are marked with their zone into the airport's, if that is known."""
        offset = self._arrays()[2]
        if zone and (marked := (offset != _UNMARKED) & ~np.isnan(seconds)).any():
            utc = pd.to_datetime(seconds[marked] - 60.0 * offset[marked], unit="s", utc=True)
            local = utc.tz_convert(zone).tz_localize(None)
            seconds[marked] = local.to_numpy("datetime64[s]").astype(float)
        return seconds

    def _keep(self, day: np.ndarray, seconds: np.ndarray, offset: np.ndarray) -> None:
        self._chunks.append((day.astype("i4"), seconds.astype("f4"), offset.astype("i2")))

    def _arrays(self) -> tuple[np.ndarray, ...]:
        if len(self._chunks) > 1:
            self._chunks[:] = [tuple(map(np.concatenate, zip(*self._chunks, strict=True)))]
        return self._chunks[0]

    def _number(self, day_first: date | None, month_first: date | None) -> int:
        return self._days.setdefault((day_first, month_first), len(self._days))

    def _day_of(self, head: str) -> int:
        if head not in self._heads:
            read = time_or_none(text := clean_text(head).rstrip("T ,:-_"))
            day = self._number(read.day_first, read.month_first) if read and read.dated else None
            self._heads[head] = day or (_NO_DAY if says_nothing(text) else _UNREADABLE)
        return self._heads[head]

    def _clock_of(self, tail: str) -> tuple[int, float, int]:
        if (known := self._clocks.get(tail)) is None:
            known = self._clocks[tail] = self._read_clock(tail)
        return known

    def _read_clock(self, tail: str) -> tuple[int, float, int]:
        if len(tail) == 8 and (plain := re.fullmatch(r"([01]\d|2[0-3]):([0-5]\d):([0-5]\d)", tail)):
            hour, minute, second = map(int, plain.groups())
            return _NO_DAY, 3600 * hour + 60 * minute + second, _UNMARKED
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
        known = (numbers > 1e9) & (numbers < 4e9)
        days, seconds = np.divmod(np.where(known, numbers, 0), DAY_SECONDS)
        distinct, codes = np.unique(days[known], return_inverse=True)
        day = np.full(len(cells), _NO_DAY)
        day[known] = np.array([self._number(*[EPOCH + timedelta(n)] * 2) for n in distinct])[codes]
        for at in np.flatnonzero(~known).tolist():
            day[at] = _NO_DAY if says_nothing(cells[at]) or cells[at] == "0" else _UNREADABLE
        self._keep(day, np.where(known, seconds, np.nan), np.zeros(len(cells)))


def _start_of_clock(text: str) -> int:
    """Return where the time of day begins, or 0 if the text cannot be cut in two."""
    if (colon := text.find(":")) > 1:
        return colon - 2 if text[colon - 2].isdigit() else colon - 1
    return 8 if len(text) in (14, 15) and text[:8].isdigit() else 0

"""Date a table's times of day: from a date column, from the row's other times, or from the day."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby

import pandas as pd

from tbp.data.tables.cells import clean_text
from tbp.data.tables.checks import FLIGHTS_OF
from tbp.data.tables.date_rules import (
    DAY,
    HOUR,
    MOST_EARLY,
    MOST_NOTICE,
    date_in_title,
    first_from,
    passing_of_midnight,
)
from tbp.data.tables.grid import plain_name
from tbp.data.tables.parsing import Texts
from tbp.data.tables.row_kinds import DATE, date_line
from tbp.data.tables.spelling import ParsedTime, says_nothing, time_or_none
from tbp.data.tables.times import TimeReader
from tbp_core.day import FIELD_ALIASES, Problem, counted, flight_key, quoted

Dates = list[datetime | None]

_FIRST_COLUMNS = ("scheduled", "start", "seen_at", "time")
_NEWS_COLUMNS = ("seen_at", "time")
_DATE_NAMES = {
    f"{word}date" for word in ("", "flight", "arrival", "departure", "operating", "shift", "op")
} | {"day", "datum", "fecha", "data", "dateofflight", "日付", "日期"}
_NO_TIME = re.compile(r"cancell?ed|cnl|cxl|cnx|cncl|canx|diverted|div", re.IGNORECASE)


@dataclass
class TimeColumns:
    """These are a table's columns of times before parsing, when dates can still be added."""

    texts: Texts
    cells: dict[str, list[str]] = field(default_factory=dict)
    """They go by column, with empty cells for whatever is not meant as a time."""
    clocks: dict[str, ParsedTime] = field(default_factory=dict)
    """These texts are a time of day alone."""
    dates: dict[str, list[str]] = field(default_factory=dict)
    """These cells of date columns go by the time column that they date, or by '' for the row."""
    title_date: str = ""

    @classmethod
    def of(cls, texts: Texts, errors: list[Problem]) -> "TimeColumns":
        table = cls(texts)
        for column in texts.table.columns:
            if column.kind == "time" and column.name in texts.columns:
                if column.may_be_empty or column.optional:
                    _empty_placeholders(texts, column.name)
                table.cells[column.name] = texts.columns[column.name]
        if texts.table.name == "updates" and texts.columns.keys() >= {"field", "value"}:
            fields = {text: _field(text) for text in set(texts.columns["field"])}
            pairs = zip(texts.columns["field"], texts.columns["value"], strict=True)
            table.cells["value"] = [v if fields[f].endswith("_block") else "" for f, v in pairs]
        table._find_clocks(errors)
        if table.clocks:
            table._find_dates()
        return table

    def times(self) -> dict[str, Problem]:
        """Return each distinct text that should be a time or a date, with where it first stood."""
        file, found = self.texts.grid.file, dict[str, Problem]()
        dates = [("date", cells) for cells in self.dates.values()]
        for at, (name, cells) in enumerate([*self.cells.items(), *dates]):
            rows = dict(zip(cells[::-1], self.texts.numbers[::-1], strict=True))
            for text, row in sorted(rows.items(), key=lambda item: item[1]):
                text = clean_text(text) if at < len(self.cells) else _without_midnight(text)
                found.setdefault(text, Problem(file, "", row, name))
        if self.title_date:
            found.setdefault(self.title_date, Problem(file, "", 1, "title"))
        return found

    def middle_date(self, reader: TimeReader) -> datetime | None:
        """Return the middle one of the dates that the table itself gives."""
        first = [self.cells[name] for name in self._order()]
        for cells in (*self.dates.values(), *first, [self.title_date]):
            dates = []
            for text, count in Counter(cells).items():
                with suppress(ValueError):
                    dates += [reader.midnight(clean_text(text))] * count
            if dates:
                return sorted(dates)[(len(dates) - 1) // 2]
        return None

    def add_dates(
        self,
        reader: TimeReader,
        day: datetime | None,
        flights: Mapping[str, pd.DataFrame],
        errors: list[Problem],
    ) -> None:
        """Date each time of day. One that nothing dates is reported when its cell is read."""
        order, how = self._order(), Counter[str]()
        with suppress(ValueError):
            day = reader.midnight(self.title_date) if self.title_date else day
        dates = {name: self._read_dates(name, reader, errors) for name in self.dates}
        row_dates = self._row_dates(dates.get(""), day, reader)
        schedules, span = self._schedules(flights), _arrival_span(flights)
        for at, (midnight, whence) in enumerate(row_dates):
            row = {name: self.cells[name][at] for name in order if self.cells[name][at].strip()}
            if not any(text in self.clocks for text in row.values()):
                continue
            known = {"scheduled": due} if (due := schedules[at]) else {}
            for name, text in row.items():
                if name in dates and text in self.clocks and (own := dates[name][at]):
                    known[name] = own + reader.since_midnight(self.clocks[text])
                    how["a date column"] += 1
                elif text not in self.clocks:
                    with suppress(ValueError):
                        known[name] = reader.read(clean_text(text))
            for name, text in row.items():
                if name in known or not (clock := self.clocks.get(text)):
                    continue
                time, source = reader.since_midnight(clock), whence
                other = next(filter(known.__contains__, (*_FIRST_COLUMNS, *order)), None)
                if other and not (clock.says_day and whence == "a date column" and midnight):
                    known[name] = _dated_beside(
                        known[other], other, name, time, says_day=clock.says_day
                    )
                    source = "another time of their row" if other in row else "their flight"
                elif midnight:
                    known[name] = midnight + time
                else:
                    continue
                how[source] += 1
            if whence != "a date column" and span and all(t in self.clocks for t in row.values()):
                known = _on_the_flights_day(known, span)
            for name in row.keys() & known.keys():
                if row[name] in self.clocks:
                    self.texts.columns[name][at] = known[name].isoformat(" ")
        for source, count in how.items():
            self.texts.notes.append(f"{counted(count, 'time')} without a date, dated by {source}")

    def _order(self) -> list[str]:
        """List the time columns, first the one that a row's date is meant for."""
        return sorted(self.cells, key=lambda name: (*_FIRST_COLUMNS, name).index(name))

    def _find_clocks(self, errors: list[Problem]) -> None:
        distinct = {text: clean_text(text) for cells in self.cells.values() for text in set(cells)}
        # A spreadsheet's 0.5 is noon, and beside 0.3361 so is 0.25 six o'clock.
        fractions = any(re.fullmatch(r"0[.,]\d{3,}", text) for text in distinct.values())
        digits = [text for text in distinct.values() if re.fullmatch(r"[0-9]{1,4}", text)]
        short = {text for text in digits if int(text)} if all(len(t) < 3 for t in digits) else ()
        hours = self.texts.table.name == "staffing" and all(int(text) <= 24 for text in short)
        for raw, text in distinct.items():
            if fractions and re.fullmatch(r"0[.,]\d\d?", text):
                text += "00"
            elif text in short and hours:
                text += ":00"
            parsed = time_or_none(text)
            if parsed and not parsed.dated:
                self.clocks[raw] = parsed
        if short and hours:
            self.texts.notes.append(f"a bare number such as {min(short)} is read as an hour")
        elif short:
            cause = "could be an hour, or minutes past midnight; write it like 08:00"
            errors += (
                Problem(self.texts.grid.file, f"{quoted(distinct[text])} {cause}", row, name)
                for name, cells in self.cells.items()
                for row, text in zip(self.texts.numbers, cells, strict=True)
                if distinct[text] in short
            )

    def _find_dates(self) -> None:
        texts = self.texts
        free = {
            at: plain_name(re.sub(r"[(\[].*", "", heading))
            for at, heading in enumerate(texts.header.headings)
            if at not in texts.roles
        }
        names = {"": _DATE_NAMES}
        for column in texts.table.columns:
            if column.name in self.cells:
                its = map(plain_name, (column.name, *column.aliases, *column.loose))
                names[column.name] = {name.removesuffix("time") + "date" for name in its} - {"date"}
        for name, wanted in names.items():
            for at in (at for at, heading in free.items() if heading in wanted):
                cells = [row[at] for row in texts.rows]
                parsed_times = (time_or_none(clean_text(text)) for text in set(cells))
                # A column named Day may hold weekdays.
                if free[at].endswith("date") or any(one and one.dated for one in parsed_times):
                    self.dates[name] = cells
                    texts.roles[at] = f"the date of {name}" if name else "the date"
                    break
        if "" not in self.dates and (own := self.dates.pop(self._order()[0], None)):
            self.dates[""] = own
        if "" not in self.dates and DATE in texts.fates:
            self.dates[""] = list(self._block_dates())
        self.title_date = date_in_title(texts.title)

    def _block_dates(self) -> Iterator[str]:
        """Yield each row's date, as if a date line stood beside the first row of its block."""
        rows, before = self.texts.grid.rows, 0
        for number in self.texts.numbers:
            lines = filter(None, map(date_line, reversed(rows[before : number - 1])))
            yield next(lines, "")
            before = number

    def _read_dates(self, name: str, reader: TimeReader, errors: list[Problem]) -> Dates:
        dates: Dates = []
        for row, text in zip(self.texts.numbers, map(clean_text, self.dates[name]), strict=True):
            try:
                dates.append(None if says_nothing(text) else reader.midnight(text))
            except ValueError as error:
                errors.append(Problem(self.texts.grid.file, str(error), row, "date"))
                dates.append(None)
        return dates

    def _row_dates(
        self, given: Dates | None, day: datetime | None, reader: TimeReader
    ) -> list[tuple[datetime | None, str]]:
        """Return each row's date, and where it is from. A date holds for the rows below it."""
        first = self.cells[self._order()[0]]
        of_day = f"the {'title' if self.title_date else 'day'}, {day:%F}" if day else ""
        starts, start = [], -1
        for at in range(len(first)):
            start = at if given and given[at] else start
            starts.append(start)
        found: list[tuple[datetime | None, str]] = []
        for start, block in groupby(range(len(first)), starts.__getitem__):
            clocks = [self.clocks.get(first[at]) for at in block]
            midnight = given[start] if given and start >= 0 else day
            whence = "a date column" if start >= 0 else of_day
            turn, eve = passing_of_midnight(
                [clock and reader.since_midnight(clock) for clock in clocks]
            )
            if not (turn and midnight) or (start < 0 and self.texts.table.name == "staffing"):
                found += [(midnight, whence)] * len(clocks)
                continue
            # The day's date is that of most of its rows, while a title's may be the evening's.
            if start < 0 and (eve or (not self.title_date and turn < len(clocks) / 2)):
                midnight -= DAY
            row = self.texts.numbers[len(found) + turn]
            self.texts.notes.append(f"from row {row} on, times are past midnight")
            found += [(midnight, whence)] * turn + [(midnight + DAY, whence)] * (len(clocks) - turn)
        return found

    def _schedules(self, flights: Mapping[str, pd.DataFrame]) -> Dates:
        """Return when each update's flight is due, to date updates that have no date."""
        columns = self.texts.columns
        if "value" not in self.cells or "flight" not in columns:
            return [None] * len(self.texts.numbers)
        due = {
            (table, flight_key(flight)): time.to_pydatetime()
            for table, frame in flights.items()
            for flight, time in zip(frame["flight"], frame["scheduled"], strict=True)
            if pd.notna(time)
        }
        found = []
        updates = zip(columns["flight"], columns["field"], columns["value"], strict=True)
        for flight, text, value in updates:
            about = clean_text(value).lower() if _field(text) == "cancelled" else _field(text)
            table = FLIGHTS_OF.get(about, "departures")
            found.append(due.get((table, flight_key(clean_text(flight)))))
        return found


def _field(text: str) -> str:
    name = clean_text(text).casefold()
    return re.sub(r"[\s-]+", "_", FIELD_ALIASES.get(name, name))


def _without_midnight(text: str) -> str:
    """Drop the midnight that a spreadsheet's date comes with, which says nothing about offsets."""
    return re.sub(r"[ T]00:00(?::00)?(?:\.0+)?Z?$", "", clean_text(text))


def _empty_placeholders(texts: Texts, name: str) -> None:
    cells = texts.columns[name]
    words = {
        text
        for text in set(cells)
        if text.strip() and (says_nothing(text) or _NO_TIME.fullmatch(text.strip()))
    }
    if words:
        count, shown = sum(text in words for text in cells), quoted(min(words).strip())
        texts.notes.append(f"{counted(count, 'cell')} of {name} such as {shown} read as empty")
        cells[:] = ["" if text in words else text for text in cells]


def _dated_beside(
    other: datetime, its_name: str, name: str, time: timedelta, *, says_day: bool
) -> datetime:
    """Put a time of day on the date where it is to be expected, given another time of its row."""
    midnight = other.replace(hour=0, minute=0, second=0)
    if name == "end":
        earliest = other + timedelta(seconds=1)
    elif name == "start":
        earliest = other - DAY
    elif name in _NEWS_COLUMNS:
        earliest = other - MOST_NOTICE
    elif name == "scheduled" and its_name in _NEWS_COLUMNS:
        earliest = other + MOST_NOTICE - DAY
    elif name == "scheduled":
        earliest = other + MOST_EARLY - DAY
    else:
        earliest = other - MOST_EARLY
    # '+1' counts from the row's date, which is the day before if the other time says '+1' too.
    if says_day and name not in _FIRST_COLUMNS and midnight + time - other < DAY - 6 * HOUR:
        return midnight + time
    return first_from(earliest, midnight + time)


def _arrival_span(flights: Mapping[str, pd.DataFrame]) -> tuple[datetime, datetime] | None:
    """Return the span of time in which bags come in."""
    if "arrivals" not in flights:
        return None
    arrivals = flights["arrivals"]
    times = arrivals["on_block"].fillna(arrivals["scheduled"]).dropna()
    return None if times.empty else (times.min(), times.max() + HOUR)


def _on_the_flights_day(
    row: dict[str, datetime], span: tuple[datetime, datetime]
) -> dict[str, datetime]:
    """Move a shift that meets no flight on the day's date to the next or last, if it does there."""
    for days in (0, 1, -1) if row.keys() == {"start", "end"} else ():
        if row["start"] + days * DAY < span[1] and row["end"] + days * DAY > span[0]:
            return {name: time + days * DAY for name, time in row.items()}
    return row

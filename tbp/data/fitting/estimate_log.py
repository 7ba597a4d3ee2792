"""Gather arrival estimates as they changed, from days or from a plain log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.data.files.find import table_named
from tbp.data.files.read import Hints, parse_split, read_day, split_tables
from tbp.data.files.sheets import grid_of, sheets_in
from tbp.data.files.sources import File, Source, files_in, is_csv_or_xlsx, label_of
from tbp.data.files.workbook import read_sheets
from tbp.data.tables.cells import clean_text, with_airline
from tbp.data.tables.draft import Draft
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, Grid, column_counter, find_header, plain_name
from tbp.data.tables.parsing import Texts
from tbp.data.tables.spelling import says_nothing, split_words_and_time
from tbp_core.day import ESTIMATE_TABLE, Day, InputError, counted, flight_key
from tbp_core.model import Flags, Floats, Ints

LONGEST_LEAD = 64
OVERDUE_LIMIT = 30
EPOCH = pd.Timestamp(0)
PLACEHOLDER_HOURS = 4
"""A time of exactly midnight that is further than this from the schedule stands for none."""


class ErrorSamples(NamedTuple):
    """There is an entry for each awaited flight at each minute: what a policy would have had."""

    flight: Ints
    until_estimate: Floats
    """It is negative once the flight is overdue."""
    until_actual: Floats
    age: Floats
    """This is the estimate's age, which is infinite for the schedule."""

    @property
    def lead(self) -> Floats:
        return np.maximum(0.0, self.until_estimate)

    @property
    def error(self) -> Floats:
        return self.until_actual - self.lead

    def where(self, kept: Flags) -> "ErrorSamples":
        return ErrorSamples._make(values[kept] for values in self)


@dataclass(frozen=True, eq=False)
class EstimateLog:
    """A log has the estimates of flights that came, by flight and then time, all in minutes."""

    actual: Floats
    date: Ints
    """Each flight has a number here for the day that it belongs to."""
    flight: Ints
    seen: Floats
    """It is minus infinity for the schedule."""
    estimate: Floats
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    """These say what was skipped or chosen while reading."""

    @classmethod
    def joined(cls, logs: Sequence["EstimateLog"]) -> "EstimateLog":
        firsts = np.cumsum([0, *(len(log.actual) for log in logs)])
        # Generated days all have one date, so each source's days count apart.
        dates = [log.date * len(logs) + at for at, log in enumerate(logs)]
        return cls(
            np.concatenate([log.actual for log in logs]),
            np.concatenate(dates),
            np.concatenate([log.flight + first for log, first in zip(logs, firsts, strict=False)]),
            np.concatenate([log.seen for log in logs]),
            np.concatenate([log.estimate for log in logs]),
            any(log.synthetic for log in logs),
            tuple(note for log in logs for note in log.notes),
        )

    @cached_property
    def replaced(self) -> Floats:
        """Return when each estimate stopped being the latest."""
        last = np.append(self.flight[1:] != self.flight[:-1], True)[: len(self.flight)]
        return np.where(last, self.actual[self.flight], np.roll(self.seen, -1))

    @cached_property
    def samples(self) -> ErrorSamples:
        first = np.ceil(np.maximum(self.seen, self.estimate - LONGEST_LEAD))
        dropped = np.floor(np.maximum(self.estimate, self.seen) + OVERDUE_LIMIT) + 1
        minutes = np.maximum(0, np.minimum(np.ceil(self.replaced), dropped) - first).astype(int)
        row = np.repeat(np.arange(len(minutes)), minutes)
        now = first[row] + np.arange(len(row)) - (np.cumsum(minutes) - minutes)[row]
        flight = self.flight[row]
        age = now - self.seen[row]
        return ErrorSamples(flight, self.estimate[row] - now, self.actual[flight] - now, age)


def log_of_day(day: Day) -> EstimateLog:
    """Return the log of a day's schedule and on-block updates."""
    arrivals, updates = day.tables["arrivals"], day.tables["updates"]
    updates = updates[updates["field"] == "on_block"]
    estimates = updates[["flight", "time"]].rename(columns={"time": "seen_at"})
    estimates["estimate"] = np.array(updates["value"], "datetime64[s]")
    flights = arrivals[["flight", "scheduled", "on_block"]].rename(columns={"on_block": "actual"})
    rows = flights.merge(estimates, how="left")
    made_up = day.synthetic == "everything" or "update" in day.synthetic
    return _log_of_rows(rows, day.date, synthetic=made_up)


def read_estimates(sources: Sequence[Source], hints: Hints | None = None) -> list[EstimateLog]:
    """Read each source as a day or as logs. Loose files that are named as tables make one day.

    A file with a log's columns is a log, whatever it or its sheet is called.
    """
    logs, hints = [], hints or Hints()
    listed = [files_in([source]) for source in sources]
    listed = [[file for file in files if is_csv_or_xlsx(file)] or files for files in listed]
    named = [
        at for at, files in enumerate(listed) if len(files) == 1 and table_named(files[0].stem)
    ]
    loose = named if sum(not _is_log(listed[at][0], hints) for at in named) > 2 else []
    for at, (source, files) in enumerate(zip(sources, listed, strict=True)):
        if at in loose:
            continue
        lone = len(files) == 1 and not _holds_tables(files[0])
        if lone or (files and all(_is_log(file, hints) for file in files)):
            logs += [_log_of_file(file, hints) for file in files]
        else:
            logs.append(log_of_day(read_day([source], label_of([source]), hints)))
    days = [read_day([sources[at] for at in loose], "", hints)] if loose else []
    return logs + list(map(log_of_day, days))


def is_estimate_log(source: Source, hints: Hints) -> bool:
    """Tell whether a source holds nothing but logs of estimates."""
    files = files_in([source])
    return bool(files) and all(_is_log(file, hints) for file in files)


def _is_log(file: File, hints: Hints) -> bool:
    """Say whether a file has all of a log's columns, and is no whole day."""
    if _holds_tables(file):
        return False
    renamed = {plain_name(old): new for old, new in hints.columns.get("log", {}).items()}
    try:
        tops = [
            Grid(sheet.label, list(islice(sheet.rows(), 2 * HEADER_SEARCH_ROWS)), renamed=renamed)
            for sheet in sheets_in(file, column_counter(ESTIMATE_TABLE))
        ]
    except InputError:
        return False
    needed = [column.name for column in ESTIMATE_TABLE.columns if not column.optional]
    return any(all(map(find_header(top, ESTIMATE_TABLE).places.get, needed)) for top in tops)


def _holds_tables(file: File) -> bool:
    """Say whether it is a workbook with more of a day's tables than arrivals and departures."""
    titles = read_sheets(file.read(), file.name, lambda _: False) if file.is_workbook else ()
    return sum(bool(table_named(title)) for title in titles) > 2


def _log_of_file(file: File, hints: Hints) -> EstimateLog:
    rows, notes = read_log_table(grid_of(file, ESTIMATE_TABLE), hints)
    log = _log_of_rows(rows)
    if lost := _flights_in(rows) - len(log.actual):
        notes.append(f"Left out {counted(lost, 'flight')} without an actual time.")
    return replace(log, notes=tuple(f"{file.name}: {note}" for note in notes))


def _flights_in(rows: pd.DataFrame) -> int:
    """Count the flights, whether they came or not."""
    keys = pd.DataFrame({"key": rows["flight"].map(flight_key)})
    keys["due"] = rows["scheduled"].fillna(rows["actual"])
    timed = keys.dropna().drop_duplicates()
    return len(timed) + len(set(keys["key"]) - set(timed["key"]))


def _log_of_rows(
    rows: pd.DataFrame, date: pd.Timestamp | None = None, *, synthetic: bool = False
) -> EstimateLog:
    columns = "scheduled", "seen_at", "estimate", "actual"
    times = pd.DataFrame({c: (rows[c] - EPOCH) / pd.Timedelta(minutes=1) for c in columns})
    # A number comes back every day, so a flight is a number with its scheduled or actual time.
    times["key"] = rows["flight"].map(flight_key)
    times["due"] = times["scheduled"].fillna(times["actual"])
    times["actual"] = times.groupby(["key", "due"])["actual"].transform("last")
    times = times.dropna(subset="actual")
    times["flight"] = times.groupby(["key", "due"]).ngroup()
    flights = times.groupby("flight").first().reset_index()
    planned = flights.assign(seen_at=-np.inf, estimate=flights["scheduled"])
    told = pd.concat([planned, times]).dropna(subset=["seen_at", "estimate"])
    told = told[told["seen_at"] < told["actual"]].sort_values(["flight", "seen_at"], kind="stable")
    dates = flights["due"] // 1440 if date is None else np.full(len(flights), (date - EPOCH).days)
    return EstimateLog(
        np.array(flights["actual"], float),
        np.array(dates, np.int64),
        np.array(told["flight"], np.int64),
        np.array(told["seen_at"], float),
        np.array(told["estimate"], float),
        synthetic,
    )


def read_log_table(grid: Grid, hints: Hints) -> tuple[pd.DataFrame, list[str]]:
    """Return a log's rows, and sentences on what was skipped or chosen, or raise InputError."""
    draft = Draft()
    split = split_tables(draft, {"log": grid}, {"log": ESTIMATE_TABLE}, hints)
    parse_split(draft, {"log": _without_words(split["log"])}, hints)
    draft.raise_errors()
    rows = draft.tables["log"].reset_index(drop=True)
    rows["flight"] = list(map(with_airline, rows["flight"], rows["airline"]))
    notes = [
        f"Skipped {counted(entry.number or 0, 'row')}: {entry.text}."
        for entry in draft.account
        if entry.topic == "rows" and entry.text not in ("used", "empty")
    ]
    notes += [f"{e.text[0].upper()}{e.text[1:]}." for e in draft.account if e.topic == "note"]
    if unused := [e.text.removeprefix("the column ") for e in draft.account if e.topic == "unused"]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    notes += [f"Row {w.row}: {w.cause}." for w in draft.warnings if w.column]
    for name in ("estimate", "actual"):
        off = (rows[name] - rows["scheduled"].fillna(rows["seen_at"])).abs()
        midnight = rows[name] == rows[name].dt.normalize()
        if (blank := midnight & (off > pd.Timedelta(hours=PLACEHOLDER_HOURS))).any():
            rows[name] = rows[name].mask(blank)
            notes.append(
                f"Skipped {counted(blank.sum(), 'cell')} of {name} at midnight, far from the "
                "schedule, as placeholders."
            )
    return rows, notes


def _without_words(texts: Texts) -> Texts:
    """Read 'Landed 08:34' as a time, and skip the rows that do not say when they were seen."""
    for name in texts.columns.keys() & {"estimate", "actual"}:
        cells = texts.columns[name]
        parts = {text: split_words_and_time(clean_text(text)) for text in set(cells)}
        times = {
            text: time
            for text, (words, time) in parts.items()
            if words and time and not any(map(str.isdigit, words))
        }
        if times:
            count = counted(sum(text in times for text in cells), "cell")
            texts.notes.append(f"words before the time dropped in {count} of {name}")
            cells[:] = [times.get(text, text) for text in cells]
    seen = texts.columns.get("seen_at", [])
    unknown = {text for text in set(seen) if text.strip() and says_nothing(text)}
    skipped = {at: "seen_at is a placeholder" for at, text in enumerate(seen) if text in unknown}
    return texts.without(skipped) if skipped else texts

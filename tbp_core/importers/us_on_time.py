"""US Bureau of Transportation Statistics on-time files: monthly, picker and re-export layouts.

A row is dated by its scheduled departure, and its times are local clock times without a date.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp_core.day.grid import HEADER_SEARCH_ROWS, plain_name
from tbp_core.day.problems import InputError, Problem, quoted, suggestion
from tbp_core.day.times import read_us_date
from tbp_core.files.csv_text import DELIMITERS, encodings_for
from tbp_core.files.sources import File
from tbp_core.importers.flights import Schedule, in_order

CHUNK_ROWS = 50_000
BEYOND_THE_DATE_LINE = ("GUM", "SPN")
DATE_LINE_MINUTES = 20 * 60

# fmt: off
_NAMES = {
    "date": ("flightdate", "fldate", "ds"),
    "year": ("year",), "month": ("month",), "day": ("dayofmonth", "day"),
    "airline": ("reportingairline", "opuniquecarrier", "opcarrier", "uniquecarrier", "airline",
                "operatingairline", "carrier"),
    "number": ("flightnumberreportingairline", "opcarrierflnum", "flightnumber", "flnum",
               "flightnum", "flightnumberoperatingairline"),
    "origin": ("origin", "originairport"), "destination": ("dest", "destinationairport"),
    "due_out": ("crsdeptime", "scheduleddeparture"), "due_in": ("crsarrtime", "scheduledarrival"),
    "out": ("deptime", "departuretime"), "in": ("arrtime", "arrivaltime"),
    "late_out": ("depdelay", "departuredelay"), "late_in": ("arrdelay", "arrivaldelay"),
    "late_diverted": ("divarrdelay",), "reached": ("divreacheddest",),
    "block_minutes": ("crselapsedtime", "scheduledtime"), "cancelled": ("cancelled",),
}
# fmt: on
_CLOCKS = ("due_out", "due_in", "out", "in")
_NUMBERS = (
    "number",
    "late_out",
    "late_in",
    "late_diverted",
    "reached",
    "block_minutes",
    "cancelled",
)


class _Layout(NamedTuple):
    encoding: str
    delimiter: str
    lines_above: int
    places: dict[str, int]
    """Where it has which of our columns."""


def is_us_on_time(file: File) -> bool:
    return (
        not file.is_workbook
        and {"origin", "destination", "due_out", "due_in"} <= _layout(file).places.keys()
    )


def read_us_on_time(
    files: Sequence[File], airport: str | None, date: pd.Timestamp | None
) -> Schedule:
    """The flights that are scheduled to arrive at or leave an airport on a date."""
    label, airport = files[0].name, (airport or "").strip().upper()
    airports: Counter[str] = Counter()
    rows = pd.concat([_typed(_at_airport(file, airport, airports), file.name) for file in files])
    if rows.empty:
        busiest = ", ".join(name for name, _ in airports.most_common(5))
        asked = f"has no flight at {quoted(airport)}{suggestion(airport, airports)}"
        raise InputError(
            [
                Problem(
                    label, f"{asked if airport else 'choose an airport'} (the busiest: {busiest})"
                )
            ]
        )
    rows = rows.drop_duplicates()
    flights = _with_times(rows)
    to_here, from_here = flights["destination"] == airport, flights["origin"] == airport
    arrivals = flights[to_here & (flights["arrives"].dt.normalize() == date)]
    departures = flights[from_here & (flights["leaves"].dt.normalize() == date)]
    if date is None or arrivals.empty or departures.empty:
        asked = (
            f"has no arrivals and departures at {airport} on {date:%F}" if date else "choose a date"
        )
        raise InputError(
            [
                Problem(
                    label, f"{asked} (it covers {rows['date'].min():%F} to {rows['date'].max():%F})"
                )
            ]
        )
    warnings = []
    if rows["date"].min() >= date:
        cause = "has no flights of the day before, so overnight arrivals are missing"
        warnings.append(Problem(label, cause))
    unknown = [
        name
        for name, known in (("on_block", "in"), ("off_block", "out"))
        if rows[[known, f"late_{known}"]].isna().all(axis=None)
    ]
    arrivals = arrivals[["flight", "arrives", "on_block", "airline", "origin"]]
    departures = departures[["flight", "leaves", "off_block", "airline", "destination"]]
    arrivals, departures = (
        in_order(frame.rename(columns={"arrives": "scheduled", "leaves": "scheduled"})).drop(
            columns=unknown, errors="ignore"
        )
        for frame in (arrivals, departures)
    )
    return Schedule(f"{airport} {date:%F}", arrivals, departures, warnings)


def _layout(file: File) -> _Layout:
    """The header is the first of the top lines that names the most of our columns."""
    with file.open() as stream:
        start = stream.read(20_000)
    encoding, layouts = encodings_for(start)[0], []
    lines = re.split(r"\r\n|\r|\n", start.decode(encoding, "replace"))
    for at, line in enumerate(lines[:HEADER_SEARCH_ROWS]):
        delimiter = max(DELIMITERS, key=line.count)
        names = list(map(plain_name, next(csv.reader([line], delimiter=delimiter), [])))
        found = {
            ours: [names.index(n) for n in theirs if n in names] for ours, theirs in _NAMES.items()
        }
        places = {ours: columns[0] for ours, columns in found.items() if columns}
        layouts.append(_Layout(encoding, delimiter, at, places))
    return max(layouts, key=lambda layout: len(layout.places))


def _at_airport(file: File, airport: str, airports: Counter[str]) -> pd.DataFrame:
    """As text, indexed by row. A month's file is too large to hold whole."""
    encoding, delimiter, lines_above, places = _layout(file)
    dated = "date" in places or {"year", "month", "day"} <= places.keys()
    if missing := [n for n in ("airline", "number") if n not in places] + ["date"] * (not dated):
        raise InputError(
            [
                Problem(file.name, f"has no column for the flight's {name}", lines_above + 1)
                for name in missing
            ]
        )
    ours, kept = sorted(places, key=places.__getitem__), []
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "replace", newline="")
        for _ in range(lines_above):
            text.readline()
        try:
            for chunk in pd.read_csv(
                text, sep=delimiter, usecols=sorted(places.values()), dtype=object, index_col=False,
                na_filter=False, skip_blank_lines=False, chunksize=CHUNK_ROWS,
            ):  # fmt: skip
                chunk = chunk.set_axis(ours, axis=1)
                ends = [
                    chunk[end].astype(str).str.strip().str.upper()
                    for end in ("origin", "destination")
                ]
                airports.update(filter(None, ends[0].tolist()))
                here = ((ends[0] == airport) | (ends[1] == airport)) & bool(airport)
                kept.append(chunk.assign(origin=ends[0], destination=ends[1])[here])
        except ValueError as error:
            raise InputError([Problem(file.name, f"is not valid CSV ({error})")]) from None
    rows = pd.concat(kept).reindex(columns=list(_NAMES), fill_value="")
    return (
        rows.set_axis(rows.index + lines_above + 2)
        .fillna("")
        .astype(str)
        .apply(lambda c: c.str.strip())
    )


def _typed(texts: pd.DataFrame, file: str) -> pd.DataFrame:
    problems = []

    def check(name: str, values: pd.Series, what: str, *, needed: bool = False) -> pd.Series:
        blank = texts[name].isin(["", "NA", "NaN", "nan"])
        for row in texts.index[values.isna() & (needed | ~blank)]:
            problems.append(
                Problem(file, f"{quoted(texts[name][row])} is not {what}", row, _NAMES[name][0])
            )
        return values

    def numbers(name: str) -> pd.Series:
        values = pd.to_numeric(texts[name].str.replace(",", "."), errors="coerce").astype(float)
        return values.where(values.abs() < 1e5)

    rows = texts[["airline", "origin", "destination"]].astype(object)
    for name in _NUMBERS:
        rows[name] = check(name, numbers(name), "a number", needed=name == "number")
    for name in _CLOCKS:
        hours, minutes = numbers(name) // 100, numbers(name) % 100
        clock = (60 * hours + minutes).where((minutes < 60) & numbers(name).between(0, 2400))
        rows[name] = check(name, clock, "a time like 0804", needed=name.startswith("due"))
    parts = texts["year"] + "-" + texts["month"] + "-" + texts["day"]
    day = texts["date"].where(texts["date"] != "", parts)
    dates = pd.to_datetime(day.map({text: read_us_date(text) for text in day.unique()}))
    rows["date"] = check("date", dates, "a date like 2015-01-02 or 1/2/2015", needed=True)
    if problems:
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    return rows


def _with_times(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.reset_index(drop=True)
    east, west = (
        rows[end].isin(BEYOND_THE_DATE_LINE).astype(int) for end in ("origin", "destination")
    )
    # Time zones differ by less than half a day, so the block time tells the arrival's date.
    expected = (
        rows["due_out"] + rows["block_minutes"].fillna(480) + DATE_LINE_MINUTES * (west - east)
    )
    due_in = rows["due_in"] + 1440 * ((expected - rows["due_in"]) / 1440).round()
    late_out = rows["late_out"].fillna((rows["out"] - rows["due_out"] + 180) % 1440 - 180)
    # Without a stated delay, as after a diversion, it came at the first such time that fits.
    soonest = late_out.fillna(0) - 180
    by_clock = (rows["in"] - due_in - soonest) % 1440 + soonest
    late_in = rows["late_in"].fillna(rows["late_diverted"]).fillna(by_clock)
    flew = rows["cancelled"].fillna(0) == 0

    def on_date(minutes: pd.Series) -> pd.Series:
        return rows["date"] + pd.to_timedelta(minutes, unit="min")

    return rows.assign(
        flight=rows["airline"].astype(str) + rows["number"].astype(np.int64).astype(str),
        leaves=on_date(rows["due_out"]),
        arrives=on_date(due_in),
        off_block=on_date((rows["due_out"] + late_out).where(flew)),
        on_block=on_date((due_in + late_in).where(flew & (rows["reached"] != 0))),
    )

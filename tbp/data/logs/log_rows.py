"""Read a log's file as rows that each send some containers to an area."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tbp.data.files.sheets import read_lone_table
from tbp.data.files.sources import Upload
from tbp.data.plans import find_arrival
from tbp.data.tables.cells import clean_text, same_flight_key
from tbp.data.tables.grid import Grid, find_header, plain_name
from tbp.data.tables.parsing import parse_table, split_table
from tbp.data.tables.spelling import DATE_ORDERS, read_spelling, says_nothing
from tbp.data.tables.times import TimeReader
from tbp_core.day import (
    PLAN,
    Column,
    Day,
    InputError,
    NameLookup,
    Problem,
    Table,
    counted,
    listed,
    quoted,
    suggestion,
)
from tbp_core.replay import Timeline

_TIME_NAMES = (
    *("decision_time", "decided", "time_of_decision", "assigned_at", "assignment_time", "time"),
    *("timestamp", "logged_at", "locked_at", "datetime", "date_time", "when"),
)
_AREA_NAMES = ("assigned_area", "assigned_to", "sent_to", "hall", "infeed_point")
DECISION_TABLE = Table(
    "log",
    "What dispatchers decided.",
    (
        *PLAN.columns[:-1],
        replace(PLAN.columns[-1], may_be_empty=True, loose=(*PLAN.columns[-1].loose, *_AREA_NAMES)),
        Column("decided_at", "text", "When.", optional=True, loose=_TIME_NAMES),
        Column("date", "text", "Of a time without one.", optional=True, loose=("day",)),
    ),
)
FURTHEST_MINUTES = 12 * 60
"""A decision further than this from its flight's on-block is of another day's flight."""


class LogRow(NamedTuple):
    """A row sends some containers of one arrival to an area."""

    number: int
    minute: float | None
    arrival: int
    containers: list[str]
    area: int
    whole_flight: bool


@dataclass(frozen=True)
class LogChoices:
    """These are the user's word on a log. An empty heading or area stands for none."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Each column of DECISION_TABLE may have its heading here."""
    areas: Mapping[str, str] = field(default_factory=dict)
    """Each code in the log may have the day's area here."""

    def applied_to(self, grid: Grid) -> Grid:
        """Return the grid with its headings renamed, or raise InputError at a wrong choice."""
        named = {plain_name(heading): name for name, heading in self.columns.items() if heading}
        header = find_header(replace(grid, renamed=named), DECISION_TABLE)
        for name, heading in self.columns.items():
            if name not in header.places:
                cause = f"a log has no column {quoted(name)}, only {listed(list(header.places), 9)}"
                raise InputError([Problem(grid.file, cause)])
            if heading and plain_name(heading) not in map(plain_name, header.headings):
                cause = f"has no heading {quoted(heading)}{suggestion(heading, header.headings)}"
                raise InputError([Problem(grid.file, cause)])
        unused = [at for name, its in self.columns.items() if not its for at in header.places[name]]
        return replace(grid, renamed={plain_name(header.headings[at]): "" for at in unused} | named)


def log_grid(source: str | Path | Upload, choices: LogChoices) -> Grid:
    """Open a log's file, with its headings as the user has named them."""
    file = source if isinstance(source, Upload) else Path(source)
    return choices.applied_to(read_lone_table(file, DECISION_TABLE))


def read_rows(
    day: Day, timeline: Timeline, source: str | Path | Upload, choices: LogChoices
) -> tuple[list[LogRow], list[Problem]]:
    """Return the rows and those passed over, or raise InputError at an unreadable area or time."""
    grid = log_grid(source, choices)
    errors, passed = list[Problem](), list[Problem]()
    texts = split_table(grid, DECISION_TABLE, errors, passed)
    table = parse_table(texts, TimeReader(), errors)
    if table is None or not texts.columns.keys() & {"trip", "container", "flight"}:
        cause = "needs a column that names the trip, the container or the flight"
        raise InputError(errors or [Problem(grid.file, cause)])
    if "decided_at" not in {*texts.columns, *choices.columns}:
        passed += [
            Problem(grid.file, f"the column {quoted(name)} was not used; if it holds the times "
                    "of decision, name it decided_at")
            for name in texts.header.unknown if "time" in name.lower()
        ]  # fmt: skip
    names, rows = DayNames(day, timeline), []
    for number, row in zip(table.index, table.to_dict("records"), strict=True):
        try:
            arrival, containers, whole = names.subject(row)  # type: ignore[arg-type]
        except ValueError as error:
            passed.append(Problem(grid.file, str(error), number))
            continue
        came, column = timeline.final.on_block[arrival], "decided_at"
        sent_to = choices.areas.get(row["area"], row["area"])
        try:
            minute = _minute(row["decided_at"], row["date"], day.date.date(), came)
            column = "area"
            if np.isnan(came):
                cause = f"{quoted(timeline.hub.arrival_names[arrival])} never came"
            elif minute is not None and abs(minute - came) > FURTHEST_MINUTES:
                cause = "is of another date"
            elif says_nothing(sent_to) and sent_to not in names.areas:
                cause = "names no area"
            else:
                area = names.area_number(sent_to)
                rows.append(LogRow(number, minute, arrival, containers, area, whole))
                continue
            passed.append(Problem(grid.file, cause, number))
        except ValueError as error:
            errors.append(Problem(grid.file, str(error), number, column))
    if errors or not rows:
        cause = f"has no decision about a flight of {day.name}"
        raise InputError(errors or [Problem(grid.file, cause), *passed[:3]])
    return _in_the_days_zone(rows, timeline, grid.file, passed), passed


def _in_the_days_zone(
    rows: list[LogRow], timeline: Timeline, file: str, passed: list[Problem]
) -> list[LogRow]:
    """Shift a log on another clock, as dispatchers decide in the hour or so before on-block."""
    after = [r.minute - timeline.final.on_block[r.arrival] for r in rows if r.minute is not None]
    if len(after) < 5 or -120 < (usual := float(np.median(after))) < 30:
        return rows
    hours = round((usual + 10) / 60)
    cause = f"its times look like another zone's, and were moved by {counted(-hours, 'hour')}"
    passed.insert(0, Problem(file, cause))
    return [r if r.minute is None else r._replace(minute=r.minute - 60 * hours) for r in rows]


class DayNames:
    """This lookup finds the day's flights, trips, containers and areas by the names in a log."""

    def __init__(self, day: Day, timeline: Timeline) -> None:
        hub, boxes = timeline.hub, day.tables["containers"]
        self._flights = NameLookup(hub.arrival_names, "the day's arrivals", flights=True)
        self._flight_keys = {same_flight_key(name.upper()) for name in hub.arrival_names}
        self._number = {name: at for at, name in enumerate(hub.arrival_names)}
        self._arrival_of = dict(zip(boxes["container"], boxes["arrival"], strict=True))
        self._boxes: dict[str, dict[str, list[str]]] = {"container": {}, "trip": {}, "arrival": {}}
        for kind, found in self._boxes.items():
            for name, box in zip(boxes[kind], boxes["container"], strict=True):
                found.setdefault(name, []).append(box)
        self.areas = {name: at for at, name in enumerate(hub.area_names)}
        named: dict[str, Iterable[str]] = {**self._boxes, "area": self.areas}
        self._spelt = {kind: _by_plain_name(list(names)) for kind, names in named.items()}

    def subject(self, row: dict[str, str]) -> tuple[int, list[str], bool]:
        """Return a row's arrival, its containers, and whether it is for the whole flight."""
        flight, unknown = "", ""
        try:
            flight = find_arrival(self._flights, row["flight"], row["airline"])
        except ValueError as error:
            unknown = str(error)
        for kind in ("container", "trip"):
            name = row[kind] if row[kind] in self._boxes[kind] else self._spelling(kind, row[kind])
            if boxes := self._boxes[kind].get(name):
                own = self._arrival_of[boxes[0]]
                if flight in ("", own):
                    return self._number[own], boxes, False
        if not flight:
            named = row["container"] or row["trip"]
            cause = f"{quoted(named)} is not in the day" if named else "names no flight"
            raise ValueError(unknown or cause)
        if flight not in self._boxes["arrival"]:
            raise ValueError(f"{quoted(flight)} has no transfer bags")
        return self._number[flight], self._boxes["arrival"][flight], True

    def knows(self, kind: str, name: str) -> bool:
        """Say whether the day has a flight, container or trip of this name."""
        if kind != "flight":
            return name in self._boxes[kind] or bool(self._spelling(kind, name))
        # Resolving an unknown name looks for a suggestion, which is slow.
        return same_flight_key(name.upper()) in self._flight_keys

    def area(self, name: str) -> str:
        """Return the day's spelling of an area, or nothing if it has none of that name."""
        return name if name in self.areas else self._spelling("area", name)

    def area_number(self, name: str) -> int:
        if not (found := self.area(name)):
            hint = suggestion(name, self.areas) or f"; they are {listed(list(self.areas), 9)}"
            raise ValueError(f"{quoted(name)} is not one of the day's areas{hint}")
        return self.areas[found]

    def _spelling(self, kind: str, name: str) -> str:
        return self._spelt[kind].get(plain_name(name), "")


def _by_plain_name(names: list[str]) -> dict[str, str]:
    """Index names by their letters and digits alone, where that leaves no doubt."""
    counts = Counter(map(plain_name, names))
    return {plain_name(n): n for n in names if plain_name(n) and counts[plain_name(n)] == 1}


def _minute(time: str, day_text: str, own_date: date, came: float) -> float | None:
    """Return minutes from the day's midnight, reading what is left open as near the on-block."""
    when, on = (None if says_nothing(t) else read_spelling(clean_text(t)) for t in (time, day_text))
    dated = next((one for one in (when, on) if one and one.dated), None)
    if when and when.seconds is None:
        raise ValueError(f"{quoted(time)} is a date without a time of day")
    dates = [one for order in DATE_ORDERS if dated and (one := dated.on(order))]
    days = [(one - own_date).days for one in dates] or range(-2, 3)
    if when is None:  # a date alone still tells this day's rows from another's
        near = {0, came // 1440} & set(days)
        return None if near else 1440.0 * days[0] + came
    minutes = [1440 * later + (when.seconds or 0) / 60 for later in days]
    return float(min(minutes, key=lambda minute: abs(minute - np.nan_to_num(came))))

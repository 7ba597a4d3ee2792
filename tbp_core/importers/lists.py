"""A pair of arrival and departure lists, with as few columns as a number and a scheduled time."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tbp_core.day.grid import Grid, find_header, plain_name, with_renamed
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import TABLES, Column, Table
from tbp_core.day.tables import split_table
from tbp_core.files.find import Found
from tbp_core.files.lone_table import grid_of
from tbp_core.files.read import Hints, parse_tables
from tbp_core.files.sources import File
from tbp_core.importers.flights import Schedule, in_order

_TIME_OF_DAY = re.compile(r"\s*(\d\d?):?(\d\d)((?::\d\d)?\s*(?:[AP]M)?)\s*", re.IGNORECASE)
_STATUS = Column("status", "text", "Cancelled or diverted.", optional=True)
_DATE = Column("date", "text", "For times without one.", optional=True)
_ACTUAL = {"arrivals": "on_block", "departures": "off_block"}


def _relaxed(table: Table) -> Table:
    columns = (
        replace(
            column,
            optional=column.name not in ("flight", "scheduled"),
            aliases=column.aliases
            + {"scheduled": ("time",), _ACTUAL[table.name]: ("actual",)}.get(column.name, ()),
        )
        for column in table.columns
    )
    return replace(table, columns=(*columns, _STATUS, _DATE), key=())


LISTS = {name: _relaxed(TABLES[name]) for name in _ACTUAL}


def add_unnamed_lists(found: Found, files: Sequence[File]) -> None:
    """Files not named as tables are told apart by their names or headings, or else their order."""
    absent = [name for name in LISTS if name not in found.grids]
    if not absent or len(files) != len(absent):
        return
    grids = [grid_of(file, LISTS[absent[0]]) for file in files]

    def leaning(grid: Grid) -> tuple[int, int]:
        fits = [
            sum(map(bool, find_header(grid, table).places.values())) for table in LISTS.values()
        ]
        name = plain_name(grid.file)
        return fits[1] - fits[0], bool(re.search("dep|outbound", name)) - bool(
            re.search("arr|inbound", name)
        )

    found.grids |= dict(zip(absent, sorted(grids, key=leaning), strict=True))
    found.warnings[:] = [w for w in found.warnings if w.file not in [file.name for file in files]]


def read_lists(found: Found, name: str, date: pd.Timestamp | None, hints: Hints) -> Schedule:
    dated, undated = Found(errors=found.errors), dict[str, bool]()
    for table, grid in found.grids.items():
        if table in LISTS:
            grid = grid and with_renamed(grid, hints.columns.get(table, {}))
            dated.grids[table], undated[table] = (
                _with_dates(grid, LISTS[table], date) if grid else (None, False)
            )
    mapped = {table: columns for table, columns in hints.columns.items() if table in LISTS}
    draft = parse_tables(dated, LISTS, replace(hints, columns=mapped))
    draft.raise_errors()
    frames = []
    for table, actual in _ACTUAL.items():
        flights = draft.tables[table]
        if undated[table]:  # a flight due at 23:50 that came at 00:10 came the next day
            late = flights[actual] - flights["scheduled"]
            flights[actual] -= pd.Timedelta(days=1) * (
                (late + pd.Timedelta(hours=4)) // pd.Timedelta(days=1)
            ).fillna(0)
        lost = (
            flights["status"]
            .astype(str)
            .str.contains("cancel|^cnl|^cx" + "|divert" * (table == "arrivals"), case=False)
        )
        known = (
            draft.given[table]
            - {"status", "date"}
            - ({actual} if flights[actual].isna().all() else set())
        )
        if table == "arrivals" or actual in known:
            lost &= flights[actual].isna() | flights["status"].astype(str).str.contains(
                "cancel", case=False
            )
        flights = flights[[c for c in flights if c in known]].assign(lost=lost)
        flights = flights[flights["scheduled"].dt.normalize() == date] if date else flights
        if flights.empty:
            draft.error(table, None, None, f"has no flights{f' on {date:%F}' if date else ''}")
        elif not date and flights["scheduled"].max() - flights["scheduled"].min() > pd.Timedelta(
            days=2
        ):
            draft.error(table, None, "scheduled", "covers several days; choose a date")
        frames.append(in_order(flights.drop_duplicates()))
    draft.raise_errors()
    return Schedule(name, frames[0], frames[1], draft.warnings)


def _with_dates(grid: Grid, table: Table, date: pd.Timestamp | None) -> tuple[Grid, bool]:
    """Put the row's date, or the chosen one, before times like 08:04 and 0804."""
    header, rows, changed = find_header(grid, table), [list(row) for row in grid.rows], False
    if not split_table(grid, table, [], []).usable:
        return grid, False
    places = [at for name in ("scheduled", _ACTUAL[table.name]) for at in header.places[name]]
    for number, row in enumerate(rows[header.at + 1 :], header.at + 2):
        own = "".join(row[at] for at in header.places["date"] if at < len(row)).strip()
        for at in places:
            if at < len(row) and (time := _TIME_OF_DAY.fullmatch(row[at])):
                if not (own or date):
                    cause = f"{row[at]!r} has no date; choose one, or add a date column"
                    raise InputError([Problem(grid.file, cause, number, header.headings[at])])
                day = re.sub(r"[ T]0?0:00(:00)?$| 12:00:00 AM$", "", own) or f"{date:%F}"
                row[at], changed = f"{day} {time[1]}:{time[2]}{time[3]}", True
    return replace(grid, rows=rows), changed

"""Refuse tables that a program has built or edited into something that has no meaning.

A day's files pass stricter checks when they are read. These leave alone whatever the model can
still work with, such as bags scaled by 1.1 or an endless drive that stands for a closed road.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from tbp_core.day.problems import InputError, Problem, quoted
from tbp_core.day.schema import TABLES, Column
from tbp_core.day.wording import as_given

Tables = Mapping[str, pd.DataFrame]
Rows = pd.Series | np.ndarray
Fault = tuple[str, str, Rows, str]
"""A fault is a table, a column, a flag for each row that has it, and the cause."""

_NAMED_ONCE = ("areas", "arrivals", "departures", "containers", "stands")
_MAY_NAME_DROPPED_ROWS = ("staffing", "estimated_drives")
MOST_ROWS_NAMED = 200


def check_tables(tables: Tables) -> None:
    """Raise InputError with each cell that the model would misread, by its table and row."""
    if missing := list(_missing_parts(tables)):
        raise InputError(missing)
    for faults in (_cell_faults, _row_faults):  # the second relies on the first
        problems = [
            Problem(table, f"{quoted(tables[table][column].iloc[at])} {cause}", at + 2, column)
            for table, column, rows, cause in faults(tables)
            for at in np.flatnonzero(rows)[:MOST_ROWS_NAMED].tolist()
        ]
        if problems:
            raise InputError(problems)


def _missing_parts(tables: Tables) -> Iterator[Problem]:
    for name, table in TABLES.items():
        if not isinstance(frame := tables.get(name), pd.DataFrame):
            yield Problem(name, "the table is missing; load_day fills in what may be left out")
        elif frame.empty and name in ("areas", "arrivals", "departures", "containers"):
            yield Problem(name, "has no rows")
        else:
            absent = [c.name for c in table.columns if c.name not in frame and not c.cosmetic]
            yield from (Problem(name, "the column is missing", column=c) for c in absent)


def _cell_faults(tables: Tables) -> Iterator[Fault]:
    for name, table in TABLES.items():
        for column in table.columns:
            if column.cosmetic or tables[name].empty:
                continue
            cells = tables[name][column.name]
            if column.kind in ("text", "flight"):
                found = _name_faults(cells, column, name, tables)
            else:
                found = _value_faults(cells, column)
            yield from ((name, column.name, rows, cause) for rows, cause in found)


def _name_faults(
    cells: pd.Series, column: Column, table: str, tables: Tables
) -> Iterator[tuple[Rows, str]]:
    distinct = set(cells.tolist())
    names = {name for name in distinct if isinstance(name, str) or pd.notna(name)} - {""}
    if names != distinct and not (column.may_be_empty or column.optional):
        yield ~cells.isin(names), "is empty"
    if column.refers_to and table not in _MAY_NAME_DROPPED_ROWS:
        other, key = column.refers_to
        if unknown := names.difference(tables[other][key].tolist()):
            yield cells.isin(unknown), f"is not in {other}"
    if table in _NAMED_ONCE and TABLES[table].key == (column.name,) and len(names) < len(cells):
        yield cells.duplicated(), "is in an earlier row already"


def _value_faults(cells: pd.Series, column: Column) -> Iterator[tuple[Rows, str]]:
    empty = pd.isna(cells.to_numpy())
    if not (column.may_be_empty or (column.optional and column.default is None)):
        yield empty, "is empty"
    if column.kind == "time":
        if cells.dtype.kind != "M":
            times = pd.to_datetime(cells.astype(str), errors="coerce", format="ISO8601")
            yield times.isna() & ~empty, "is not a time"
        return
    if (numbers := cells.to_numpy()).dtype != float:
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
    usable = ~np.isnan(numbers) if column.unit == "seconds" else np.isfinite(numbers)
    yield ~usable & ~empty, "is not a number"
    if column.minimum is not None:
        yield numbers < column.minimum, f"is below the least allowed, {as_given(column.minimum)}"
    if column.kind == "percent" and column.maximum is not None:
        yield numbers > column.maximum, f"is above the most allowed, {as_given(column.maximum)}"


def _row_faults(tables: Tables) -> Iterator[Fault]:
    areas, arrivals, containers = tables["areas"], tables["arrivals"], tables["containers"]
    reversed_levels = areas["queue2_percent"] < areas["queue1_percent"]
    yield "areas", "queue2_percent", reversed_levels, "is below queue1_percent"
    standless = arrivals["on_block"].notna() & (arrivals["stand"].fillna("") == "")
    yield "arrivals", "stand", standless, "is empty, but the flight came"
    yield "containers", "trip", containers["trip"].fillna("") == "", "is empty"
    strayed = containers["arrival"] != containers.groupby("trip")["arrival"].transform("first")
    yield "containers", "trip", strayed & containers["trip"].notna(), "belongs to another arrival"
    shifts = tables["staffing"].reset_index(drop=True)
    in_order = shifts[shifts["end"] > shifts["start"]].sort_values("start")
    overlaps = in_order["start"] < in_order.groupby("area")["end"].shift()
    yield "staffing", "start", overlaps.reindex(shifts.index, fill_value=False), "overlaps a shift"

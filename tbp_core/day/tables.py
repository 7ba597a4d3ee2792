"""From a grid of text to a typed table, with the checks that need no other table."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.day.account import Entry
from tbp_core.day.cells import clean_text, parse_cell, same_flight_key
from tbp_core.day.grid import Grid, Header, find_header
from tbp_core.day.problems import Problem, quoted, suggestion
from tbp_core.day.schema import Column, Table
from tbp_core.day.times import Cell, TimeReader
from tbp_core.day.wording import counted

_DTYPES = {"text": object, "flight": object, "time": "datetime64[s]"}


@dataclass(frozen=True)
class Texts:
    """A table's cells by declared column, not yet parsed."""

    grid: Grid
    table: Table
    numbers: list[int]
    columns: dict[str, list[str]]
    usable: bool
    account: list[Entry]

    def times(self) -> dict[str, Cell]:
        """Each distinct text that should be a time, with where it first stood."""
        names = [c.name for c in self.table.columns if c.kind == "time" or c.name == "value"]
        found: dict[str, Cell] = {}
        for name in names if self.table.name != "about" else ():
            rows = dict(zip(self.columns.get(name, [])[::-1], self.numbers[::-1], strict=False))
            for text, row in sorted(rows.items(), key=lambda item: item[1]):
                if name != "value" or ":" in text:
                    found.setdefault(clean_text(text), Cell(self.grid.file, row, name))
        return found


def split_table(grid: Grid, table: Table, errors: list[Problem], warnings: list[Problem]) -> Texts:
    header = find_header(grid, table)
    header_errors = _header_errors(header, table, grid.file)
    errors += header_errors
    warnings += _header_doubts(header, table, grid.file)
    places = {name: found[0] for name, found in header.places.items() if len(found) == 1}
    width = max((at + 1 for at, name in enumerate(header.headings) if name), default=0)
    numbers, rows = [], []
    for number, row in enumerate(grid.rows[header.at + 1 :], header.at + 2):
        if not "".join(row).strip():
            continue
        number = grid.origins[number - 1][0] if grid.origins else number
        if len(row) > width and places and "".join(row[width:]).strip():
            cause = f"has more cells than the header's {width}; look for a stray separator"
            errors.append(Problem(grid.file, cause, number))
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    columns = {name: [row[at] for row in rows] for name, at in places.items()}
    fates = Counter(used=len(rows), empty=len(grid.rows[header.at + 1 :]) - len(rows))
    account = [] if grid.origins else _account(grid, table, header, places, fates)
    return Texts(grid, table, numbers, columns, not header_errors, [*account, *grid.account])


def _account(
    grid: Grid, table: Table, header: Header, places: dict[str, int], fates: Counter[str]
) -> list[Entry]:
    file, used = grid.file, {at: name for name, at in places.items()}
    entries = [Entry("read", file, f"read as {table.name}", fates.total())]
    entries += [Entry("rows", file, fate, count) for fate, count in fates.items() if count]
    for at, heading in list(enumerate(header.headings))[grid.added :]:
        if at in used:
            entries.append(Entry("column", file, f"{quoted(heading)} is {used[at]}"))
        elif heading:
            entries.append(Entry("unused", file, f"the column {quoted(heading)}"))
    if titles := sum(bool("".join(row).strip()) for row in grid.rows[: header.at]):
        entries.append(Entry("note", file, f"{counted(titles, 'title row')} above the headings"))
    return entries


def parse_table(
    texts: Texts, time_reader: TimeReader, errors: list[Problem]
) -> pd.DataFrame | None:
    """Every declared column, indexed by row number. A bad cell is reported and left empty.

    None means that the header is unusable.
    """
    index = pd.Index(texts.numbers, dtype=np.int64, name="row")
    columns = {}
    for column in texts.table.columns:
        if column.name in texts.columns:
            values = _parse_column(texts, column, time_reader, errors)
        else:
            values = np.full(len(index), column.default or _empty(column), _dtype(column))
        columns[column.name] = pd.Series(values, dtype=values.dtype)
    if not texts.usable:
        return None
    frame = pd.DataFrame(columns).set_axis(index)
    errors += _repeated_keys(frame, texts.table, texts.grid.file)
    return frame


def empty_table(table: Table) -> pd.DataFrame:
    return pd.DataFrame({c.name: pd.Series([], dtype=_dtype(c)) for c in table.columns})


def _dtype(column: Column) -> Any:
    return _DTYPES.get(column.kind, np.float64)


def _empty(column: Column) -> Any:
    return {"text": "", "flight": "", "time": np.datetime64("NaT", "s")}.get(column.kind, np.nan)


def _header_errors(header: Header, table: Table, file: str) -> list[Problem]:
    if not any(header.headings):
        needed = ", ".join(c.name for c in table.columns if not c.optional)
        return [Problem(file, f"has no header; it needs the columns {needed}")]
    problems = []
    for column in table.columns:
        places = header.places[column.name]
        if len(places) > 1:
            rivals = " or ".join(quoted(header.headings[at]) for at in places)
            cause = f"could be {rivals}; keep one, or say which"
            problems.append(Problem(file, cause, header.at + 1, column.name))
        elif not places and not column.optional:
            hint = suggestion(column.name, header.unknown).replace("did you mean", "is it")
            problems.append(
                Problem(file, f"the column is missing{hint}", header.at + 1, column.name)
            )
    return problems


def _header_doubts(header: Header, table: Table, file: str) -> Iterable[Problem]:
    """An optional column under another name would be passed over without a word."""
    for column in table.columns:
        if column.optional and not header.places[column.name] and header.unknown:
            hint = suggestion(column.name, header.unknown, 0.8).replace("did you mean", "is it")
            if column.default is not None:
                hint = f", so each row counts as {column.default:g}{hint}"
            if hint:
                yield Problem(file, f"the column is missing{hint}", header.at + 1, column.name)


def _parse_column(
    texts: Texts, column: Column, time_reader: TimeReader, errors: list[Problem]
) -> np.ndarray:
    # Each distinct text is parsed once: most columns repeat a few values.
    grid = texts.grid
    codes, distinct = pd.factorize(np.array(texts.columns[column.name], dtype=object))
    values = [_empty(column)] * len(distinct)
    may_be_empty = column.may_be_empty or (column.optional and column.default is None)
    causes = {}
    for code, text in enumerate(map(clean_text, distinct)):
        try:
            if text:
                values[code] = parse_cell(text, column, time_reader, grid.decimal_comma)
            elif not may_be_empty:
                causes[code] = "is empty"
        except ValueError as error:
            causes[code] = str(error)
    for at in np.flatnonzero(np.isin(codes, list(causes))):
        place = grid.origins[at + 1][1] if grid.origins else column.name
        errors.append(Problem(grid.file, causes[codes[at]], texts.numbers[at], place))
    return np.array(values, _dtype(column))[codes]


def _repeated_keys(frame: pd.DataFrame, table: Table, file: str) -> list[Problem]:
    problems = []
    first_row: dict[tuple[Any, ...], int] = {}
    keys = zip(*(frame[name].tolist() for name in table.key), strict=True)
    for row, key in zip(frame.index.tolist(), keys, strict=False):
        same = (same_flight_key(key[0]),) if table.key == ("flight",) else key
        if same in first_row and "" not in key:
            cause = f"{' with '.join(map(quoted, key))} is in row {first_row[same]} already"
            problems.append(Problem(file, cause, row, " and ".join(table.key)))
        first_row.setdefault(same, row)
    return problems

"""Turn a grid of text into a typed table, with the checks that need no other table."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from tbp.data.tables.cells import clean_text, parse_cell, same_flight_key
from tbp.data.tables.grid import Grid, Header, find_header
from tbp.data.tables.measures import decide_unit_reader
from tbp.data.tables.row_kinds import EMPTY, TOTALS, UNITS, USED, fates_of
from tbp.data.tables.times import TimeReader
from tbp.data.tables.units import units_in
from tbp_core.day import Column, Entry, Problem, Table, counted, quoted, suggestion

_DTYPES = {"text": object, "flight": object, "time": "datetime64[s]"}
_UTC = re.compile(r"(?<![a-z])(?:utc|gmt|zulu)(?![a-z]| ?[+-])|\(z\)", re.IGNORECASE)


@dataclass(frozen=True)
class Texts:
    """These are a table's cells by declared column, not yet parsed."""

    grid: Grid
    table: Table
    numbers: list[int]
    columns: dict[str, list[str]]
    usable: bool
    header: Header
    rows: list[list[str]]
    """These rows hold data, and have all their cells."""
    fates: list[str]
    """They say what each row below the header is."""
    notes: list[str] = field(default_factory=list)
    """They tell which readings were chosen. Later steps add theirs."""
    roles: dict[int, str] = field(default_factory=dict)
    """They say what each heading became, by its place."""

    @property
    def title(self) -> list[str]:
        above = (cell for row in self.grid.rows[: self.header.at] for cell in row)
        return [cell.strip() for cell in (*self.grid.title, *above) if cell.strip()]

    def heading(self, column: str) -> str:
        """Return a column's heading, with its unit if a row of units stands under it."""
        at = self.header.places[column][0]
        if UNITS not in self.fates[:5]:
            return self.header.headings[at]
        units = self.grid.rows[self.header.at + 1 + self.fates.index(UNITS)]
        return " ".join([self.header.headings[at], *units[at : at + 1]]).strip()

    def without(self, reasons: Mapping[int, str]) -> "Texts":
        """Leave out some data rows. The account gives the reason for each."""
        kept = [at for at in range(len(self.rows)) if at not in reasons]
        fates = list(self.fates)
        for at, reason in reasons.items():
            fates[self.numbers[at] - self.header.at - 2] = reason
        return replace(
            self,
            numbers=[self.numbers[at] for at in kept],
            columns={name: [cells[at] for at in kept] for name, cells in self.columns.items()},
            rows=[self.rows[at] for at in kept],
            fates=fates,
        )

    def account(self) -> list[Entry]:
        grid, file = self.grid, self.grid.file
        notes = [*grid.account, *(Entry("note", file, note) for note in self.notes)]
        if grid.origins:
            return notes
        entries = rows_account(grid, self.table, self.header.at, self.fates)
        for at, heading in list(enumerate(self.header.headings))[grid.added :]:
            if at in self.roles:
                entries.append(Entry("column", file, f"{quoted(heading)} is {self.roles[at]}"))
            elif heading:
                entries.append(Entry("unused", file, f"the column {quoted(heading)}"))
            elif any(row[at].strip() for row in self.rows if at < len(row)):
                entries.append(Entry("unused", file, f"column {at + 1}, which has no heading"))
        return entries + notes


def rows_account(grid: Grid, table: Table, header_at: int, fates: list[str]) -> list[Entry]:
    """Account for the rows of a grid: how many were read, and what became of them."""
    entries = [Entry("read", grid.file, f"read as {table.name}", len(fates))]
    entries += [Entry("rows", grid.file, *pair) for pair in Counter(fates).most_common()]
    if titles := sum(bool("".join(row).strip()) for row in grid.rows[:header_at]):
        text = f"{counted(titles, 'title row')} above the headings"
        entries.append(Entry("note", grid.file, text))
    return entries


def split_table(grid: Grid, table: Table, errors: list[Problem], warnings: list[Problem]) -> Texts:
    """Split a grid into the table's columns, leaving out the rows that hold no data."""
    header = find_header(grid, table)
    header_errors = _header_errors(header, table, grid.file)
    errors += header_errors
    warnings += _header_doubts(header, table, grid.file)
    places = {name: found[0] for name, found in header.places.items() if len(found) == 1}
    body, width = grid.rows[header.at + 1 :], header.width
    if grid.origins or grid.made_here:
        fates = [USED if "".join(row).strip() else EMPTY for row in body]
    else:
        fates = fates_of(grid.rows, header, table)
    numbers, rows = [], []
    for number, (row, fate) in enumerate(zip(body, fates, strict=True), header.at + 2):
        if fate != USED:
            if fate == TOTALS:
                label = quoted(next(filter(str.strip, row)).strip())
                cause = f"{label} looks like a row of totals, and was left out"
                warnings.append(Problem(grid.file, cause, number))
            continue
        number = grid.origins[number - 1][0] if grid.origins else number
        if len(row) > width and places and "".join(row[width:]).strip():
            cause = f"has more cells than the header's {width}; look for a stray separator"
            errors.append(Problem(grid.file, cause, number))
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    columns = {name: [row[at] for row in rows] for name, at in places.items()}
    for column in table.columns:
        cells = columns.get(column.name) if column.default is not None else None
        if cells and not any(map(str.strip, cells)):  # as a template's heading is left standing
            cause = f"the column is empty, so each row counts as {column.default:g}"
            warnings.append(Problem(grid.file, cause, header.at + 1, column.name))
            del columns[column.name]
    roles = {at: name for name, at in places.items()}
    return Texts(grid, table, numbers, columns, not header_errors, header, rows, fates, [], roles)


def parse_table(
    texts: Texts, time_reader: TimeReader, errors: list[Problem]
) -> pd.DataFrame | None:
    """Return every declared column, indexed by row number, or None if the header is unusable.

    A bad cell is reported and left empty.
    """
    index = pd.Index(texts.numbers, dtype=np.int64, name="row")
    columns = {}
    for column in texts.table.columns:
        if column.name in texts.columns:
            values = _parse_column(texts, column, time_reader, errors)
        else:
            values = np.full(len(index), column.default or _empty(column), _dtype(column))
        columns[column.name] = pd.Series(values, index, values.dtype, copy=False)
    if not texts.usable:
        return None
    frame = pd.DataFrame(columns, index)
    errors += _repeated_keys(frame, texts.table, texts.grid.file)
    return frame


def empty_table(table: Table) -> pd.DataFrame:
    """Return a frame with the table's columns and their types, and no rows."""
    return _empty_frame(tuple((c.name, _dtype(c)) for c in table.columns)).copy()


@cache
def _empty_frame(dtypes: tuple[tuple[str, Any], ...]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series([], dtype=dtype) for name, dtype in dtypes})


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
        elif places and len(units_in(heading := header.headings[places[0]], column)) > 1:
            cause = f"{quoted(heading)} names two units; keep one"
        elif not places and not column.optional:
            hint = suggestion(column.name, header.unknown).replace("did you mean", "is it")
            cause = f"the column is missing{hint}"
        else:
            continue
        problems.append(Problem(file, cause, header.at + 1, column.name))
    return problems


def _header_doubts(header: Header, table: Table, file: str) -> Iterable[Problem]:
    """Warn of times in UTC, and of an optional column that may be there under another name."""
    for column in table.columns:
        for at in header.places[column.name] if column.kind == "time" else ():
            if _UTC.search(header.headings[at]):
                cause = (
                    f"{quoted(header.headings[at])} says UTC, and its times are read as they "
                    "stand; all of a day's times must be in one zone, best the airport's own"
                )
                yield Problem(file, cause, header.at + 1, column.name)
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
    causes, cleaned = {}, list(map(clean_text, distinct))
    parse: Callable[[str], Any] = partial(
        parse_cell, column=column, time_reader=time_reader, decimal_comma=grid.decimal_comma
    )
    if column.unit or column.kind == "percent":
        heading = texts.heading(column.name)
        measure = decide_unit_reader(column, cleaned, heading, texts.title, grid.decimal_comma)
        parse = measure.read
        texts.notes.extend(measure.notes)
    for code, text in enumerate(cleaned):
        try:
            if text:
                values[code] = parse(text)
            elif not may_be_empty:
                causes[code] = "is empty"
        except ValueError as error:
            causes[code] = str(error)
    for at in np.flatnonzero(np.isin(codes, list(causes))) if causes else ():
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

"""From a grid of text to a typed table, with the checks that need no other table."""

from typing import Any

import numpy as np
import pandas as pd

from tbp_core.day.cells import clean_text, parse_cell
from tbp_core.day.files import HEADER_SEARCH_ROWS, Grid, plain_name
from tbp_core.day.problems import Problem, quoted, suggestion
from tbp_core.day.schema import Column, Table

_DTYPES = {"text": object, "flight": object, "time": "datetime64[s]"}


def parse_table(grid: Grid, table: Table, problems: list[Problem]) -> pd.DataFrame | None:
    """Every declared column, indexed by row number. A bad cell is reported and left empty.

    None means that the header is unusable.
    """
    header_at = _find_header(grid, table)
    header = grid.rows[header_at] if grid.rows else []
    places, header_problems = _place_columns(header, table, grid.file, header_at + 1)
    problems += header_problems

    width = max((at + 1 for at, name in enumerate(header) if name.strip()), default=0)
    numbers, rows = [], []
    for number, row in enumerate(grid.rows[header_at + 1 :], header_at + 2):
        if not "".join(row).strip():
            continue
        if len(row) > width and places and "".join(row[width:]).strip():
            cause = f"has more cells than the header's {width}; look for a stray separator"
            problems.append(Problem(grid.file, cause, number))
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))

    index = pd.Index(numbers, dtype=np.int64, name="row")
    columns = {}
    for column in table.columns:
        if column.name in places:
            texts = [row[places[column.name]] for row in rows]
            values = _parse_column(texts, numbers, column, grid, problems)
        else:
            values = np.full(len(rows), column.default or _empty(column), _dtype(column))
        columns[column.name] = pd.Series(values, index, dtype=values.dtype)
    if header_problems:
        return None
    frame = pd.DataFrame(columns, index=index)
    problems += _repeated_keys(frame, table, grid.file)
    return frame


def empty_table(table: Table) -> pd.DataFrame:
    return pd.DataFrame({c.name: pd.Series([], dtype=_dtype(c)) for c in table.columns})


def _dtype(column: Column) -> Any:
    return _DTYPES.get(column.kind, np.float64)


def _empty(column: Column) -> Any:
    return {"text": "", "flight": "", "time": np.datetime64("NaT", "s")}.get(column.kind, np.nan)


def _find_header(grid: Grid, table: Table) -> int:
    wanted = {plain_name(column.name) for column in table.columns}
    found = [len(wanted & set(map(plain_name, row))) for row in grid.rows[:HEADER_SEARCH_ROWS]]
    return int(np.argmax(found)) if found else 0


def _place_columns(
    header: list[str], table: Table, file: str, row: int
) -> tuple[dict[str, int], list[Problem]]:
    names = [plain_name(name) for name in header]
    if not any(names):
        needed = ", ".join(c.name for c in table.columns if not c.optional)
        return {}, [Problem(file, f"has no header; it needs the columns {needed}")]
    declared = {plain_name(column.name) for column in table.columns}
    unknown = [name.strip() for name in header if plain_name(name) not in declared]
    places, problems = {}, []
    for column in table.columns:
        count = names.count(plain_name(column.name))
        if count == 1:
            places[column.name] = names.index(plain_name(column.name))
        elif count > 1:
            problems.append(Problem(file, "the header has this column twice", row, column.name))
        elif not column.optional:
            hint = suggestion(column.name, unknown).replace("did you mean", "is it")
            problems.append(Problem(file, f"the column is missing{hint}", row, column.name))
    return places, problems


def _parse_column(
    texts: list[str], numbers: list[int], column: Column, grid: Grid, problems: list[Problem]
) -> np.ndarray:
    # Each distinct text is parsed once: most columns repeat a few values.
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    values = np.full(len(distinct), _empty(column), _dtype(column))
    may_be_empty = column.may_be_empty or (column.optional and column.default is None)
    causes = {}
    for code, text in enumerate(map(clean_text, distinct)):
        try:
            if text:
                values[code] = parse_cell(text, column, grid.decimal_comma)
            elif not may_be_empty:
                causes[code] = "is empty"
        except ValueError as error:
            causes[code] = str(error)
    for at in np.flatnonzero(np.isin(codes, list(causes))):
        problems.append(Problem(grid.file, causes[codes[at]], numbers[at], column.name))
    return values[codes]


def _repeated_keys(frame: pd.DataFrame, table: Table, file: str) -> list[Problem]:
    problems = []
    first_row: dict[tuple[Any, ...], int] = {}
    keys = zip(*(frame[name].tolist() for name in table.key), strict=True)
    for row, key in zip(frame.index.tolist(), keys, strict=False):
        if "" not in key and first_row.setdefault(key, row) != row:
            cause = f"{' with '.join(map(quoted, key))} is in row {first_row[key]} already"
            problems.append(Problem(file, cause, row, " and ".join(table.key)))
    return problems

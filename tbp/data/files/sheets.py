"""The tables in a file of any kind, as rows of text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from tbp.data.files.csv_stream import delimiter_of, stream_rows
from tbp.data.files.json_tables import json_grids
from tbp.data.files.kinds import REFUSALS
from tbp.data.files.sources import File, passed_over
from tbp.data.files.workbook import read_sheets
from tbp.data.tables.grid import Grid
from tbp_core.day.problems import InputError, Problem

__all__ = ["Sheet", "grids_in", "passed_over", "sheets_in"]


@dataclass(frozen=True)
class Sheet:
    label: str
    """As messages name it: the file, and the sheet or list in it."""
    name: str
    """What it calls itself: the file's stem, the sheet's title or the list's key."""
    file: File
    rows: Callable[[], Iterator[list[str]]]
    """From row 1, empty rows included. Each call starts again. Raises InputError.

    Rows may differ in length. A cell's text is as in a Grid: it is for `clean_text`, and
    may be `formulas.NO_VALUE`.
    """
    decimal_comma: bool
    key: str = ""
    """The key of a JSON file's only list, which is named by the file's stem."""


def sheets_in(file: File) -> list[Sheet]:
    """CSV is streamed, and the other kinds are held whole. Raises InputError."""
    if file.kind == "text":
        delimiter = delimiter_of(file)
        rows = partial(stream_rows, file, delimiter)
        return [Sheet(file.name, file.stem, file, rows, delimiter != ",")]
    grids = grids_in(file)
    if file.kind == "json" and len(grids) == 1:
        ((key, grid),) = grids.items()
        return [Sheet(grid.file, file.stem, file, grid.rows.__iter__, grid.decimal_comma, key)]
    return [
        Sheet(grid.file, name, file, grid.rows.__iter__, grid.decimal_comma)
        for name, grid in grids.items()
    ]


def grids_in(file: File) -> dict[str, Grid]:
    """The sheets or lists of a file that is not CSV, of which there is at least one."""
    if file.kind in REFUSALS:
        raise InputError([Problem(file.name, REFUSALS[file.kind])])
    if file.kind == "json":
        grids, lacking = json_grids(file), "list of records"
    else:
        sheets = read_sheets(file.read(), file.name, lambda _: True)
        grids, lacking = {name: grid for name, grid in sheets.items() if grid}, "sheet"
    if not grids:
        raise InputError([Problem(file.name, f"holds no {lacking}")])
    return grids

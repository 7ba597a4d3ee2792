"""Open a file of any kind as sheets of text, or as the one sheet that holds a given table.

A new file format is added to `sheets_in`.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from tbp.data.files.csv_stream import find_delimiter, stream_rows
from tbp.data.files.json_tables import json_grids
from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.sources import File, Source, files_in, is_csv_or_xlsx, label_of
from tbp.data.files.ssim import read_ssim
from tbp.data.files.workbook import read_sheets
from tbp.data.tables.grid import CountKnown, Grid, column_counter, find_header
from tbp_core.day import InputError, Problem, Table


@dataclass(frozen=True)
class Sheet:
    """A sheet is one table of a file: a CSV file, a workbook's sheet or a JSON file's list."""

    label: str
    """Messages name it so: by the file, and the sheet or list in it."""
    name: str
    """It is the file's stem, the sheet's title or the list's key."""
    file: File
    rows: Callable[[], Iterator[list[str]]]
    """Each call yields the rows anew from row 1, as a Grid has them, or raises InputError."""
    decimal_comma: bool
    key: str = ""
    """It is the key of a JSON file's only list, which is named by the file's stem."""
    damaged: set[int] = field(default_factory=set)
    """These lines, of those read so far, have bytes that are no text."""
    delimiter: str = ""
    """Only a CSV file has one."""

    def long_rows(self) -> Iterator[list[str]]:
        """Yield the rows within a bag log's limits, for a reader that never holds them all."""
        if not self.delimiter:
            return self.rows()
        return stream_rows(replace(self.file, is_log=True), self.delimiter, self.damaged)

    def grid(self) -> Grid:
        rows = list(self.rows())
        return Grid(self.label, rows, self.decimal_comma, damaged=bool(self.damaged))


def sheets_in(file: File, count_known: CountKnown = lambda _: 0) -> list[Sheet]:
    """Return at least one sheet, or raise InputError. CSV is streamed, and the rest held whole."""
    if file.kind == "text":
        delimiter, damaged = find_delimiter(file, count_known), set[int]()
        rows = partial(stream_rows, file, delimiter, damaged)
        return [Sheet(file.name, file.stem, file, rows, delimiter != ",", "", damaged, delimiter)]
    if file.kind == "ssim":
        return [Sheet(file.name, file.stem, file, read_ssim(file), False)]
    if file.kind == "json":
        grids, lacking = json_grids(file), "list of records"
    else:
        sheets = read_sheets(file.read(), file.name, lambda _: True)
        grids, lacking = {name: grid for name, grid in sheets.items() if grid}, "sheet"
    if not grids:
        raise InputError([Problem(file.name, f"holds no {lacking}")])
    if file.kind == "json" and len(grids) == 1:
        ((key, grid),) = grids.items()
        return [Sheet(grid.file, file.stem, file, grid.rows.__iter__, grid.decimal_comma, key)]
    return [
        Sheet(g.file, name, file, g.rows.__iter__, g.decimal_comma) for name, g in grids.items()
    ]


def read_lone_table(source: Source, table: Table) -> Grid:
    """Read a source that holds one table, such as a plan or a log, whatever its file is called."""
    files = files_in([source])
    files = list(filter(is_csv_or_xlsx, files)) or files
    if len(files) != 1:
        cause = "must be one CSV file, workbook or JSON file"
        raise InputError([Problem(label_of([source]), cause)])
    return grid_of(files[0], table)


def grid_of(file: File, table: Table) -> Grid:
    """Return the table's grid from a file: of several sheets or lists, the one that fits best."""
    grids = [sheet.grid() for sheet in sheets_in(file, column_counter(table))]
    return with_cells_checked(best_fit(grids, table), table)


def best_fit(grids: Collection[Grid], table: Table) -> Grid:
    """Return the first grid with all the needed columns, or else the one with the most columns."""

    def fit(grid: Grid) -> tuple[int, bool]:
        places = find_header(grid, table).places
        found = sum(map(bool, places.values()))
        whole = found and all(places[c.name] for c in table.columns if not c.optional)
        return len(places) if whole else found, any(map(any, grid.rows))

    return max(grids, key=fit) if len(grids) > 1 else next(iter(grids))

"""A file that holds one table, whatever the file is called."""

from collections.abc import Iterable

from tbp.data.files.csv_text import parse_csv
from tbp.data.files.formulas import with_formulas_checked
from tbp.data.files.sheets import grids_in
from tbp.data.files.sources import File, Source, files_in, is_plain, label_of
from tbp.data.tables.grid import Grid, find_header
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import Table


def read_lone_table(source: Source, table: Table) -> Grid:
    files = files_in([source])
    files = list(filter(is_plain, files)) or files
    if len(files) != 1:
        cause = "must be one CSV file, workbook or JSON file"
        raise InputError([Problem(label_of([source]), cause)])
    return grid_of(files[0], table)


def grid_of(file: File, table: Table) -> Grid:
    """Of several sheets or lists, the one that fits the table best."""
    if file.kind == "text":
        return parse_csv(file.read(), file.name, table)
    return with_formulas_checked(best_fit(grids_in(file).values(), table), table)


def best_fit(grids: Iterable[Grid], table: Table) -> Grid:
    """The first with all the needed columns, or else the one with the most columns."""

    def fit(grid: Grid) -> tuple[int, bool]:
        places = find_header(grid, table).places
        found = sum(map(bool, places.values()))
        whole = found and all(places[c.name] for c in table.columns if not c.optional)
        return len(places) if whole else found, any(map(any, grid.rows))

    return max(grids, key=fit)

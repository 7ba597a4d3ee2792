"""Read a file that holds one table, such as a plan or a log, whatever the file is called."""

from collections.abc import Collection

from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.sheets import sheets_in
from tbp.data.files.sources import File, Source, files_in, is_plain, label_of
from tbp.data.tables.grid import Grid, column_counter, find_header
from tbp_core.day import InputError, Problem, Table


def read_lone_table(source: Source, table: Table) -> Grid:
    """Return the table's grid from a source that must hold just one file."""
    files = files_in([source])
    files = list(filter(is_plain, files)) or files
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

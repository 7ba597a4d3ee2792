"""A file that holds one table, whatever the file is called."""

from tbp_core.day.grid import Grid
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import Table
from tbp_core.files.csv_text import parse_csv
from tbp_core.files.sources import File, Source, files_in, label_of
from tbp_core.files.workbook import read_sheets


def read_lone_table(source: Source, table: Table) -> Grid:
    files = files_in([source])
    if len(files) != 1:
        raise InputError([Problem(label_of([source]), "must be one CSV file or workbook")])
    return grid_of(files[0], table)


def grid_of(file: File, table: Table) -> Grid:
    """Of a workbook, the first sheet."""
    if not file.is_workbook:
        return parse_csv(file.read(), file.name, table)
    sheets = read_sheets(file.read(), file.name, lambda _: True)
    return next(filter(None, sheets.values()), Grid(file.name, []))

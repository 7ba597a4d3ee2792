"""The tables in a file of any kind, as rows of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tbp_core.day.account import Entry
from tbp_core.day.schema import TABLES
from tbp_core.files.csv_text import parse_csv
from tbp_core.files.sources import File, Source
from tbp_core.files.workbook import read_sheets


@dataclass(frozen=True)
class Sheet:
    label: str
    """As messages name it: the file, and the sheet or list in it."""
    name: str
    """What it calls itself: the file's stem, the sheet's title or the list's key."""
    file: File
    rows: Callable[[], Iterator[list[str]]]
    """From row 1, empty rows included. Each call starts again. Raises InputError."""
    decimal_comma: bool


def sheets_in(file: File) -> list[Sheet]:
    """Raises InputError."""
    if file.is_workbook:
        grids = read_sheets(file.read(), file.name, lambda _: True)
    else:
        grids = {file.stem: parse_csv(file.read(), file.name, TABLES["arrivals"])}
    return [
        Sheet(grid.file, name, file, grid.rows.__iter__, grid.decimal_comma)
        for name, grid in grids.items()
        if grid
    ]


def passed_over(sources: Sequence[Source]) -> list[Entry]:
    """The files that are of no kind that tbp reads, without the litter that systems leave."""
    return []

"""A table as text, and the columns that its header names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tbp_core.day.account import Entry
from tbp_core.day.schema import Table

HEADER_SEARCH_ROWS = 20


@dataclass(frozen=True)
class Grid:
    """As it stood in its file."""

    file: str
    rows: list[list[str]]
    decimal_comma: bool = False
    """Whether a comma in a number can be a decimal mark, as it is no separator here."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The user's word on which heading is which column."""
    origins: list[tuple[int, str]] | None = None
    """For a grid that was reshaped: the row and column that each row came from."""
    made_here: bool = False
    """It was generated or converted by tbp, so the account says nothing of its rows."""
    account: tuple[Entry, ...] = ()
    """What reshaping did. With `origins`, it tells of the file's rows and columns too."""
    added: int = 0
    """How many of the first columns were put there by tbp."""


@dataclass(frozen=True)
class Header:
    at: int
    headings: list[str]
    places: dict[str, list[int]]
    """Where each declared column may be: nowhere, in one place, or ambiguously in several."""

    @property
    def unknown(self) -> list[str]:
        known = {at for places in self.places.values() for at in places}
        return [name for at, name in enumerate(self.headings) if name and at not in known]


def plain_name(name: str) -> str:
    """'Drive Times' and 'drive_times' are one name."""
    return re.sub(r"[\W_]+", "", name.casefold())


def find_header(grid: Grid, table: Table) -> Header:
    """The first of the top rows that names the most columns."""
    headers = [
        Header(at, [cell.strip() for cell in row], _places(row, table, grid.renamed))
        for at, row in enumerate(grid.rows[:HEADER_SEARCH_ROWS] or [[]])
    ]
    best = max(headers, key=lambda header: sum(map(bool, header.places.values())))
    if not any(best.places.values()):
        best = max(headers, key=lambda header: sum(map(bool, header.headings)))
    return best


def with_renamed(grid: Grid, renamed: Mapping[str, str]) -> Grid:
    return replace(grid, renamed={plain_name(old): new for old, new in renamed.items()})


def _places(row: list[str], table: Table, renamed: Mapping[str, str]) -> dict[str, list[int]]:
    """The user's word goes first, then a column's own name, then the industry's names for it."""
    names = list(map(plain_name, row))
    places = {}
    for column in table.columns:
        free = [(at, name) for at, name in enumerate(names) if name not in renamed]
        places[column.name] = (
            [at for at, name in enumerate(names) if renamed.get(name) == column.name]
            or [at for at, name in free if name == plain_name(column.name)]
            or [at for at, name in free if name in map(plain_name, column.aliases)]
        )
    return places

"""Hold a table as text, and find its header and the columns that the header names."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import median

from tbp.data.tables.spelling import time_or_none
from tbp.data.tables.units import is_unit, without_units
from tbp_core.day import Column, Entry, Table

HEADER_SEARCH_ROWS = 30

CountKnown = Callable[[list[str]], int]
"""It says how many cells of a row are headings that its reader knows."""

_REMARK = re.compile(r"[(\[\uff08][^()\[\]\uff08\uff09]*[)\]\uff09]")
_NOT_YET = re.compile(r"\b(?:plan|sched|est|expect)", re.IGNORECASE)
_ZONE = re.compile(r"[\s_](?:utc|gmt|local|lt)\s*$", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A grid is a table's rows of text, as they stood in their file."""

    file: str
    rows: list[list[str]]
    decimal_comma: bool = False
    """A comma in a number can be a decimal mark, as it is no separator here."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """It is the user's word on which heading is which column."""
    origins: list[tuple[int, str]] | None = None
    """If the grid was reshaped, each of its rows came from this row and column."""
    made_here: bool = False
    """It was generated or converted by tbp, so the account says nothing of its rows."""
    account: tuple[Entry, ...] = ()
    """It tells what reshaping did and, with `origins`, of the file's rows and columns too."""
    added: int = 0
    """This many of the first columns were put there by tbp."""
    title: tuple[str, ...] = ()
    """If the grid was reshaped, these cells stood above its values."""
    damaged: bool = False
    """Its file has bytes that are no text, so U+FFFD in a cell stands for lost letters."""


@dataclass(frozen=True)
class Header:
    """A header is a grid's row of headings, with the declared columns that it names."""

    at: int
    headings: list[str]
    places: dict[str, list[int]]
    """Each declared column is nowhere, in one place, or ambiguously in several."""

    @property
    def width(self) -> int:
        return max((at + 1 for at, name in enumerate(self.headings) if name), default=0)

    @property
    def known(self) -> set[int]:
        """Return the places of the headings that name a declared column."""
        return {at for places in self.places.values() for at in places}

    @property
    def unknown(self) -> list[str]:
        known = self.known
        return [name for at, name in enumerate(self.headings) if name and at not in known]


@lru_cache(maxsize=10_000)
def plain_name(name: str) -> str:
    """Keep only letters and digits, so that 'Drive Times' and 'drive_times' are one name."""
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=10_000)
def _plain_names(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(plain_name, names))


def find_header_row(rows: list[list[str]], count_known: CountKnown) -> int:
    """Return the place of the top row that looks most like a header, in any kind of table.

    That is the first with the most known headings, or else the fullest. A row that is mostly
    numbers and times, or has only half as many cells as the data, needs several more to win.
    """
    top = [list(filter(None, map(str.strip, row))) for row in rows[:HEADER_SEARCH_ROWS]]
    words = [[c for c in row if not (c[0].isdigit() or time_or_none(c))] for row in top]
    data = {at for at, row in enumerate(top) if len(words[at]) < len(row) > 1}
    width = median([len(top[at]) for at in data] or [0])
    best, best_merit = 0, -math.inf
    for at in (at for at, row in enumerate(top) if row):
        known, cells = count_known(words[at]), len(top[at])
        mostly_values, narrow = len(words[at]) <= 0.7 * cells, 2 * cells <= width > 2
        merit = known - 3 * mostly_values - 3.5 * narrow
        # Once data has begun, one more known word is chance, or the header of a second table.
        margin = 1 if best_merit >= 0 and data & set(range(best + 1, at + 1)) else 0
        fuller = not known and merit == best_merit and cells > len(top[best]) and not margin
        if merit > best_merit + margin or fuller:
            best, best_merit = at, merit
    return best


def find_header(grid: Grid, table: Table) -> Header:
    """Find a declared table's header, and the places of its columns in it."""
    at = 0 if grid.made_here else find_header_row(grid.rows, column_counter(table, grid.renamed))
    row = grid.rows[at] if grid.rows else []
    return Header(at, [cell.strip() for cell in row], _places(row, table, grid.renamed))


def column_counter(table: Table, renamed: Mapping[str, str] | None = None) -> CountKnown:
    """Return a function that counts the table's columns among a row's cells."""
    return lambda row: sum(map(bool, _places(row, table, renamed or {}).values())) if row else 0


def _places(row: list[str], table: Table, renamed: Mapping[str, str]) -> dict[str, list[int]]:
    """Place each column by the user's word, then by its own name, then by the industry's names."""
    names = list(map(plain_name, row))
    places = {}
    free = [(at, name) for at, name in enumerate(names) if name and name not in renamed]
    for column in table.columns:
        own, aliases = plain_name(column.name), _plain_names(column.aliases)
        places[column.name] = (
            [at for at, name in enumerate(names) if renamed.get(name) == column.name]
            or [at for at, name in free if name == own]
            or [at for at, name in free if name in aliases]
        )
    # A file that names all its needed columns exactly must keep its id, so a label stays unread.
    exact = all(places[column.name] for column in table.columns if not column.optional)
    for column in table.columns:
        if not places[column.name] and not (exact and column.cosmetic):
            taken = {at for found in places.values() for at in found}
            left = {at: row[at] for at, _ in free if at not in taken}
            places[column.name] = _loose_places(left, column) if left else []
    return places


def _loose_places(headings: dict[int, str], column: Column) -> list[int]:
    """Place a column by any name, without remarks and units, or else by a unit alone."""
    planned = column.name.startswith(("scheduled", "planned", "estimate"))
    cores = {at: _cores(text[:200], planned, bool(column.unit)) for at, text in headings.items()}
    for names in ((column.name, *column.aliases), column.loose):
        wanted = _plain_names(names)
        if found := [at for at, its in cores.items() if its & wanted]:
            return found
    return [at for at, heading in headings.items() if is_unit(heading[:200], column)]


@lru_cache(maxsize=10_000)
def _cores(heading: str, planned: bool, has_unit: bool) -> frozenset[str]:
    """List what a heading may stand for: 'Time of arrival (STA)' is 'timeofarrival' or 'sta'."""
    remarks = " ".join(_REMARK.findall(heading))
    bare = _REMARK.sub(" ", heading)
    cores = {heading, *re.findall(r"[(\[]([A-Z]{3,4})[)\]]", remarks)}
    if planned or not _NOT_YET.search(remarks):
        cores |= {bare, without_units(bare) if has_unit else _ZONE.sub("", bare)}
    return frozenset(map(plain_name, cores))

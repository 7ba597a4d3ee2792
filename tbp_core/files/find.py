"""Find the tables among a user's files and sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tbp_core.day.account import Entry
from tbp_core.day.grid import Grid, plain_name
from tbp_core.day.problems import InputError, Problem, suggestion
from tbp_core.day.schema import TABLES, Table
from tbp_core.files.csv_text import parse_csv
from tbp_core.files.sources import File, require_size
from tbp_core.files.workbook import read_sheets


@dataclass
class Found:
    grids: dict[str, Grid | None] = field(default_factory=dict)
    """By table. One that is there but cannot be read is None."""
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    account: list[Entry] = field(default_factory=list)
    """What is known before the tables are parsed, such as the files that were not used."""


def table_named(name: str, tables: Mapping[str, Table] = TABLES) -> Table | None:
    """Singular or plural, in any case and spacing."""
    wanted = plain_name(name).removesuffix("s")
    for table in tables.values():
        if wanted in (
            plain_name(other).removesuffix("s") for other in (table.name, *table.aliases)
        ):
            return table
    return None


def find_tables(files: Sequence[File], label: str, tables: Mapping[str, Table] = TABLES) -> Found:
    """A workbook beside a full set of CSV files is taken for their source, and left alone."""
    found, others = Found(), dict[str, str]()
    named = {file.name: table_named(file.stem, tables) for file in files if not file.is_workbook}
    complete = all(table in named.values() for table in tables.values() if not table.optional)
    files = [file for file in files if not (file.is_workbook and complete)]
    require_size(label, sum(f.size for f in files if f.is_workbook or named[f.name]))
    origins: dict[str, str] = {}

    def take(table: Table, origin: str, grid: Grid | None) -> None:
        if table.name in origins:
            cause = f"{origins[table.name]} is the table {table.name} too; keep one of them"
            found.errors.append(Problem(origin, cause))
        else:
            origins[table.name], found.grids[table.name] = origin, grid

    for file in files:
        table = named.get(file.name) or table_named(file.stem, tables)
        try:
            if file.is_workbook:
                for name, grid in _sheets(file, table, tables).items():
                    if grid and (its_table := table_named(name, tables) or table):
                        take(its_table, grid.file, grid)
                    else:
                        others[name] = f"{file.name}, sheet {name}"
            elif table:
                take(table, file.name, parse_csv(file.read(), file.name, table))
            else:
                others[file.stem] = file.name
        except InputError as error:
            found.errors += error.problems
            if table:
                found.grids.setdefault(table.name, None)
    absent = [name for name in tables if name not in found.grids]
    for name, origin in list(others.items())[:100]:
        inside = (f"; did you mean {t!r}?" for t in absent if plain_name(t) in plain_name(name))
        if hint := suggestion(name, absent) or next(inside, ""):
            found.warnings.append(
                Problem(origin, f"is not named as a table, and was left out{hint}")
            )
    return found


def _sheets(file: File, table: Table | None, tables: Mapping[str, Table]) -> dict[str, Grid | None]:
    """In a workbook that is itself named as a table, the first sheet is that table."""
    data = file.read()
    sheets = read_sheets(data, file.name, lambda name: table_named(name, tables) is not None)
    if table and sheets and not any(sheets.values()):
        return read_sheets(data, file.name, next(iter(sheets)).__eq__)
    return sheets

"""Replace the day in a folder that may hold other files too, and so cannot be swapped whole."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from tbp.data.files.csv_text import parse_csv
from tbp.data.files.disk import make_folder, remove_parts, staged, sync_folder, write_safely
from tbp.data.files.find import table_named
from tbp.data.files.kinds import WORKBOOK_SUFFIXES, without_gz
from tbp.data.files.lone_table import read_lone_table
from tbp.data.files.sources import TEXT_SUFFIXES, UNFINISHED, is_wanted
from tbp.data.tables.grid import find_header
from tbp.data.tables.kept_account import ACCOUNT_NAME, is_account
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import TABLES, Table

_KEYSTONE = "arrivals"
"""It goes first and comes last, so that even without the note the files between are no day."""

_NOTE = b"tbp did not finish writing a day into this folder. Write the day again.\n"


def table_files(folder: Path) -> dict[Path, Table]:
    """The files that a reader would take for tables, under any spelling, but for workbooks."""
    return {
        path: table
        for path in sorted(folder.iterdir() if folder.is_dir() else ())
        if is_wanted(path.name) and path.is_file()
        if (name := without_gz(path.name)).suffix.lower() not in WORKBOOK_SUFFIXES
        if (table := table_named(name.stem))
        if path.suffix.lower() in TEXT_SUFFIXES or _has_columns_of(path, table)
    }


def replace_tables(folder: Path, files: Mapping[str, bytes]) -> None:
    """At any moment a reader finds the old day, the new day, or the note that makes it refuse."""
    old = table_files(folder)
    for path, table in old.items():
        _require_table(path, table)
    make_folder(folder)
    for name in (UNFINISHED, *(f"{table}.csv" for table in (*TABLES, ACCOUNT_NAME))):
        remove_parts(folder / name)
    with ExitStack() as staging:
        parts = {n: staging.enter_context(staged(folder / n, data)) for n, data in files.items()}
        write_safely(folder / UNFINISHED, _NOTE)
        for path in sorted(old, key=lambda path: old[path].name != _KEYSTONE):
            path.unlink(missing_ok=True)
            sync_folder(folder)
        for path in _accounts(folder):
            path.unlink(missing_ok=True)
        for name in sorted(parts, key=lambda name: name == f"{_KEYSTONE}.csv"):
            parts[name].replace(folder / name)
            sync_folder(folder)
    (folder / UNFINISHED).unlink()
    sync_folder(folder)


def _accounts(folder: Path) -> list[Path]:
    """The old day's, which would tell a wrong story of the new one."""
    paths = (path for path in folder.iterdir() if path.suffix.lower() in TEXT_SUFFIXES)
    return [path for path in paths if is_account(path.stem) and "." not in path.stem]


def _has_columns_of(path: Path, table: Table) -> bool:
    """Somebody's about.json may be anything, and then a reader passes over it."""
    try:
        return any(find_header(read_lone_table(path, table), table).places.values())
    except InputError:
        return False


def _require_table(path: Path, table: Table) -> None:
    """Somebody's about.txt is not ours to delete, yet it would make the new day unreadable."""
    if path.name == f"{table.name}.csv" or path.suffix.lower() not in TEXT_SUFFIXES:
        return
    grid = parse_csv(path.read_bytes(), str(path), table)
    if not any(find_header(grid, table).places.values()):
        cause = f"is named as the table {table.name}, but has none of its columns; rename it"
        raise InputError([Problem(str(path), cause)])

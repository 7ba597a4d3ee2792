"""Replace the day in a folder that may hold other files too, and so cannot be swapped whole."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from tbp_core.day.grid import find_header
from tbp_core.day.kept_account import ACCOUNT_NAME, is_account
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import TABLES, Table
from tbp_core.files.csv_text import parse_csv
from tbp_core.files.disk import make_folder, remove_parts, staged, sync_folder, write_safely
from tbp_core.files.find import table_named
from tbp_core.files.sources import TEXT_SUFFIXES, UNFINISHED, is_wanted

_KEYSTONE = "arrivals"
"""It goes first and comes last, so that even without the note the files between are no day."""

_NOTE = b"tbp did not finish writing a day into this folder. Write the day again.\n"


def table_files(folder: Path) -> dict[Path, Table]:
    """The text files that a reader would take for tables, under any spelling."""
    return {
        path: table
        for path in sorted(folder.iterdir() if folder.is_dir() else ())
        if path.suffix.lower() in TEXT_SUFFIXES and is_wanted(path.name) and path.is_file()
        if (table := table_named(path.stem))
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


def _require_table(path: Path, table: Table) -> None:
    """Somebody's about.txt is not ours to delete, yet it would make the new day unreadable."""
    if path.name == f"{table.name}.csv":
        return
    grid = parse_csv(path.read_bytes(), str(path), table)
    if not any(find_header(grid, table).places.values()):
        cause = f"is named as the table {table.name}, but has none of its columns; rename it"
        raise InputError([Problem(str(path), cause)])

"""Replace the day in a folder that may hold other files too, and so cannot be swapped whole."""

from collections.abc import Mapping
from pathlib import Path

from tbp.data.files.disk import remove_staged, write_together
from tbp.data.files.find import table_named
from tbp.data.files.kinds import WORKBOOK_SUFFIXES, without_gz
from tbp.data.files.sheets import read_lone_table
from tbp.data.files.sources import TEXT_SUFFIXES, UNFINISHED, is_wanted
from tbp.data.tables.grid import find_header
from tbp.data.tables.kept_account import ACCOUNT_NAME, is_account
from tbp_core.day import TABLES, InputError, Problem, Table

_LAST_WRITTEN = "arrivals"
"""This table is removed first and written last, so even without the note half a day is no day."""

_NOTE = "tbp did not finish writing a day into this folder. Write the day again.\n"


def table_files(folder: Path) -> dict[Path, Table]:
    """Return the files that a reader would take for tables, in any spelling, but for workbooks."""
    return {
        path: table
        for path in sorted(folder.iterdir() if folder.is_dir() else ())
        if is_wanted(path.name) and path.is_file()
        if (name := without_gz(path.name)).suffix.lower() not in WORKBOOK_SUFFIXES
        if (table := table_named(name.stem))
        if path.suffix.lower() in TEXT_SUFFIXES or _has_columns_of(path, table)
    }


def replace_tables(folder: Path, files: Mapping[str, str]) -> None:
    """Write a day's files so that a reader finds the old day, the new day, or a note to refuse."""
    old = table_files(folder)
    for path, table in old.items():
        _require_table(path, table)
    for name in (*TABLES, ACCOUNT_NAME):
        remove_staged(folder / f"{name}.csv")
    obsolete = sorted(old, key=lambda path: old[path].name != _LAST_WRITTEN) + _accounts(folder)
    ordered = dict(sorted(files.items(), key=lambda file: file[0] == f"{_LAST_WRITTEN}.csv"))
    write_together(folder, ordered, obsolete, note=(UNFINISHED, _NOTE))


def _accounts(folder: Path) -> list[Path]:
    """Return the old day's reading accounts, which would tell a wrong story of the new one."""
    paths = (path for path in folder.glob("*") if path.suffix.lower() in TEXT_SUFFIXES)
    return [path for path in paths if is_account(path.stem) and "." not in path.stem]


def _has_columns_of(path: Path, table: Table) -> bool:
    """Tell a table from somebody's about.json, which may be anything and is then passed over."""
    try:
        return bool(find_header(read_lone_table(path, table), table).known)
    except InputError:
        return False


def _require_table(path: Path, table: Table) -> None:
    """Refuse somebody's about.txt, which is not ours to delete but would spoil the new day."""
    if path.name == f"{table.name}.csv" or path.suffix.lower() not in TEXT_SUFFIXES:
        return
    if not find_header(read_lone_table(path, table), table).known:
        cause = f"is named as the table {table.name}, but has none of its columns; rename it"
        raise InputError([Problem(str(path), cause)])

"""Write days and tables as CSV that a spreadsheet opens safely and tbp reads back."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from tbp.data.files.disk import remove_staged, write_safely, write_together
from tbp.data.files.find import table_named
from tbp.data.files.kinds import WORKBOOK_SUFFIXES, without_gz
from tbp.data.files.sheets import read_lone_table
from tbp.data.files.sources import TEXT_SUFFIXES, UNFINISHED, is_wanted
from tbp.data.files.workbook import as_workbook
from tbp.data.tables.cells import TIME_FORMAT, guard_text, storable
from tbp.data.tables.figures import DRIVERS, FORMAT_WITH_DRIVERS, setup_row
from tbp.data.tables.grid import find_header
from tbp.data.tables.kept_account import ACCOUNT_NAME, account_table, is_account
from tbp.data.tables.measures import are_fractions
from tbp_core.day import FORMAT_VERSION, TABLES, Day, InputError, Problem, Table

_LAST_WRITTEN = "arrivals"
"""This table is removed first and written last, so even without the note half a day is no day."""

_NOTE = "tbp did not finish writing a day into this folder. Write the day again.\n"


def as_rows(frame: pd.DataFrame) -> list[list[str]]:
    """Return a frame's header and rows as text that no spreadsheet runs as a formula."""
    columns = []
    for _, column in frame.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            columns.append(column.dt.strftime(TIME_FORMAT).fillna("").tolist())
        else:
            columns.append(_as_texts(column.tolist()))
    header = [guard_text(str(name)) for name in frame.columns]
    return [header, *map(list, zip(*columns, strict=True))]


def _as_texts(values: list[object]) -> list[str]:
    """Write a column. Most repeat a few names, and each of those is guarded only once."""
    names = {value: guard_text(value) for value in {v for v in values if type(v) is str}}
    return [names[value] if type(value) is str else _as_text(value) for value in values]


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return guard_text(value)
    if value is None or value != value:
        return ""
    return str(value).removesuffix(".0")


def as_csv(frame: pd.DataFrame) -> str:
    """Return a frame as CSV, without its index."""
    return _joined(as_rows(frame))


def rows_as_csv(rows: Iterable[Iterable[object]]) -> str:
    """Return rows of any values as CSV."""
    return _joined(map(_as_text, row) for row in rows)


def _joined(rows: Iterable[Iterable[str]]) -> str:
    # The writer quotes only the line ends that it uses itself, so it is given both.
    lines: list[str] = []
    csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n").writerows(rows)
    return storable("".join(line[:-2] + "\n" for line in lines))


def filled_tables(day: Day) -> dict[str, pd.DataFrame]:
    """Return the tables that have rows, without unused optional columns, and with the format."""
    tables = {}
    for name, frame in day.tables.items():
        if name == "about":
            number = FORMAT_WITH_DRIVERS if setup_row(day, DRIVERS) else FORMAT_VERSION
            version = pd.DataFrame({"key": ["format"], "value": [str(number)]})
            frame = pd.concat([version, frame[frame["key"] != "format"]])
        if name == "areas":
            frame = _with_percent_signs(frame)
        if not frame.empty:
            optional = (column.name for column in TABLES[name].columns if column.optional)
            unused = [column for column in optional if _is_blank(frame[column])]
            tables[name] = frame.drop(columns=unused) if unused else frame.copy(deep=False)
    return tables


def _is_blank(column: pd.Series) -> bool:
    cells = column.to_numpy()
    return all(isinstance(cell, str) and not cell for cell in cells[~pd.isna(cells)])


def _with_percent_signs(areas: pd.DataFrame) -> pd.DataFrame:
    """Add signs only where levels are so low that they would be read back as fractions."""
    signed = {
        column.name: [f"{_as_text(level)}%" for level in areas[column.name].tolist()]
        for column in TABLES["areas"].columns
        if column.kind == "percent" and are_fractions(areas[column.name].tolist(), column)
    }
    return areas.assign(**signed)


def _kept_tables(day: Day) -> dict[str, pd.DataFrame]:
    """Return all that is written for a day: its tables, and its reading account if it has one."""
    account = {ACCOUNT_NAME: account_table(day.account, day.digest)} if day.account else {}
    return filled_tables(day) | account


def day_files(day: Day) -> dict[str, str]:
    """Return the text of each of a day's CSV files, by its name."""
    return {f"{name}.csv": as_csv(frame) for name, frame in _kept_tables(day).items()}


def day_workbook(day: Day) -> bytes:
    """Return a day as an .xlsx file with a sheet for each table."""
    return as_workbook(_kept_tables(day))


def zipped(day: Day) -> bytes:
    """Return a day as a zip of CSV files, with its name as the zip's comment."""
    return zipped_files(day_files(day).items(), day.name)


def zipped_files(files: Iterable[tuple[str, str | bytes]], comment: str = "") -> bytes:
    """Return a zip of some files, each given as its name and its contents."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.comment = comment[:200].encode(errors="replace")
        for name, contents in files:
            packed.writestr(name, contents)
    return data.getvalue()


def write_day(day: Day, folder: str | Path) -> None:
    """Write the day into a folder, in place of any day that is there; or to an .xlsx file.

    Other files in the folder stay. A crash never leaves what reads as a mix of two days.
    """
    if str(folder).lower().endswith(".xlsx"):
        write_safely(Path(folder), day_workbook(day))
    else:
        replace_tables(Path(folder), day_files(day))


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

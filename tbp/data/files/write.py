"""Write tables as CSV that a spreadsheet opens safely and tbp reads back unchanged."""

import csv
import io
import zipfile
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace

import pandas as pd

from tbp.data.files.day_folder import replace_tables
from tbp.data.files.disk import write_safely
from tbp.data.files.workbook import as_workbook
from tbp.data.tables.cells import TIME_FORMAT, guard_text, storable
from tbp.data.tables.kept_account import ACCOUNT_NAME, account_table
from tbp.data.tables.measures import are_fractions
from tbp_core.day import FORMAT_VERSION, TABLES, Day


def as_rows(frame: pd.DataFrame) -> list[list[str]]:
    """Return a frame's header and rows as text that no spreadsheet runs as a formula."""
    columns = []
    for _, column in frame.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            columns.append(column.dt.strftime(TIME_FORMAT).fillna("").tolist())
        else:
            columns.append([_as_text(value) for value in column.tolist()])
    header = [guard_text(str(name)) for name in frame.columns]
    return [header, *map(list, zip(*columns, strict=True))]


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
            version = pd.DataFrame({"key": ["format"], "value": [str(FORMAT_VERSION)]})
            frame = pd.concat([version, frame[frame["key"] != "format"]])
        if name == "areas":
            frame = _with_percent_signs(frame)
        unused = [
            column.name
            for column in TABLES[name].columns
            if column.optional and (frame[column.name].isna() | (frame[column.name] == "")).all()
        ]
        if not frame.empty:
            tables[name] = frame.drop(columns=unused)
    return tables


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
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.comment = day.name[:200].encode(errors="replace")
        for name, text in day_files(day).items():
            packed.writestr(name, text)
    return data.getvalue()


def write_day(day: Day, folder: str | Path) -> None:
    """Write the day into a folder, in place of any day that is there; or to an .xlsx file.

    Other files in the folder stay. A crash never leaves what reads as a mix of two days.
    """
    if str(folder).lower().endswith(".xlsx"):
        write_safely(Path(folder), day_workbook(day))
    else:
        replace_tables(Path(folder), day_files(day))

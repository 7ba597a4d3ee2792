"""Excel workbooks: sheets as grids, and tables as sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

import pandas as pd

from tbp_core.day import limits
from tbp_core.day.cells import guard_text, storable
from tbp_core.day.grid import Grid
from tbp_core.day.problems import InputError, Problem
from tbp_core.files.sources import require_size
from tbp_core.files.workbook_text import escaped, sheet_titles, unescaped


def read_sheets(data: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, Grid | None]:
    """Every sheet by its name; None for one that is not wanted."""
    import openpyxl  # slow to import, and most days are CSV

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as packed:
            require_size(file, sum(member.file_size for member in packed.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {
                sheet.title: _grid(sheet, f"{file}, sheet {sheet.title}")
                if wanted(sheet.title)
                else None
                for sheet in book.worksheets
            }
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise InputError([Problem(file, "is not a readable .xlsx workbook")]) from None


def _grid(sheet: Any, name: str) -> Grid:
    sheet.reset_dimensions()  # the stated size is often wrong
    rows: list[list[str]] = []
    for row in sheet.iter_rows():
        if len(rows) >= limits.ROWS:
            raise InputError([Problem(name, f"has over the limit of {limits.ROWS:,} rows")])
        rows.append([_text(cell) for cell in row[: limits.COLUMNS]])
    return Grid(name, rows, decimal_comma=True)


def _text(cell: Any) -> str:
    """What the cell shows, as far as that carries meaning."""
    value = cell.value
    if isinstance(value, str):
        return guard_text(unescaped(value))  # so that an apostrophe that is really there stays
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date):
        return f"{value} 00:00:00"
    if isinstance(value, time | timedelta | bool):
        return str(value)
    shown = cell.number_format or ""
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown):
        return f"{100 * value:.12g}%"
    return f"{value:.15g}".zfill(len(shown) if re.fullmatch("0+", shown) else 0)


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Text is stored as text, whatever it begins with."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return None if pd.isna(value) or value in (float("inf"), float("-inf")) else value
        made = WriteOnlyCell(sheet, escaped(storable(value)) or None)
        if value:
            made.data_type = "s"
        return made

    book, bold = openpyxl.Workbook(write_only=True), Font(bold=True)
    for title, frame in zip(sheet_titles(sheets), sheets.values(), strict=True):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for at, (heading, column) in enumerate(frame.items(), 1):
            widest = max(len(str(value)) for value in [heading, *column.head(50)])
            sheet.column_dimensions[get_column_letter(at)].width = min(70, widest + 3)
        header = [cell(sheet, str(heading)) for heading in frame.columns]
        for heading_cell in header:
            heading_cell.font = bold
        sheet.append(header)
        for row in zip(*(column.tolist() for _, column in frame.items()), strict=True):
            sheet.append([cell(sheet, value) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()

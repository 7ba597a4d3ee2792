"""Read a workbook's sheets as grids, and write tables as sheets."""

import io
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from tbp.data import limits
from tbp.data.files.kinds import HEAD_BYTES, REFUSALS, kind_of
from tbp.data.files.ods import ods_sheets
from tbp.data.files.sheet_cells import escaped, sheet_label, sheet_titles
from tbp.data.files.xls import xls_sheets
from tbp.data.files.xlsx import xlsx_sheets
from tbp.data.tables.cells import storable
from tbp.data.tables.grid import Grid
from tbp_core.day import InputError, Problem

_READERS = {"xlsx": xlsx_sheets, "xls": xls_sheets, "ods": ods_sheets}


def read_sheets(data: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, Grid | None]:
    """Return every sheet's grid by its title, or None for a sheet that is not wanted."""
    kind = kind_of(data[:HEAD_BYTES], file)
    if kind in REFUSALS:
        raise InputError([Problem(file, REFUSALS[kind])])
    try:
        sheets = _READERS[kind](data, limits.CellCounter(file), wanted)
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in zip, XML or the library
        suffix = f".{kind} " if kind in _READERS else ""
        cause = f"is not a readable {suffix}workbook; it may be damaged, or locked by a password"
        raise InputError([Problem(file, cause)]) from None
    return {
        title: None if rows is None else Grid(sheet_label(file, title), rows, decimal_comma=True)
        for title, rows in sheets.items()
    }


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Return an .xlsx file with a sheet for each frame. Text stays text, however it begins."""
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

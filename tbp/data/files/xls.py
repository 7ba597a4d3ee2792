"""Read an .xls workbook, as Excel wrote them until 2003."""

import io
from collections.abc import Callable
from typing import Any

from tbp.data import limits
from tbp.data.files.sheet_cells import Merge, Rows, cell_text, fill_merged
from tbp.data.tables.cells import storable


def xls_sheets(
    data: bytes, counter: limits.CellCounter, wanted: Callable[[str], bool]
) -> dict[str, Rows | None]:
    """Return each sheet's rows by its title, or None for a sheet that is not wanted."""
    import xlrd

    from tbp.data.files.xls_records import checked_records

    book = xlrd.open_workbook(
        file_contents=checked_records(data),
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    limits.check_count(counter.file, book.nsheets, limits.SHEETS, "sheets")
    sheets: dict[str, Rows | None] = {}
    for at, title in enumerate(map(storable, book.sheet_names())):
        while title in sheets:
            title += "'"
        sheets[title] = _rows(book.sheet_by_index(at), counter) if wanted(title) else None
        book.unload_sheet(at)
    return sheets


def _rows(sheet: Any, counter: limits.CellCounter) -> Rows:
    counter.add(sum(max(4, sheet.row_len(at)) for at in range(sheet.nrows)))
    rows: Rows = []
    for at in range(sheet.nrows):
        row = [
            "" if value == "" else _text(sheet.cell(at, column), sheet.book)
            for column, value in enumerate(sheet.row_values(at))
        ]
        counter.add(0, sum(map(len, row)))
        rows.append(row)
    merges = [Merge(top, left, below - top) for top, below, left, _ in sheet.merged_cells]
    fill_merged(rows, merges, counter)
    return rows


def _text(cell: Any, book: Any) -> str:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    shown = (style and style.format_str) or ""
    is_length = is_timedelta_format(shown)
    if cell.ctype != xlrd.XL_CELL_DATE and not is_length:
        return cell_text(cell.value, shown)
    try:
        epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
        return cell_text(from_excel(cell.value, epoch, is_length))
    except (OverflowError, ValueError):
        return "#VALUE!"

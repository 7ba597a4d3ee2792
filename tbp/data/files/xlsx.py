"""Read an .xlsx workbook with openpyxl, within the limits."""

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from tbp.data import limits
from tbp.data.files.lost_cells import NO_VALUE
from tbp.data.files.sheet_cells import (
    Merge,
    Rows,
    cell_text,
    fill_merged,
    set_cell,
    sheet_label,
    unescaped,
)
from tbp.data.files.xlsx_bare import STRICT, bare_workbook
from tbp.data.files.zipped_xml import open_parts, refuse_entities, walk
from tbp_core.day import InputError

_EXCELS_COLUMNS = 16_384
_EMPTY_FOR_A_CELL = 20
"""Empty cells at the end of a row take no memory, and little time."""


def xlsx_sheets(
    data: bytes, counter: limits.CellCounter, wanted: Callable[[str], bool]
) -> dict[str, Rows | None]:
    """Return each sheet's rows by its title, or None for a sheet that is not wanted."""
    with open_parts(data, counter.file) as packed:
        for member in packed.infolist():
            with packed.open(member) as part:
                refuse_entities(part, counter.file)
        about = packed.read("xl/workbook.xml") if "xl/workbook.xml" in packed.namelist() else b""
    limits.check_count(counter.file, about.count(b"sheetId="), limits.SHEETS, "sheets")
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', about))
    if STRICT not in about:
        try:
            return _sheets(data, replace(counter), wanted, uncalculated)
        except InputError:
            raise
        except Exception:  # openpyxl raises all kinds, mostly at what does not matter here
            pass
    with open_parts(data, counter.file) as packed:
        return _sheets(bare_workbook(packed), counter, wanted, uncalculated)


def _sheets(
    data: bytes, counter: limits.CellCounter, wanted: Callable[[str], bool], uncalculated: bool
) -> dict[str, Rows | None]:
    import openpyxl  # slow to import, and most days are CSV

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return {
            sheet.title: _rows(sheet, counter, uncalculated) if wanted(sheet.title) else None
            for sheet in book.worksheets
        }


def _rows(sheet: Any, counter: limits.CellCounter, uncalculated: bool) -> Rows:
    label = sheet_label(counter.file, sheet.title)
    scanner = _SheetScanner(label, counter)
    with sheet._get_source() as source:
        walk(source, label, scanner.start, scanner.end, scanner.text)
    sheet.reset_dimensions()  # the stated size is often wrong
    rows: Rows = []
    for cells in sheet.iter_rows():
        limits.check_count(label, len(rows) + 1, limits.ROWS, "rows")
        row = [_text(cell) for cell in cells[: limits.COLUMNS]]
        while row and not row[-1]:
            row.pop()
        counter.add_row(row)
        counter.add(len(cells) // _EMPTY_FOR_A_CELL)
        rows.append(row)
    # Some programs store 0 for every formula, and ask the spreadsheet to work them out.
    placeholders = scanner.zeros if uncalculated and not scanner.results else []
    for at, column in scanner.without_value + placeholders:
        if 0 <= at < len(rows) and column < limits.COLUMNS:
            set_cell(rows[at], column, NO_VALUE, counter)
    fill_merged(rows, scanner.merges, counter)
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return cell_text(unescaped(value))
    # In a strict workbook Excel spells 08:04 as 08:03:59.9999, of which openpyxl keeps three nines.
    if isinstance(value, datetime | time) and value.microsecond == 999_000:
        whole = value if isinstance(value, datetime) else datetime.combine(datetime.min, value)
        whole += timedelta(milliseconds=1)
        return cell_text(whole if isinstance(value, datetime) else whole.time())
    return cell_text(value, cell.number_format or "" if cell.data_type == "n" else "")


class _SheetScanner:
    """This scanner finds the merges and formulas, which openpyxl leaves out when it streams."""

    def __init__(self, label: str, counter: limits.CellCounter) -> None:
        from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

        self._place_of, self._corners_of = coordinate_to_tuple, range_boundaries
        self._label, self._counter = label, counter
        self.merges: list[Merge] = []
        self.without_value: list[tuple[int, int]] = []
        self.zeros: list[tuple[int, int]] = []
        self.results = 0
        self._row = self._cells = self._since_named = 0
        self._named, self._type = "", ""
        self._formula = self._in_value = False
        self._value: str | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if tag == "c":
            self._type, self._formula, self._value = attributes.get("t", "n"), False, None
            self._cells += 1
            self._since_named += 1
            if "r" in attributes:
                self._named, self._since_named = attributes["r"], 0
            if self._cells > _EXCELS_COLUMNS:
                limits.check_count(self._label, self._cells, limits.COLUMNS, "columns")
        elif tag == "v":
            self._in_value, self._value = True, ""
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._named, self._cells, self._since_named = "", 0, 0
            limits.check_count(self._label, self._row, limits.ROWS, "rows")
        elif tag == "mergeCell":
            left, top, _, bottom = self._corners_of(attributes["ref"])
            self._counter.add(_EMPTY_FOR_A_CELL)  # openpyxl makes an object of each
            if left and top and bottom and bottom > top:
                self.merges.append(Merge(top - 1, left - 1, bottom - top + 1))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value = text

    def end(self, name: str) -> None:
        self._in_value = False
        if not self._formula or name.rpartition(" ")[2] != "c":
            return
        column = self._since_named + (self._place_of(self._named)[1] if self._named else 0)
        is_text = self._type == "inlineStr" or (self._type == "str" and self._value is not None)
        if not self._value and not is_text:
            self.without_value.append((self._row - 1, column - 1))
        elif self._value == "0" and self._type == "n":
            self.zeros.append((self._row - 1, column - 1))
        else:
            self.results += 1

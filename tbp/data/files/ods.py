"""Read an .ods workbook. Libraries unfold its repeated cells before they can be counted."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from tbp.data import limits
from tbp.data.files.lost_cells import NO_VALUE
from tbp.data.files.sheet_cells import Merge, Rows, cell_text, fill_merged, sheet_label
from tbp.data.files.zipped_xml import open_parts, walk

_OFFICE, _TABLE, _TEXT, _DRAWING = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 "
    for name in ("office", "table", "text", "drawing")
)
_SHEET, _ROW = _TABLE + "table", _TABLE + "table-row"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_ASIDES = (_DRAWING, _OFFICE + "annotation", _TABLE + "tracked-changes", _TABLE + "dde-link")
_PARAGRAPH = _TEXT + "p"
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_DAY_ZERO = datetime(1899, 12, 30)


def ods_sheets(
    data: bytes, counter: limits.CellCounter, wanted: Callable[[str], bool]
) -> dict[str, Rows | None]:
    """Return each sheet's rows by its title, or None for a sheet that is not wanted."""
    reader = _Reader(counter, wanted)
    with open_parts(data, counter.file) as packed, packed.open("content.xml") as content:
        walk(content, counter.file, reader.start, reader.end, reader.text)
    return reader.sheets


class _Reader:
    """This reader only counts empty rows and cells until more follows, as sheets end in many."""

    def __init__(self, counter: limits.CellCounter, wanted: Callable[[str], bool]) -> None:
        self.sheets: dict[str, Rows | None] = {}
        self._counter, self._wanted = counter, wanted
        self._label = counter.file
        self._rows: Rows = []
        self._merges: list[Merge] = []
        self._row: list[str] = []
        self._cell: dict[str, str] | None = None
        self._pieces: list[str] = []
        self._at_row = self._at_column = self._row_repeats = self._skipping = 0
        self._paragraphs = self._in_paragraph = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self._skipping or name.startswith(_ASIDES):
            self._skipping += 1
        elif self._cell is not None:
            self._start_in_cell(name, attributes)
        elif name in _CELLS:
            self._cell, self._pieces, self._paragraphs = attributes, [], 0
        elif name == _ROW:
            self._row, self._at_column = [], 0
            self._row_repeats = _count(attributes, _TABLE + "number-rows-repeated")
        elif name == _SHEET:
            self._start_sheet(attributes.get(_TABLE + "name", "Sheet"))

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._skipping:
            self._pieces.append(text)

    def end(self, name: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif self._cell is not None:
            if name == _PARAGRAPH:
                self._in_paragraph -= 1
            elif name in _CELLS:
                self._end_cell(self._cell)
        elif name == _ROW:
            self._end_row()
        elif name == _SHEET:
            fill_merged(self._rows, self._merges, self._counter)

    def _start_sheet(self, title: str) -> None:
        while title in self.sheets:
            title += "'"
        self._label = sheet_label(self._counter.file, title)
        self._rows, self._merges, self._at_row = [], [], 0
        self._skipping = int(not self._wanted(title))
        self.sheets[title] = None if self._skipping else self._rows
        limits.check_count(self._counter.file, len(self.sheets), limits.SHEETS, "sheets")

    def _start_in_cell(self, name: str, attributes: dict[str, str]) -> None:
        if name == _PARAGRAPH:
            if self._paragraphs:
                self._pieces.append("\n")
            self._paragraphs += 1
            self._in_paragraph += 1
        elif name in _SPACES:
            count = _count(attributes, _TEXT + "c")
            self._counter.add(count)  # no real sheet has more spaces than it may have cells
            self._pieces.append(_SPACES[name] * count)
        elif name == _SHEET:
            self._skipping = 1

    def _end_cell(self, cell: dict[str, str]) -> None:
        repeats = _count(cell, _TABLE + "number-columns-repeated")
        if text := _text(cell, "".join(self._pieces) if self._paragraphs else None):
            limits.check_count(self._label, self._at_column + repeats, limits.COLUMNS, "columns")
            self._row += [""] * (self._at_column - len(self._row)) + [text] * repeats
            if (height := _count(cell, _TABLE + "number-rows-spanned")) > 1:
                self._merges.append(Merge(self._at_row, self._at_column, height))
        self._cell, self._at_column = None, self._at_column + repeats

    def _end_row(self) -> None:
        if self._row:
            limits.check_count(self._label, self._at_row + self._row_repeats, limits.ROWS, "rows")
            empty = self._at_row - len(self._rows)
            self._counter.add_row([], empty)
            self._counter.add_row(self._row, self._row_repeats)
            self._rows += ([] for _ in range(empty))
            self._rows += (self._row.copy() for _ in range(self._row_repeats))
        self._at_row += self._row_repeats


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _text(cell: dict[str, str], shown: str | None) -> str:
    try:
        if stored := _stored(cell, shown or ""):
            return stored
    except (KeyError, ValueError, OverflowError):
        if shown is None and _TABLE + "formula" not in cell:
            raise
    if shown is None and _TABLE + "formula" in cell and _OFFICE + "string-value" not in cell:
        return NO_VALUE
    return cell_text(shown)


def _stored(cell: dict[str, str], shown: str) -> str:
    kind = cell.get(_OFFICE + "value-type")
    if _TABLE + "formula" in cell and shown.startswith(("#", "Err:")) and shown.strip("#"):
        return ""  # a formula's error is stored as 0
    if kind in ("float", "currency"):
        padded = shown.startswith("0") and shown.isdigit()
        return cell_text(float(cell[_OFFICE + "value"]), "0" * len(shown) if padded else "")
    if kind == "percentage":
        return cell_text(float(cell[_OFFICE + "value"]), "%")
    if kind == "boolean":
        return cell_text(cell[_OFFICE + "boolean-value"].lower() == "true")
    if kind == "date":
        moment = datetime.fromisoformat(cell[_OFFICE + "date-value"])
        moment += timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
        return cell_text(moment.time() if moment.date() == _DAY_ZERO.date() else moment)
    if kind == "time":
        return _time(cell[_OFFICE + "time-value"])
    return cell_text(cell.get(_OFFICE + "string-value"))


def _time(value: str) -> str:
    if not (parts := _DURATION.fullmatch(value)):
        raise ValueError(value)
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    length = timedelta(days, round(seconds, 3), minutes=minutes, hours=hours)
    if parts[1]:
        return cell_text(-length)
    if length.days > 366:  # a date and time, in a cell that shows only the time
        return cell_text(_DAY_ZERO + length)
    return cell_text(length if length.days else (_DAY_ZERO + length).time())

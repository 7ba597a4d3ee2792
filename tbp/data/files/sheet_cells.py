"""Turn a workbook's cells into text, alike in every format, and text into what it can hold."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from tbp.data import limits
from tbp.data.tables.cells import guard_text, storable

Rows = list[list[str]]
LONGEST_TITLE = 31

# XML cannot hold these, so a workbook spells them like _xFFFE_.
_NOT_XML = r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_TO_SPELL = re.compile(rf"{_NOT_XML}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{_NOT_XML}))")
_SPELT = re.compile(r"_x(000[1-8BCEF]|001[0-9A-F]|FFF[EF]|005F)_")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Merge(NamedTuple):
    """A merge is a range of merged cells, given by its first cell, counted from 0."""

    row: int
    column: int
    height: int


def sheet_label(file: str, title: str) -> str:
    """Name a sheet as messages do."""
    return f"{file}, sheet {title}"


def cell_text(value: Any, number_format: str = "") -> str:
    """Return what the cell shows, as far as that carries meaning."""
    if isinstance(value, str):
        return guard_text(storable(value))  # so that an apostrophe that is really there stays
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date):
        return f"{value} 00:00:00"
    if isinstance(value, time | timedelta | bool):
        return str(value)
    if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{100 * value:.12g}%"
    return f"{value:.15g}".zfill(0 if number_format.strip("0") else len(number_format))


def set_cell(row: list[str], column: int, text: str, counter: limits.CellCounter) -> None:
    """Set a cell, first making the row long enough."""
    missing = max(0, column + 1 - len(row))
    counter.add(missing, len(text))
    row += [""] * missing
    row[column] = text


def fill_merged(rows: Rows, merges: Sequence[Merge], counter: limits.CellCounter) -> None:
    """Copy a merged cell down its rows, but not across, where it is a title.

    A row with nothing of its own stays empty, as it only makes the row above it taller.
    """
    spans = [
        (rows[row][column], column, range(row + 1, min(row + height, len(rows))))
        for row, column, height in merges
        if 0 <= row < len(rows) and 0 <= column < len(rows[row]) and rows[row][column]
    ]
    counter.add(sum(len(below) for _, _, below in spans))
    in_use = [any(map(str.strip, row)) for row in rows] if spans else []
    for text, column, below in spans:
        for at in below:
            if in_use[at] and not any(rows[at][column : column + 1]):
                set_cell(rows[at], column, text, counter)


def escaped(text: str) -> str:
    """Spell the characters that XML cannot hold as a workbook does, like _xFFFE_."""
    return _TO_SPELL.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    """Turn a workbook's spellings like _xFFFE_ back into their characters."""
    return _SPELT.sub(lambda found: chr(int(found[1], 16)), text)


def sheet_titles(names: Iterable[str]) -> list[str]:
    """Return titles as near to the names as Excel allows, and distinct in any case."""
    titles, taken = [], {"history"}  # Excel keeps that one for itself
    for name in names:
        name = _NOT_IN_TITLE.sub(" ", name).strip("' ") or "Sheet"
        title, number = _cut(name, LONGEST_TITLE), 1
        while title.casefold() in taken:
            number += 1
            title = f"{_cut(name, LONGEST_TITLE - len(f' {number}'))} {number}"
        titles.append(title)
        taken.add(title.casefold())
    return titles


def _cut(name: str, length: int) -> str:
    """Cut a name to a length in UTF-16, as Excel counts."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("' ")

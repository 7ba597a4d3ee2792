"""A workbook's cells as text, the same for .xlsx, .xls and .ods."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from tbp.data.files.allowance import Allowance
from tbp.data.tables.cells import guard_text, storable

Rows = list[list[str]]


class Merge(NamedTuple):
    """A merged range by its first cell, counted from 0."""

    row: int
    column: int
    height: int


def sheet_label(file: str, title: str) -> str:
    return f"{file}, sheet {title}"


def cell_text(value: Any, number_format: str = "") -> str:
    """What the cell shows, as far as that carries meaning."""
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


def put(row: list[str], column: int, text: str, allowance: Allowance) -> None:
    missing = max(0, column + 1 - len(row))
    allowance.spend(missing, len(text))
    row += [""] * missing
    row[column] = text


def fill_merged(rows: Rows, merges: Sequence[Merge], allowance: Allowance) -> None:
    """A merged cell holds for all its rows, but for its first column only: across, it is a title.

    A row with nothing of its own stays empty, as it only makes the row above it taller.
    """
    spans = [
        (rows[row][column], column, range(row + 1, min(row + height, len(rows))))
        for row, column, height in merges
        if 0 <= row < len(rows) and 0 <= column < len(rows[row]) and rows[row][column]
    ]
    allowance.spend(sum(len(below) for _, _, below in spans))
    in_use = [any(map(str.strip, row)) for row in rows] if spans else []
    for text, column, below in spans:
        for at in below:
            if in_use[at] and not any(rows[at][column : column + 1]):
                put(rows[at], column, text, allowance)

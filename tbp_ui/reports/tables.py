"""Hold tables as rows and columns ready to show, on a page or in a report."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tbp.analysis import FIGURE_NAMES, MINUS, Interval, written

_SIGNED_ZERO = re.compile(r"^[-+](?=[0.]+%?$)")
_LONE_FIGURE = re.compile(rf"[+{MINUS}]\d{{1,3}}(,\d{{3}})*(\.\d+)?")


@dataclass(frozen=True)
class Column:
    """A column has a heading and a way to show its cells. Text has no `number_format`."""

    name: str
    number_format: str = ""
    help: str = ""
    kind: str = "text"
    """It is `text`, `prose` (wide), `words` (which wrap freely) or `mark` (in its row's tone)."""
    by_size: bool = False
    """Each number gets the decimals that suit its size, whatever the `number_format`."""

    def show(self, value: Any) -> str:
        if value is None or value != value:
            return ""
        if not self.number_format:
            return format(value)
        if self.by_size:
            return written(round(value, 1))
        return _SIGNED_ZERO.sub("", format(value, self.number_format)).replace("-", MINUS)


@dataclass(frozen=True)
class Row:
    """A row has its cells, an id by which it is picked, and perhaps a tone that colours it."""

    id: int | str
    cells: Sequence[Any]
    tone: str = ""


@dataclass(frozen=True)
class IntervalCell:
    """This cell is one text on a page, and three numbers in a CSV file."""

    interval: Interval
    unit: str
    sign: bool = False

    def __format__(self, _: str) -> str:
        return written(self.interval, self.unit, sign=self.sign)


def csv_rows(columns: Sequence[Column], rows: Sequence[Row]) -> list[list[Any]]:
    """Return a table's headings and cells for a CSV file, with an interval's ends in columns."""
    ranged = {at for row in rows for at, c in enumerate(row.cells) if isinstance(c, IntervalCell)}

    def spread(at: int, cell: Any) -> Sequence[Any]:
        if isinstance(cell, IntervalCell):
            return cell.interval
        return (cell, "", "") if at in ranged else (cell,)

    ends = "", ", 95% from", ", 95% to"
    names = [c.name + end for at, c in enumerate(columns) for end in ends[: len(spread(at, ""))]]
    return [
        names,
        *(
            [_for_spreadsheet(part) for at, c in enumerate(row.cells) for part in spread(at, c)]
            for row in rows
        ),
    ]


def _for_spreadsheet(cell: Any) -> Any:
    """Return a cell for a CSV file, where a signed figure that is written out is a number again."""
    if isinstance(cell, str) and _LONE_FIGURE.fullmatch(cell):
        return float(cell.replace(MINUS, "-").replace(",", ""))
    return round(cell, 4) if isinstance(cell, float) else cell


def frame_rows(frame: pd.DataFrame, *, mixed_sizes: bool = False) -> tuple[list[Column], list[Row]]:
    """Convert any tidy table, with its numbers shown to a precision that suits their size.

    With `mixed_sizes`, a column's small numbers matter beside its large ones.
    """
    columns = []
    for name, values in frame.items():
        key = str(name)
        heading = FIGURE_NAMES.get(key, key.replace("_percent", ", %").replace("_", " "))
        heading = heading[:1].upper() + heading[1:]
        if not pd.api.types.is_numeric_dtype(values):
            kind = {"flights": "prose", "time": "link"}.get(key, "text")
            columns.append(Column(heading, kind=kind))
        else:
            large = values.abs().min() >= 100 or (values.abs().max() >= 1000 and not mixed_sizes)
            whole = large or (values.dropna() % 1 == 0).all()
            columns.append(Column(heading, "z,.0f" if whole else "z,.2f"))
    cells = zip(*(values.tolist() for _, values in frame.items()), strict=True)
    return columns, [Row(at, row) for at, row in enumerate(cells)]

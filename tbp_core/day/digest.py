"""Work out a day's id. Bookmarks, exercises and attempts hold it, so it must never change."""

import hashlib
from collections.abc import Mapping

import numpy as np
import pandas as pd

from tbp_core.day.schema import TABLES

# These count even when empty, and in this order. Never add to them.
_FORMAT_1 = {
    "areas": "area desired_percent queue1_percent queue2_percent x y",
    "arrivals": "flight scheduled on_block stand planned_stand airline origin aircraft",
    "bags": "container departure bags",
    "belt_times": "area makeup seconds",
    "containers": "container arrival trip unload_minutes",
    "departures": "flight scheduled off_block makeup closeout_minutes planned_makeup airline "
    "destination",
    "drive_times": "stand area seconds",
    "staffing": "area start end bags_per_minute",
    "stands": "stand x y",
    "uncertainty": "lead_minutes location scale df aged_location aged_scale aged_df "
    "location_per_age scale_per_age",
    "updates": "time flight field value",
}


def day_digest(tables: Mapping[str, pd.DataFrame], synthetic: str) -> str:
    """Return the id. A table or column newer than format 1 counts only if it holds something."""
    contents = hashlib.sha256()
    for name, columns in _FORMAT_1.items():
        contents.update(_text(tables[name][columns.split()]))
    contents.update(synthetic.encode())
    for name in sorted(name for name in tables if name != "about" and len(tables[name])):
        later = sorted(set(tables[name].columns) - set(_FORMAT_1.get(name, "").split()))
        if filled := [column for column in later if _holds_something(name, tables[name][column])]:
            contents.update(f"\0{name}\0".encode() + _text(tables[name][filled]))
    return contents.hexdigest()[:16]


def quick_checksum(tables: Mapping[str, pd.DataFrame]) -> str:
    """Return a checksum that changes with any edit, in a small part of the time of the id."""
    contents = hashlib.sha1(usedforsecurity=False)
    for name, table in tables.items():
        if table.empty:  # taking a column out costs as much as checking thousands of cells
            contents.update(f"\0{name} {table.columns.tolist()} {len(table)}\0".encode())
            continue
        for column, cells in table.items():
            values = np.asarray(cells)
            contents.update(f"\0{name} {column} {cells.dtype}\0".encode())
            if values.dtype.kind != "O":
                contents.update(values.tobytes())
                continue
            try:
                text = "\0".join(values.tolist())
            except TypeError:  # an edit has left more than text in it
                text = repr(values.tolist())
            contents.update(text.encode(errors="backslashreplace"))
    return contents.hexdigest()


def _holds_something(table: str, cells: pd.Series) -> bool:
    """A column that was left out is read as empty cells, or as its default."""
    declared = TABLES[table].columns if table in TABLES else ()  # a program may add its own
    default = next((column.default for column in declared if column.name == cells.name), None)
    return not (cells.isna() | (cells == ("" if default is None else default))).all()


def _text(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()

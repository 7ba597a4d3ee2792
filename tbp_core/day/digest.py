"""A day's id. It is in bookmarks, exercises and attempts, so the same day keeps it for good."""

import hashlib
from collections.abc import Mapping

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
    """A table or column that came after format 1 counts only where it holds something."""
    contents = hashlib.sha256()
    for name, columns in _FORMAT_1.items():
        contents.update(_text(tables[name][columns.split()]))
    contents.update(synthetic.encode())
    for name in sorted(tables.keys() - {"about"}):
        later = sorted(set(tables[name].columns) - set(_FORMAT_1.get(name, "").split()))
        if filled := [column for column in later if _holds_something(name, tables[name][column])]:
            contents.update(f"\0{name}\0".encode() + _text(tables[name][filled]))
    return contents.hexdigest()[:16]


def _holds_something(table: str, cells: pd.Series) -> bool:
    """A column that was left out is read as empty cells, or as its default."""
    default = next(column.default for column in TABLES[table].columns if column.name == cells.name)
    return not (cells.isna() | (cells == ("" if default is None else default))).all()


def _text(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()

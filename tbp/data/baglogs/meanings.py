"""Settle what the codes in a bag log's columns mean, by the profile or else by their words."""

import re

import numpy as np
import pandas as pd

from tbp.data.baglogs.codes import is_message, meaning_of_code
from tbp.data.baglogs.rows import LogRows, could_be_personal
from tbp.data.importers.codes import OPTIONS, code_of
from tbp.data.importers.layout import Layout
from tbp.data.importers.movements import HOW_TO_DECODE
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import CodedColumn, ImportReport
from tbp_core.day import counted, listed, quoted

CODED_ROLES = ("bag_type", "event", "loaded", "missed")
LEAST_ROWS_NAMED = 5
"""A rarer value may be a cell that has slipped, and so is never repeated."""
_WITHOUT_A_MEANING = {
    "bag_type": "Such a bag is a transfer if it has an inbound flight",
    "event": "Such rows were passed over",
    "loaded": "Nobody knows if such a bag flew",
    "missed": "Nobody knows if such a bag flew",
}


def meanings_of(
    layout: Layout, rows: LogRows, profile: Profile, report: ImportReport
) -> dict[str, list[str]]:
    """Return the meaning of each cell of the coded columns, and offer them for correction."""
    found = {}
    for role in (role for role in CODED_ROLES if role in rows.names):
        names, heading = list(rows.names[role].names), layout.table.headings[layout.columns[role]]
        said = {code_of(cell): meant for cell, meant in profile.values.get(role, {}).items()}
        found[role] = meant = [said.get(code_of(n)) or meaning_of_code(role, n) for n in names]
        open_ = [code_of(name) not in said for name in names]
        if role == "event":
            _pass_over_the_sorter(names, meant, open_)
        if role == "event" and "entry" not in meant and (at := _usually_first(rows, meant, open_)):
            meant[at] = "entry"
            cause = f"{quoted(names[at])} is most bags' first scan, and was taken as their entry"
            report.warn(layout.label, f"{cause}; if it is not, {HOW_TO_DECODE}")
        counts = np.bincount(rows.names[role].numbers(), minlength=len(names))
        shown = [
            at
            for at in np.argsort(-counts, kind="stable")
            if at and not could_be_personal(names[at])
            if meant[at] or counts[at] >= min(LEAST_ROWS_NAMED, rows.count // 10)
        ]
        cells = {names[at]: int(counts[at]) for at in shown}
        meanings = {names[at]: meant[at] for at in shown}
        report.coded.append(
            CodedColumn(layout.label, role, heading, cells, meanings, OPTIONS[role])
        )
        if unknown := [cell for cell in cells if not meanings[cell]]:
            rows_with = counted(sum(cells[cell] for cell in unknown), "row")
            cause = f"tbp does not know {listed(list(map(quoted, unknown)))} in {quoted(heading)}"
            cause += f" ({rows_with}). {_WITHOUT_A_MEANING[role]}; {HOW_TO_DECODE}"
            report.warn(layout.label, cause)
    return found


def _pass_over_the_sorter(names: list[str], meant: list[str], open_: list[bool]) -> None:
    """Take 'sorted' for a scan on the way if another event speaks of the make-up itself."""
    unsorted = [meaning_of_code("event", re.sub("(?i)sort", "", name)) for name in names]
    for at in range(len(names)) if "makeup" in unsorted else ():
        if open_[at] and meant[at] == "makeup" != unsorted[at]:
            meant[at] = "other"


def _usually_first(rows: LogRows, meant: list[str], open_: list[bool]) -> int:
    """Return the scan that most tags begin with, or 0 if it is known to be no entry."""
    if rows.tags is None:
        return 0
    events, tags = rows.names["event"].numbers(), rows.tags.numbers()
    scanned = ~np.array([is_message(name) for name in rows.names["event"].names])[events]
    if place := rows.names.get("location"):
        scanned &= place.numbers() != 0
    first = events[scanned][~pd.Series(tags[scanned]).duplicated().to_numpy()]
    commonest = int(np.bincount(first, minlength=1).argmax())
    return commonest if open_[commonest] and meant[commonest] in ("", "other") else 0

"""Stream a bag log's rows into arrays. Only columns with a role are read, and no tag is kept."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from tbp.data import limits
from tbp.data.baglogs.cells import GrowingArray, NameColumn, TagColumn, TimeColumn
from tbp.data.baglogs.sampling import sampled_widely
from tbp.data.importers.layout import HOW_TO_SAY, Layout
from tbp.data.importers.roles import role_label
from tbp.data.tables.row_kinds import speaks_of_total
from tbp_core.day import InputError, Problem, counted

OnRows = Callable[[int, int], None]
"""It is told how many rows have been read, and of about how many."""

CHUNK_ROWS, REPORT_EVERY = 400, 125
"""Small chunks stay in the processor's cache, and give the garbage collector little to do."""
TIME_ROLES = ("at_area", "at_makeup", "at_event", "scan_date", "arrival_date", "departure_date")
FAULTY_SHARE = 0.01
"""A system's export has a few bad rows. With more than this share, the file is refused."""
_MOST_NAMES = {"flight": limits.FLIGHTS, "type": 500, "event": 500, "loaded": 500, "missed": 500}
_MOST_PLACES = 5_000
_TAG_LIKE = re.compile(r"\d{7,}")
_SLIPPED = "skipped: its cells do not match the headings"


@dataclass
class LogRows:
    """These are one table's rows by role, as numbers."""

    numbers: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int32))
    """They count the rows as a spreadsheet does."""
    tags: TagColumn | None = None
    names: dict[str, NameColumn] = field(default_factory=dict)
    times: dict[str, TimeColumn] = field(default_factory=dict)
    fates: Counter[str] = field(default_factory=Counter)
    """They count the rows that hold no bag."""
    warnings: list[Problem] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.numbers)

    def share(self, part: int, parts: int) -> "LogRows":
        """Return one of so many shares of the rows. All rows of a tag are in the same one."""
        if parts == 1:
            return self
        tags = self.tags.numbers() if self.tags else self.numbers
        rows = np.flatnonzero(np.where(tags == 0, self.numbers, tags) % parts == part)
        names = {role: column.only(rows) for role, column in self.names.items()}
        times = {role: column.only(rows) for role, column in self.times.items()}
        return LogRows(self.numbers[rows], self.tags and self.tags.only(rows), names, times)


def could_be_personal(text: str) -> bool:
    """Tell a cell that must not be repeated, as it has a tag's digits or a passenger's slash."""
    return bool(_TAG_LIKE.search(text) or re.search(r"[^\W\d]{3}/[^\W\d]{3}", text))


def log_rows(layout: Layout, on_rows: OnRows | None = None) -> LogRows:
    """Return a log's rows, reading the file only if its columns' roles have changed."""
    memo, key = layout.table.memo, sorted(layout.columns.items())
    if (kept := memo.get("log rows")) is None or kept[0] != key:
        memo.pop("log rows", None), memo.pop("log bags", None)
        try:
            kept = key, _read(layout, on_rows or (lambda done, total: None))
        except InputError as error:  # or each date would read up to the same fault again
            kept = key, error.problems
        memo["log rows"] = kept
    if not isinstance(kept[1], LogRows):
        raise InputError(kept[1])
    return kept[1]


def _read(layout: Layout, on_rows: OnRows) -> LogRows:
    table, found = layout.table, LogRows()
    if any(map(_TAG_LIKE.fullmatch, table.headings)):
        raise InputError([Problem(layout.label, "has no row of headings; add one", 1)])
    total = _count_rows(layout)
    columns: dict[str, NameColumn | TagColumn | TimeColumn] = {}
    values = sampled_widely(table, layout.columns.get("tag")).values
    for role, at in layout.columns.items():
        if role in TIME_ROLES or (role == "loaded" and values[at].plainly_times):
            columns[role] = found.times[role] = TimeColumn(total)
        elif role == "tag":
            columns[role] = found.tags = TagColumn(total)
        else:
            columns[role] = found.names[role] = NameColumn(total)
    numbers, slipped = GrowingArray(total), list[int]()
    rows, first = islice(table.sheet.long_rows(), len(table.titles), None), len(table.titles) + 2
    header = next(rows, [])
    while chunk := list(islice(rows, CHUNK_ROWS)):
        kept = _rows_with_bags(chunk, first, header, layout, found.fates, slipped)
        numbers.extend(np.array(kept, np.int32) + first)
        first += len(chunk)
        cells = list(zip(*map(chunk.__getitem__, kept), strict=False))
        for role, column in columns.items() if kept else ():
            column.add(cells[layout.columns[role]])
        _refuse_endless_names(found, layout)
        if first // CHUNK_ROWS % REPORT_EVERY == 0 and first > CHUNK_ROWS:
            on_rows(min(first, total), total)
    found.numbers = numbers.numbers()
    if not found.count:
        raise InputError([Problem(layout.label, "has no rows of bags")])
    cause = "more cells than the headings; look for a stray separator"
    _report(found, layout, slipped, None, cause, "were left out")
    for role, times in found.times.items():
        unread = found.numbers[times.unreadable].tolist()
        heading, cause = table.headings[layout.columns[role]], "no time like 2026-03-09 08:04:00"
        _report(found, layout, unread, heading, f"{cause} there", "count as having none")
    return found


def _count_rows(layout: Layout) -> int:
    """Count the lines without parsing them, so that a log over the limit is refused at once."""
    sheet, feeds, returns = layout.table.sheet, 0, 0
    if not sheet.delimiter:
        return sum(1 for _ in sheet.rows())
    with replace(sheet.file, is_log=True).open() as stream:
        for block in iter(partial(stream.read, 1 << 20), b""):
            feeds += block.count(b"\n")
            returns += 0 if feeds else block.count(b"\r")
            what = "rows for a bag log; export fewer days at a time"
            limits.check_count(layout.label, max(feeds, returns) - 1, limits.LOG_ROWS, what)
    return max(feeds, returns, 1)


def _rows_with_bags(
    chunk: list[list[str]],
    first: int,
    header: list[str],
    layout: Layout,
    fates: Counter[str],
    slipped: list[int],
) -> list[int]:
    """Return the places of the rows that hold a bag, padding those that are short."""
    columns = layout.columns
    needed = columns["departure_flight" if "departure_flight" in columns else "at_event"]
    width, heading, kept = len(layout.table.headings), header[needed], []
    for at, row in enumerate(chunk):
        if len(row) == width and row[needed] and row[needed] != heading:
            kept.append(at)
            continue
        filled = list(filter(None, map(str.strip, row)))
        if not filled:
            fates["empty"] += 1
        elif row[needed : needed + 1] == [heading]:
            fates["skipped: the headings again"] += 1
        elif len(set(filled)) == 1 or speaks_of_total(filled[0]):
            fates["skipped: a title, a remark or a total"] += 1
        elif "".join(row[width:]).strip() and not layout.table.sheet.file.is_workbook:
            fates[_SLIPPED] += 1
            slipped.append(first + at)
        else:
            chunk[at] = row + [""] * (width - len(row))
            kept.append(at)
    return kept


def _refuse_endless_names(found: LogRows, layout: Layout) -> None:
    for role, column in found.names.items():
        most = _MOST_NAMES.get(role.rpartition("_")[2], _MOST_PLACES)
        if len(column.names) > most:
            cause = f"has over {most:,} different values, so it cannot be the {role_label(role)}"
            heading = layout.table.headings[layout.columns[role]]
            raise InputError([Problem(layout.label, f"{cause}. {HOW_TO_SAY}", column=heading)])


def _report(
    found: LogRows, layout: Layout, rows: list[int], heading: str | None, cause: str, fate: str
) -> None:
    """Name the first bad row, but never its cells, which may be personal."""
    if not rows:
        return
    others = f", and so have {counted(len(rows) - 1, 'later row')}" if rows[1:] else ""
    problem = Problem(layout.label, f"has {cause}{others}", rows[0], heading)
    if len(rows) > FAULTY_SHARE * found.count:
        raise InputError([problem])
    found.warnings.append(replace(problem, cause=f"{problem.cause}. Such rows {fate}"))

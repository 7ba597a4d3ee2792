"""Staffing as rosters show it, turned into the declared list of shifts."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from tbp.data.tables import rows as fate
from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, Grid, find_header
from tbp.data.tables.parsing import rows_account
from tbp.data.tables.spelling import DAY_SECONDS, says_nothing, spelling_or_none
from tbp_core.day.account import Entry
from tbp_core.day.problems import quoted
from tbp_core.day.schema import Table

_SPAN = re.compile(r"(\d[\d:.h]* ?(?:[ap]m)?) ?(?:[-\u2013\u2014]|to) ?(\d[\d:.h]* ?(?:[ap]m)?)")
_CLOSED = ("closed", "off", "x")


class _Slot(NamedTuple):
    date: str
    start: str
    end: str


def from_shift_column(grid: Grid, table: Table) -> Grid:
    """A list with one column of shifts like 06:00-14:00."""
    header = find_header(grid, table)
    if header.places["start"] or header.places["end"] or not header.places["area"]:
        return grid
    body = grid.rows[header.at + 1 :]
    first = next((row for row in body if "".join(row).strip()), [])
    at = next((at for at, cell in enumerate(first) if _span(cell)), len(header.headings))
    if at >= len(header.headings) or not header.places["bags_per_minute"]:
        return grid
    rows = [*(["", "", *row] for row in grid.rows[: header.at]), ["start", "end", *header.headings]]
    for row in body:
        cell = row[at] if at < len(row) else ""
        rows.append([*(_span(cell) or (cell, cell)), *row])
    rows[header.at][at + 2] = ""
    for row in rows[header.at + 1 :]:
        row[at + 2 : at + 3] = [""]
    said = Entry("column", grid.file, f"{quoted(header.headings[at])} is start and end")
    return replace(grid, rows=rows, account=(said,), added=2)


def from_hour_grid(grid: Grid, table: Table, areas: Collection[str]) -> Grid:
    """Rates with the areas along one edge and the hours along the other. A list stays as it is."""
    places = find_header(grid, table).places
    if grid.added or (places["area"] and sum(map(bool, places.values())) > 1):
        return grid
    rows = [list(map(clean_text, row)) for row in grid.rows]
    for top in range(min(len(rows), HEADER_SEARCH_ROWS)):
        for areas_on_top in (True, False):
            if shifts := _shifts(grid, table, rows, top, areas, areas_on_top=areas_on_top):
                return shifts
    return grid


def _shifts(
    grid: Grid,
    table: Table,
    rows: list[list[str]],
    top: int,
    areas: Collection[str],
    *,
    areas_on_top: bool,
) -> Grid | None:
    """If the grid's upper edge is that row."""
    edge = rows[top]
    begins = areas.__contains__ if areas_on_top else _is_label
    side = next((at for at, cell in enumerate(edge) if at and cell and begins(cell)), None)
    if side is None or (not areas_on_top and any(cell in areas for cell in edge[:side])):
        return None
    fates = [_fate(row, edge, side) for row in rows[top + 1 :]]
    downs = [at for at, its in enumerate(fates, top + 1) if its == fate.USED]
    across = [at for at in range(side, len(edge)) if edge[at] and not fate.is_total(edge[at])]
    values = (cell for at in downs for cell in rows[at][side:])
    if any(cell in areas and not cell.isdigit() for cell in values):
        return None  # a list with odd headings
    if areas_on_top:
        # Other headings may be remarks, but one with numbers under it is a misspelt area.
        across = [at for at in across if edge[at] in areas or _has_numbers(rows, downs, at)]
        names = {at: grid.rows[top][at] for at in across}
        slots = _slots([rows[at][:side] for at in downs])
    else:
        names = {at: next(filter(None, rows[at][:side]), "") for at in downs}
        slots = _slots([[edge[at]] for at in across])
    if not slots or not any(clean_text(name) in areas for name in names.values()):
        return None
    listed, origins = [["date", "area", "start", "end", "rate"]], [(top + 1, "")]
    for line, slot in zip(downs if areas_on_top else across, slots, strict=True):
        date = slot.date
        for place, name in names.items():
            row, column = (line, place) if areas_on_top else (place, line)
            rate = "".join(rows[row][column : column + 1])
            if rate.lower() not in _CLOSED and not (says_nothing(rate) and len(rate) < 2):
                listed.append([date, name, slot.start, slot.end, rate])
                origins.append((row + 1, edge[column]))
                date = ""
    account = rows_account(grid, table, top, fates)
    roles = dict.fromkeys(range(side), "the time" if areas_on_top else "area")
    roles |= dict.fromkeys(across, "an area" if areas_on_top else "a time")
    for at, heading in enumerate(edge):
        if heading and at in roles:
            account.append(Entry("column", grid.file, f"{quoted(heading)} is {roles[at]}"))
        elif heading:
            account.append(Entry("unused", grid.file, f"the column {quoted(heading)}"))
    note = (
        f"a grid of times by areas, which gave {len(listed) - 1:,} shifts; a rate holds until the "
        "next time unless its end is given, and an empty cell is closed"
    )
    return replace(
        grid,
        rows=listed if any(slot.date for slot in slots) else [row[1:] for row in listed],
        origins=origins,
        renamed={},
        account=(*account, Entry("note", grid.file, note)),
        title=(*(cell for row in rows[:top] for cell in row), *edge[:side]),
    )


def _fate(row: list[str], edge: list[str], side: int) -> str:
    if not any(row):
        return fate.EMPTY
    if row == edge:
        return fate.HEADER
    return fate.TOTALS if any(map(fate.is_total, row[:side])) else fate.USED


def _has_numbers(rows: list[list[str]], downs: list[int], column: int) -> bool:
    return any("".join(rows[at][column : column + 1])[:1].isdigit() for at in downs)


def _span(text: str) -> tuple[str, str] | None:
    found = _SPAN.fullmatch(text.strip().lower()[:40])
    return (_as_time(found[1].strip()), _as_time(found[2].strip())) if found else None


def _as_time(text: str) -> str:
    """Along the edge of a roster, 8 is eight o'clock."""
    hour = re.fullmatch(r"([0-9]{1,2}) ?h?", text)
    return f"{hour[1]}:00" if hour and int(hour[1]) <= 24 else text


def _is_label(text: str) -> bool:
    return bool(_span(text) or spelling_or_none(_as_time(text)))


def _slots(labels: list[list[str]]) -> list[_Slot] | None:
    """A label is a start, or a start and an end, perhaps after a date."""
    slots, seconds = [], []
    for cells in labels:
        times = [time for cell in cells if cell for time in _span(cell) or [_as_time(cell)]]
        first = spelling_or_none(times[0]) if times else None
        dated = first and first.dated and not first.seconds and len(times) > 1
        date = times.pop(0) if dated else ""
        start = spelling_or_none(times[0]) if 1 <= len(times) <= 2 else None
        if start is None or start.seconds is None:
            return None
        slots.append(_Slot(date, times[0], "".join(times[1:])))
        seconds.append(start.seconds)
    step, found = 3600, []
    for slot, begins, later in zip_longest(slots, seconds, seconds[1:]):
        step = step if later is None else (later - begins) % DAY_SECONDS
        hours, rest = divmod((begins + step) % DAY_SECONDS, 3600)
        found.append(slot._replace(end=slot.end or f"{hours:02}:{rest // 60:02}:{rest % 60:02}"))
    return found

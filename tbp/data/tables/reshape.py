"""Turn tables that people lay out another way, such as matrices and rosters, into the lists."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import product, zip_longest
from typing import NamedTuple

from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, Grid, find_header, plain_name
from tbp.data.tables.parsing import Texts, rows_account
from tbp.data.tables.row_kinds import EMPTY, HEADER, TOTALS, USED, fates_of, is_total
from tbp.data.tables.spelling import DAY_SECONDS, says_nothing, time_or_none
from tbp_core.day import ESTIMATE_NAMES, LOOSE_ESTIMATE, Entry, Table, counted, quoted

_Corner = tuple[int, int, bool]
"""It is a matrix's top row and side column, and whether the areas are along the top."""

_NO_PAIR = ("", "-", "–", "x", "n/a")
_SPAN = re.compile(r"(\d[\d:.h]* ?(?:[ap]m)?) ?(?:[-\u2013\u2014]|to) ?(\d[\d:.h]* ?(?:[ap]m)?)")
_CLOSED = ("closed", "off", "x")


def reshaped(grid: Grid, table: Table, areas: Texts | None) -> Grid:
    """Return a table as a list, in whatever way it is laid out. `areas` is the table of areas."""
    if table.name == "updates":
        return _from_estimate_column(grid, table)
    names = set(map(clean_text, areas.columns.get("area", []) if areas else []))
    if table.name == "staffing":
        return _from_hour_grid(_from_shift_column(grid, table), table, names)
    if table.name in ("drive_times", "belt_times") and areas:
        return _from_matrix(grid, table, names)
    return grid


def _from_matrix(grid: Grid, table: Table, areas: Collection[str]) -> Grid:
    """List the drive or belt times of a matrix with the areas along either edge. A list stays."""
    header = find_header(grid, table)
    named = sum(map(bool, header.places.values()))
    exact = any(plain_name(header.headings[at]) == "seconds" for at in header.places["seconds"])
    if named == len(table.columns) or (named > 1 and exact):
        return grid
    rows = [list(map(clean_text, row)) for row in grid.rows]
    edge = _areas_along_the_top(rows, areas) or _areas_down_the_side(rows, areas)
    if edge is None:
        return grid
    top, side, areas_on_top = edge
    other = next(name for name in table.key if name != "area")
    listed, origins = [[other, "area", "time"]], [(top + 1, "")]
    headings = rows[top]
    totals = {at for at, name in enumerate(headings) if name not in areas and is_total(name)}
    fates = [_matrix_fate(row, headings, side, areas) for row in rows[top + 1 :]]
    for number, (row, fate) in enumerate(zip(grid.rows[top + 1 :], fates, strict=True), top + 2):
        for at, text in enumerate(row[side + 1 :] if fate == USED else (), side + 1):
            heading = grid.rows[top][at] if at < len(headings) else ""
            if clean_text(text).lower() not in _NO_PAIR and at not in totals:
                pair = [row[side], heading] if areas_on_top else [heading, row[side]]
                listed.append([*pair, text])
                origins.append((number, clean_text(heading)))
    down, across = (other, "an area") if areas_on_top else ("area", f"a {other}")
    roles = dict.fromkeys(range(side, len(headings)), across) | {side: down}
    roles = {at: role for at, role in roles.items() if at not in totals}
    note = f"a matrix, which gave {counted(len(listed) - 1, 'pair')}"
    account = _account(grid, table, top, fates, roles, note)
    title = (*(cell for row in rows[:top] for cell in row), *headings[: side + 1])
    return replace(grid, rows=listed, origins=origins, renamed={}, account=account, title=title)


def _account(
    grid: Grid, table: Table, top: int, fates: list[str], roles: dict[int, str], note: str
) -> tuple[Entry, ...]:
    """Tell what became of the rows and columns of a grid that was reshaped."""
    entries = rows_account(grid, table, top, fates)
    for at, heading in enumerate(map(clean_text, grid.rows[top])):
        if heading and at in roles:
            entries.append(Entry("column", grid.file, f"{quoted(heading)} is {roles[at]}"))
        elif heading:
            entries.append(Entry("unused", grid.file, f"the column {quoted(heading)}"))
    return (*entries, Entry("note", grid.file, note))


def _matrix_fate(row: list[str], headings: list[str], side: int, areas: Collection[str]) -> str:
    if not any(row):
        return EMPTY
    if row == headings and not "".join(row[side + 1 :]).isdigit():
        return HEADER
    label = "".join(row[side : side + 1])
    return TOTALS if label not in areas and is_total(label) else USED


def _areas_along_the_top(rows: list[list[str]], areas: Collection[str]) -> _Corner | None:
    for top, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if any(cell in areas for cell in row):
            below = [cells for cells in rows[top + 1 :] if any(cells)]
            side = min(map(_first_filled, below), default=0)
            # A list with odd headings has its areas in one column too, and is no matrix.
            values = (cell for cells in below[:9] for cell in cells[side + 1 :])
            repeats = any(cell in areas and not cell.isdigit() for cell in values)
            is_matrix = any(cell in areas for cell in row[side + 1 :]) and not repeats
            return (top, side, True) if is_matrix else None
    return None


def _areas_down_the_side(rows: list[list[str]], areas: Collection[str]) -> _Corner | None:
    filled = [(at, _first_filled(row)) for at, row in enumerate(rows) if any(row)]
    named = [(n, rows[at][side]) for n, (at, side) in enumerate(filled) if rows[at][side] in areas]
    if not named or named[0][0] == 0 or len({name for _, name in named}) < len(named):
        return None
    return filled[named[0][0] - 1][0], filled[named[0][0]][1], False


def _first_filled(row: list[str]) -> int:
    return next(at for at, cell in enumerate(row) if cell)


def _from_estimate_column(grid: Grid, table: Table) -> Grid:
    """Give a `field` to updates that are all arrival estimates, in a column such as EIBT."""
    header = find_header(grid, table)
    names = list(enumerate(map(plain_name, header.headings)))
    estimates = [at for at, name in names if name in ESTIMATE_NAMES] or [
        at for at, name in names if name in map(plain_name, LOOSE_ESTIMATE)
    ]
    if header.places["field"] or header.places["value"] or len(estimates) != 1:
        return grid
    fates = [EMPTY] * (header.at + 1) + fates_of(grid.rows, header, table)
    rows = [
        ["field" if fate == HEADER else "on_block" if fate == USED else "", *row]
        for fate, row in zip(fates, grid.rows, strict=True)
    ]
    rows[header.at][0] = "field"
    renamed = {**grid.renamed, plain_name(header.headings[estimates[0]]): "value"}
    note = Entry("note", grid.file, "every row is taken for an estimate of on_block")
    return replace(grid, rows=rows, renamed=renamed, account=(note,), added=1)


class _Slot(NamedTuple):
    """A slot is the span of time that one row or column of a roster covers."""

    date: str
    start: str
    end: str


def _from_shift_column(grid: Grid, table: Table) -> Grid:
    """Split a column of shifts like 06:00-14:00 into `start` and `end`."""
    header = find_header(grid, table)
    if header.places["start"] or header.places["end"] or not header.places["area"]:
        return grid
    body = grid.rows[header.at + 1 :]
    first = next((row for row in body if "".join(row).strip()), [])
    at = next((at for at, cell in enumerate(first) if _span(cell)), len(header.headings))
    if at >= len(header.headings) or not header.places["bags_per_minute"]:
        return grid
    rows = [["", "", *row] for row in grid.rows[: header.at]]
    rows.append(["start", "end", *header.headings[:at], "", *header.headings[at + 1 :]])
    for row in body:
        cell = row[at] if at < len(row) else ""
        rows.append([*(_span(cell) or (cell, cell)), *row[:at], "", *row[at + 1 :]])
    said = Entry("column", grid.file, f"{quoted(header.headings[at])} is start and end")
    return replace(grid, rows=rows, account=(said,), added=2)


def _from_hour_grid(grid: Grid, table: Table, areas: Collection[str]) -> Grid:
    """List the shifts of a grid of rates with areas along one edge and hours along the other."""
    places = find_header(grid, table).places
    if grid.added or (places["area"] and sum(map(bool, places.values())) > 1):
        return grid
    rows = [list(map(clean_text, row)) for row in grid.rows]
    for top, areas_on_top in product(range(min(len(rows), HEADER_SEARCH_ROWS)), (True, False)):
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
    """List the grid's shifts, if its upper edge is the row `top`."""
    edge = rows[top]
    begins = areas.__contains__ if areas_on_top else _is_label
    side = next((at for at, cell in enumerate(edge) if at and cell and begins(cell)), None)
    if side is None or (not areas_on_top and any(cell in areas for cell in edge[:side])):
        return None
    fates = [_shift_fate(row, edge, side) for row in rows[top + 1 :]]
    downs = [at for at, its in enumerate(fates, top + 1) if its == USED]
    across = [at for at in range(side, len(edge)) if edge[at] and not is_total(edge[at])]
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
    roles = dict.fromkeys(range(side), "the time" if areas_on_top else "area")
    roles |= dict.fromkeys(across, "an area" if areas_on_top else "a time")
    note = (
        f"a grid of times by areas, which gave {counted(len(listed) - 1, 'shift')}; a rate holds "
        "until the next time unless its end is given, and an empty cell is closed"
    )
    listed = listed if any(slot.date for slot in slots) else [row[1:] for row in listed]
    account = _account(grid, table, top, fates, roles, note)
    title = (*(cell for row in rows[:top] for cell in row), *edge[:side])
    return replace(grid, rows=listed, origins=origins, renamed={}, account=account, title=title)


def _shift_fate(row: list[str], edge: list[str], side: int) -> str:
    if not any(row):
        return EMPTY
    if row == edge:
        return HEADER
    return TOTALS if any(map(is_total, row[:side])) else USED


def _has_numbers(rows: list[list[str]], downs: list[int], column: int) -> bool:
    return any("".join(rows[at][column : column + 1])[:1].isdigit() for at in downs)


def _span(text: str) -> tuple[str, str] | None:
    found = _SPAN.fullmatch(text.strip().lower()[:40])
    return (as_hour(found[1].strip()), as_hour(found[2].strip())) if found else None


def as_hour(text: str) -> str:
    """Spell out a bare hour, as along the edge of a roster 8 is eight o'clock."""
    hour = re.fullmatch(r"([0-9]{1,2}) ?h?", text)
    return f"{hour[1]}:00" if hour and int(hour[1]) <= 24 else text


def _is_label(text: str) -> bool:
    return bool(_span(text) or time_or_none(as_hour(text)))


def _slots(labels: list[list[str]]) -> list[_Slot] | None:
    """Read labels that are each a start, or a start and an end, perhaps after a date."""
    slots, seconds = [], []
    for cells in labels:
        times = [time for cell in cells if cell for time in _span(cell) or [as_hour(cell)]]
        first = time_or_none(times[0]) if times else None
        dated = first and first.dated and not first.seconds and len(times) > 1
        date = times.pop(0) if dated else ""
        start = time_or_none(times[0]) if 1 <= len(times) <= 2 else None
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

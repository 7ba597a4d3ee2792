"""Tables that people lay out another way, turned into the declared lists."""

from collections.abc import Collection
from dataclasses import replace

from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, Grid, find_header, plain_name
from tbp.data.tables.parsing import rows_account
from tbp.data.tables.rows import EMPTY, HEADER, TOTALS, USED, fates_of, is_total
from tbp_core.day.account import Entry
from tbp_core.day.problems import quoted
from tbp_core.day.schema import ESTIMATE_NAMES, LOOSE_ESTIMATE, Table

_NO_PAIR = ("", "-", "–", "x", "n/a")


def from_matrix(grid: Grid, table: Table, areas: Collection[str]) -> Grid:
    """Drive or belt times with the areas along either edge. A list is returned as it is."""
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
    fates = [_fate(row, headings, side, areas) for row in rows[top + 1 :]]
    for number, (row, fate) in enumerate(zip(grid.rows[top + 1 :], fates, strict=True), top + 2):
        for at, text in enumerate(row[side + 1 :] if fate == USED else (), side + 1):
            heading = grid.rows[top][at] if at < len(headings) else ""
            if clean_text(text).lower() not in _NO_PAIR and at not in totals:
                listed.append(
                    [row[side], heading, text] if areas_on_top else [heading, row[side], text]
                )
                origins.append((number, clean_text(heading)))
    account = rows_account(grid, table, top, fates)
    down, across = (other, "an area") if areas_on_top else ("area", f"a {other}")
    for at, heading in enumerate(headings):
        if heading and (at in totals or at < side):
            account.append(Entry("unused", grid.file, f"the column {quoted(heading)}"))
        elif heading:
            role = down if at == side else across
            account.append(Entry("column", grid.file, f"{quoted(heading)} is {role}"))
    account.append(Entry("note", grid.file, f"a matrix, which gave {len(listed) - 1:,} pairs"))
    title = (*(cell for row in rows[:top] for cell in row), *headings[: side + 1])
    return replace(
        grid, rows=listed, origins=origins, renamed={}, account=tuple(account), title=title
    )


def _fate(row: list[str], headings: list[str], side: int, areas: Collection[str]) -> str:
    if not any(row):
        return EMPTY
    if row == headings and not "".join(row[side + 1 :]).isdigit():
        return HEADER
    label = "".join(row[side : side + 1])
    return TOTALS if label not in areas and is_total(label) else USED


def _areas_along_the_top(
    rows: list[list[str]], areas: Collection[str]
) -> tuple[int, int, bool] | None:
    for top, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        below = [cells for cells in rows[top + 1 :] if any(cells)]
        side = min(
            (next(at for at, cell in enumerate(cells) if cell) for cells in below), default=0
        )
        if any(cell in areas for cell in row):
            # A list with odd headings has its areas in one column too, and is no matrix.
            repeats = any(
                cell in areas and not cell.isdigit()
                for cells in below[:9]
                for cell in cells[side + 1 :]
            )
            return (
                (top, side, True)
                if any(c in areas for c in row[side + 1 :]) and not repeats
                else None
            )
    return None


def _areas_down_the_side(
    rows: list[list[str]], areas: Collection[str]
) -> tuple[int, int, bool] | None:
    filled = [
        (at, next(n for n, cell in enumerate(row) if cell))
        for at, row in enumerate(rows)
        if any(row)
    ]
    named = [
        (place, rows[at][side])
        for place, (at, side) in enumerate(filled)
        if rows[at][side] in areas
    ]
    if not named or named[0][0] == 0 or len({name for _, name in named}) < len(named):
        return None
    return filled[named[0][0] - 1][0], filled[named[0][0]][1], False


def from_estimate_column(grid: Grid, table: Table) -> Grid:
    """Updates that are all arrival estimates, in a column such as EIBT, without `field`."""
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

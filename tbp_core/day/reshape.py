"""Tables that people lay out another way, turned into the declared lists."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from tbp_core.day.account import Entry
from tbp_core.day.cells import clean_text
from tbp_core.day.grid import HEADER_SEARCH_ROWS, Grid, find_header, plain_name
from tbp_core.day.schema import ESTIMATE_NAMES, Table

_NO_PAIR = ("", "-", "–", "x", "n/a")


def from_matrix(grid: Grid, table: Table, areas: Collection[str]) -> Grid:
    """Drive or belt times with the areas along either edge. A list is returned as it is."""
    places = find_header(grid, table).places
    if places["seconds"] and sum(map(bool, places.values())) > 1:
        return grid
    rows = [list(map(clean_text, row)) for row in grid.rows]
    edge = _areas_along_the_top(rows, areas) or _areas_down_the_side(rows, areas)
    if edge is None:
        return grid
    top, side, areas_on_top = edge
    other = next(name for name in table.key if name != "area")
    listed, origins = [[other, "area", "seconds"]], [(top + 1, "")]
    for number, row in enumerate(grid.rows[top + 1 :], top + 2):
        for at, text in enumerate(row[side + 1 :], side + 1):
            heading = grid.rows[top][at] if at < len(grid.rows[top]) else ""
            if clean_text(text).lower() not in _NO_PAIR:
                listed.append(
                    [row[side], heading, text] if areas_on_top else [heading, row[side], text]
                )
                origins.append((number, clean_text(heading)))
    fates = Counter("used" if any(row) else "empty" for row in rows[top + 1 :])
    account = (
        Entry("read", grid.file, f"read as {table.name}", fates.total()),
        *(Entry("rows", grid.file, fate, count) for fate, count in fates.items()),
        Entry("note", grid.file, f"a matrix, which gave {len(listed) - 1:,} pairs"),
    )
    return replace(grid, rows=listed, origins=origins, renamed={}, account=account)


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
    estimates = [
        at for at, name in enumerate(header.headings) if plain_name(name) in ESTIMATE_NAMES
    ]
    if header.places["field"] or header.places["value"] or len(estimates) != 1:
        return grid
    rows = [["on_block" if "".join(row).strip() else "", *row] for row in grid.rows]
    rows[: header.at + 1] = [["", *row] for row in grid.rows[: header.at + 1]]
    rows[header.at][0] = "field"
    renamed = {**grid.renamed, plain_name(header.headings[estimates[0]]): "value"}
    note = Entry("note", grid.file, "every row is taken for an estimate of on_block")
    return replace(grid, rows=rows, renamed=renamed, account=(note,), added=1)

"""Refuse cells whose content is lost: formulas without a stored value, and damaged letters."""

import re
from collections.abc import Sequence
from dataclasses import replace

from tbp.data.tables.grid import Grid, find_header
from tbp_core.day import InputError, Problem, Table

NO_VALUE = "#FORMULA without a stored value\n(save it in Excel first)"
"""Such a cell has this text. It is no number or time, and its line break makes it no name."""
DAMAGED = "has letters that cannot be read; save it as CSV in UTF-8"

_TOTAL = re.compile(r"\s*(grand |sub-?)?(total|sum|gesamt)", re.I)


def formula_problem(file: str, heading: str, column: int, rows: Sequence[int]) -> Problem:
    """Report all formulas without a value in one column, which counts from 0."""
    from openpyxl.utils import get_column_letter

    cells = ", ".join(f"{get_column_letter(column + 1)}{row}" for row in rows[:3])
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    cause = f"has a formula without a stored value in {cells}{more}"
    remedy = "open the workbook in Excel or LibreOffice, and save it"
    return Problem(file, f"{cause}; {remedy}", rows[0], heading)


def with_cells_checked(grid: Grid, table: Table) -> Grid:
    """Refuse lost cells in the table's columns. Elsewhere they make no row and no stray cell."""
    if not grid.damaged and not any(NO_VALUE in row for row in grid.rows):
        return grid
    header = find_header(grid, table)
    used = sorted(header.known)
    body = grid.rows[header.at + 1 :]
    # What may be a row of totals is left to the table's parser, which skips or refuses it.
    numbered = enumerate(body, header.at + 2)
    lacking = {n: row for n, row in numbered if NO_VALUE in row and not any(map(_TOTAL.match, row))}
    problems = [
        formula_problem(grid.file, header.headings[at], at, numbers)
        for at in used
        if (numbers := [n for n, row in lacking.items() if NO_VALUE in row[at : at + 1]])
    ]
    if grid.damaged:
        problems += (
            Problem(grid.file, DAMAGED, number, header.headings[at] if used else None)
            for number, row in enumerate(body, header.at + 2)
            for at, cell in enumerate(row)
            if "\N{REPLACEMENT CHARACTER}" in cell and (at in used or not used)
        )
    if problems:
        raise InputError(problems)
    width = header.width

    def tidied(row: list[str]) -> list[str]:
        if used and set(row) <= {"", NO_VALUE}:
            return []
        return row[:width] + ["" if cell == NO_VALUE else cell for cell in row[width:]]

    return replace(grid, rows=grid.rows[: header.at + 1] + list(map(tidied, body)))

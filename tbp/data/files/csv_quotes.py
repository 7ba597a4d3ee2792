"""Tell a quoted note of several lines from two stray quotes with rows between them."""

import csv
import re

_DIGIT, _LETTER = re.compile(r"\d"), re.compile(r"[^\W\d_]")


def has_stray_quote(lines: list[str], row: list[str], above: list[str], delimiter: str) -> bool:
    """Say whether a `row` that was read from several `lines` is really several rows."""
    if not _quotes_end_cells(lines, delimiter):
        return True
    # The quoting is valid CSV, so only the look of the lines can tell.
    split = [line.split(delimiter) for line in lines]
    widest = max(map(len, split))
    is_data = len(above) > 2 or len(above) == len(row) == 2
    width = min(len(row), len(above) if is_data else widest) if len(row) > 1 else widest
    least = max(2, width - 1)  # a row may lack its last cell
    first, *others = [cells for cells in split if len(cells) >= least] or [[]]
    hidden = sum(cell.count(delimiter) for cell in row if "\n" in cell or "\r" in cell)
    if is_data and _DIGIT.search(lines[0]):
        return bool(hidden or least > 2) and any(_has_like_numbers(first, one) for one in others)
    if hidden < (least - 1 if is_data else least):
        # Headings are often wrapped, but not into lines that all look like data.
        return least > 2 and len(others) + 1 == len(lines) and bool(_DIGIT.search(lines[-1]))
    # Without numbers to compare, a full line is a row, unless it has spaces as prose does.
    spaced = f"{delimiter} " in lines[0].partition('"')[0]
    return any(spaced or cells[1][:1] != " " for cells in others)


def _quotes_end_cells(lines: list[str], delimiter: str) -> bool:
    """Say whether each closing quote is the last of its cell, but for spaces."""
    padding = re.compile(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)')
    trimmed = (padding.sub("", line) for line in lines)
    try:
        next(csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _has_like_numbers(model: list[str], cells: list[str]) -> bool:
    """Say whether half of a row's times, numbers and codes have their like in the same column."""

    def look(cell: str) -> tuple[bool, ...]:
        return bool(_DIGIT.search(cell)), bool(_LETTER.search(cell)), ":" in cell, " " in cell

    pairs = zip(model, cells, strict=False)
    alike = [look(a) == look(b) for a, b in pairs if _DIGIT.search(a) and b.strip(' "\r\n')]
    return 2 * sum(alike) >= max(1, len(alike))

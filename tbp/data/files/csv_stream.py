"""Read a CSV file of any size a row at a time. Every CSV file that a user gives comes this way."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

from tbp.data import limits
from tbp.data.files.encoding import decode_blocks
from tbp.data.files.sources import File
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, CountKnown
from tbp_core.day import InputError, Problem

DELIMITERS = ",;\t|"

_SAMPLE_ROWS = 200
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.I)
_DIGIT, _LETTER = re.compile(r"\d"), re.compile(r"[^\W\d_]")


def find_delimiter(file: File, count_known: CountKnown) -> str:
    """Return the one that cuts the top rows into the most cells, above all into known headings."""
    with replace(file, is_log=True).open() as stream:
        start = next(decode_blocks(stream, file.name, set()), "")
    if stated := _SEP_LINE.match(start):
        return stated[1]
    lines = list(islice(io.StringIO(start[:50_000], newline=""), _SAMPLE_ROWS))

    def merit(mark: str) -> tuple[int, bool]:
        # Each line stands alone, so that an unclosed quote does not hide the others.
        rows = [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        usual = max(widths, key=lambda width: (widths[width], width), default=1)
        cuts = sum((min(width, usual) - 1) * count for width, count in widths.items())
        others = set(DELIMITERS) - {mark}
        headed = any(
            len(row) >= usual and len(below) > 1 and not others & set("".join(row))
            for row, below in islice(pairwise(filter(None, rows)), HEADER_SEARCH_ROWS)
        )
        top = (row[: limits.COLUMNS] for row in rows[:HEADER_SEARCH_ROWS] if len(row) > 1)
        known = max(map(count_known, top), default=0)
        return cuts * (4 if headed else 1) * (1 + known), mark == ","

    return max(DELIMITERS, key=merit)


def stream_rows(file: File, delimiter: str, damaged: set[int]) -> Iterator[list[str]]:
    """Yield every row, or raise InputError. A `sep=` line is empty, so rows keep their numbers."""
    number = widest = lines_done = lines_dropped = 0
    held: list[str] = []  # the lines from the current row's first to the end of the block
    above: list[str] = []
    ended, most_rows = False, 2 * limits.LOG_ROWS if file.is_log else limits.ROWS

    def blocks(texts: Iterator[str]) -> Iterator[list[str]]:
        nonlocal ended, lines_dropped
        for at, text in enumerate(texts):
            if not at and (stated := _SEP_LINE.match(text)):
                text = text[stated.end() :]
            del held[: lines_done - lines_dropped]
            lines_dropped = lines_done
            limits.check_row_length(file.name, sum(map(len, held)) + len(text))
            held.extend(lines := io.StringIO(text, newline="").readlines())
            yield lines
        ended = True

    def unclosed_quote(until: str) -> InputError:
        cause = f"has an unclosed quote, which makes one cell of {until}; close or remove it"
        return InputError([Problem(file.name, cause, number + 1)])

    with file.open() as stream:
        lines = chain.from_iterable(blocks(decode_blocks(stream, file.name, damaged)))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            for row in reader:
                if ended:  # only an open quote makes the reader look past a row's last line
                    raise unclosed_quote("the rest of the file")
                if reader.line_num > lines_done + 1:
                    own = held[lines_done - lines_dropped : reader.line_num - lines_dropped]
                    if _has_stray_quote(own, row, above, delimiter):
                        raise unclosed_quote(f"all up to the quote in row {number + len(own)}")
                number, lines_done, above = number + 1, reader.line_num, row or above
                if len(row) > widest or number > most_rows:
                    widest = len(row)
                    limits.check_count(file.name, widest, limits.COLUMNS, "columns")
                    limits.check_count(file.name, number, most_rows, "rows")
                yield row
        except csv.Error as error:
            cause = f"is not valid CSV ({error}); look for an unclosed quote"
            raise InputError([Problem(file.name, cause, number + 1)]) from None


def _has_stray_quote(lines: list[str], row: list[str], above: list[str], delimiter: str) -> bool:
    """Tell a `row` with a quoted note of several `lines` from rows between two stray quotes."""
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

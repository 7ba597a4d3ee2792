"""The rows of a CSV file of any size, one at a time, without knowing which table it holds."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import chain, islice, pairwise
from typing import IO

from tbp.data import limits
from tbp.data.files.allowance import require_at_most
from tbp.data.files.csv_text import DELIMITERS
from tbp.data.files.encoding import NOT_TEXT, NOT_WESTERN, encodings_for, foreign_at
from tbp.data.files.sources import File
from tbp.data.tables.cells import storable
from tbp.data.tables.grid import HEADER_SEARCH_ROWS
from tbp_core.day.problems import InputError, Problem

BLOCK_BYTES = 1 << 18
LINES_FOR_A_DAMAGED_ONE = 100
"""So rare a line that is no text is damage, and no sign of another encoding."""

_SAMPLE_ROWS = 200
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.I)


def delimiter_of(file: File) -> str:
    """The one that cuts the top rows into the most cells, above all if it leaves a header."""
    with closing(_texts(file)) as texts:
        start = next(texts, "")
    if stated := _SEP_LINE.match(start):
        return stated[1]

    def merit(mark: str) -> tuple[int, bool]:
        rows: list[list[str]] = []
        with suppress(csv.Error):  # it is reported when the rows are read
            lines = io.StringIO(start[:50_000], newline="")
            rows += islice(csv.reader(lines, delimiter=mark, skipinitialspace=True), _SAMPLE_ROWS)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        usual = max(widths, key=lambda width: (widths[width], width), default=1)
        cuts = sum((min(width, usual) - 1) * count for width, count in widths.items())
        others = set(DELIMITERS) - {mark}
        headed = any(
            len(row) >= usual and len(below) > 1 and not others & set("".join(row))
            for row, below in islice(pairwise(filter(None, rows)), HEADER_SEARCH_ROWS)
        )
        return cuts * (4 if headed else 1), mark == ","

    return max(DELIMITERS, key=merit)


def stream_rows(file: File, delimiter: str) -> Iterator[list[str]]:
    """A `sep=` line is an empty row, so that rows keep their numbers."""
    number, ended, most_rows, most_columns = 0, False, limits.ROWS, limits.COLUMNS

    def blocks(texts: Iterator[str]) -> Iterator[io.StringIO]:
        nonlocal ended
        last, in_this_row = 0, 0
        for at, text in enumerate(texts):
            if not at and (stated := _SEP_LINE.match(text)):
                text = text[stated.end() :]
            last, in_this_row = number, len(text) + in_this_row * (number == last)
            _require_short(file.name, in_this_row)
            yield io.StringIO(text, newline="")
        ended = True

    with closing(_texts(file)) as texts:
        lines = chain.from_iterable(blocks(texts))
        try:
            for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
                if ended:  # only an open quote makes the reader look past a row's last line
                    raise csv.Error("the file ends inside a cell")
                number += 1
                if len(row) > most_columns or number > most_rows:
                    require_at_most(file.name, len(row), most_columns, "columns")
                    require_at_most(file.name, number, most_rows, "rows")
                yield row
        except csv.Error as error:
            cause = f"is not valid CSV ({error}); look for an unclosed quote"
            raise InputError([Problem(file.name, cause, number + 1)]) from None


def _require_short(name: str, length: int) -> None:
    if length > limits.LINE_MB * 1e6:
        raise InputError([Problem(name, f"has a row over the limit of {limits.LINE_MB} MB")])


def _texts(file: File) -> Generator[str, None, None]:
    """Blocks of whole lines, each line in UTF-8 or else in Windows-1252."""
    lines, damaged = 0, 0
    with file.open() as stream:
        for block in _whole_lines(_chunks(stream, file.name), file.name):
            before, lines = lines, lines + (block.count(b"\n") or block.count(b"\r"))
            text = _as_utf8(block)
            if text is None:
                parts = []
                for row, line in enumerate(block.splitlines(keepends=True), before + 1):
                    part = _as_utf8(line)
                    if part is None and (b"\0" in line or foreign_at(line) is not None):
                        damaged += 1
                        if row == 1 or damaged * LINES_FOR_A_DAMAGED_ONE > lines:
                            cause = NOT_TEXT if b"\0" in line else NOT_WESTERN
                            raise InputError([Problem(file.name, cause, row)])
                        part = storable(line.decode("utf-8", "replace"))
                    parts.append(part or line.decode("cp1252", "replace"))
                text = "".join(parts)
            yield text


def _as_utf8(data: bytes) -> str | None:
    try:
        return None if b"\0" in data else data.decode()
    except UnicodeDecodeError:
        return None


def _chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
    """UTF-16 and UTF-32 come as UTF-8, in which the end of a line can be found."""
    first = stream.read(BLOCK_BYTES)
    rest = iter(partial(stream.read, BLOCK_BYTES), b"")
    encoding = encodings_for(first)[0]
    if encoding == "utf-8-sig":
        yield from chain([first.removeprefix(codecs.BOM_UTF8)], rest)
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([first], rest), encoding))
    except UnicodeError:
        raise InputError([Problem(name, NOT_TEXT)]) from None


def _whole_lines(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    held = next(chunks, b"")
    for chunk in chunks:
        # A carriage return at the very end may be half of a line end.
        if end := max(held.rfind(b"\n"), held.rfind(b"\r", 0, -1)) + 1:
            yield held[:end]
        _require_short(name, len(held) - end)
        held = held[end:] + chunk
    yield held.rstrip(b"\x1a")

"""From the bytes of a CSV file, however it was saved, to a grid."""

import codecs
import csv
import io
import re

from tbp_core.day import limits
from tbp_core.day.grid import HEADER_SEARCH_ROWS, Grid, find_header
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import Table

DELIMITERS = ",;\t|"

# Nearly any bytes decode as Windows-1252. These give away another script, or UTF-8 mixed in.
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{4}|[\xa1-\xff]{6}|[a-z]\xc3[\xa0-\xbf]")


def parse_csv(data: bytes, file: str, table: Table) -> Grid:
    if max(data.count(b"\n"), data.count(b"\r")) > limits.ROWS:
        raise InputError([Problem(file, f"has over the limit of {limits.ROWS:,} rows")])
    text = decode(data, file)
    delimiter = find_delimiter(text, table)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        cause = f"is not valid CSV ({error}); look for an unclosed quote"
        raise InputError([Problem(file, cause, len(rows) + 1)]) from None
    if max(map(len, rows), default=0) > limits.COLUMNS:
        raise InputError([Problem(file, f"has over the limit of {limits.COLUMNS:,} columns")])
    return Grid(file, rows, decimal_comma=delimiter != ",")


def encodings_for(data: bytes) -> list[str]:
    """Those to try, by how the file begins."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8-sig", "cp1252"]


def decode(data: bytes, file: str) -> str:
    for encoding in encodings_for(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data)):
                row = len(data[: odd.end()].splitlines())
                cause = "is in neither UTF-8 nor Windows-1252; save it as CSV in UTF-8"
                raise InputError([Problem(file, cause, row)])
            return text.rstrip("\x1a")
    raise InputError([Problem(file, "is not text in a known encoding; save it as CSV in UTF-8")])


def find_delimiter(text: str, table: Table) -> str:
    """The one that yields most of the table's columns, or else the one that most lines have."""
    lines = re.split(r"\r\n|\r|\n", text[:50_000])[:HEADER_SEARCH_ROWS]

    def merit(mark: str) -> tuple[int, int, int]:
        rows = [line.split(mark)[: limits.COLUMNS] for line in lines]
        found = sum(map(bool, find_header(Grid("", rows), table).places.values()))
        return found, sum(len(row) > 1 for row in rows), mark != ","

    return max(DELIMITERS, key=merit)

"""From the bytes of a CSV file, however it was saved, to a grid."""

import csv
import io
import re

from tbp.data import limits
from tbp.data.files.encoding import NOT_TEXT, NOT_WESTERN, encodings_for, foreign_at
from tbp.data.tables.grid import HEADER_SEARCH_ROWS, Grid, find_header
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import Table

DELIMITERS = ",;\t|"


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


def decode(data: bytes, file: str) -> str:
    for encoding in encodings_for(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding == "cp1252" and (odd := foreign_at(data)) is not None:
                row = len(data[: odd + 1].splitlines())
                raise InputError([Problem(file, NOT_WESTERN, row)])
            return text.rstrip("\x1a")
    raise InputError([Problem(file, NOT_TEXT)])


def find_delimiter(text: str, table: Table) -> str:
    """The one that yields most of the table's columns, or else the one that most lines have."""
    lines = re.split(r"\r\n|\r|\n", text[:50_000])[:HEADER_SEARCH_ROWS]

    def merit(mark: str) -> tuple[int, int, int]:
        rows = [line.split(mark)[: limits.COLUMNS] for line in lines]
        found = sum(map(bool, find_header(Grid("", rows), table).places.values()))
        return found, sum(len(row) > 1 for row in rows), mark != ","

    return max(DELIMITERS, key=merit)

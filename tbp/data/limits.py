"""Limit how much tbp takes in. Each limit is well above a hub ten times Frankfurt's size."""

from dataclasses import dataclass

from tbp_core.day import InputError, Problem

UPLOAD_MB = 200
UNPACKED_MB = 500
FILES = 10_000
ROWS = 3_000_000
LOG_ROWS, LOG_MB = 10_000_000, 2_000
"""These are for a bag log in CSV, which is never held whole."""
COLUMNS = 2_000
CELLS = 20_000_000
"""This is for a workbook or JSON file, which is held whole. Repeated and merged cells count."""
SHEETS = 1_000
LINE_MB = 4
"""This is for one row of a CSV file, or one tag of a workbook."""
GZIP_PARTS = 50_000
JSON_MB = 200
JSON_VALUES = 10_000_000
NESTING = 64
DIGITS = 100
HEADING_LENGTH = 1_000
AREAS = 200
FLIGHTS = 100_000
DAYS_FROM_THE_MIDDLE = 3
LIMITS_IN_WORDS = (
    f"Limits: {UPLOAD_MB} MB a file, {UNPACKED_MB} MB unpacked, {ROWS:,} rows a table, "
    f"{AREAS} areas, and {DAYS_FROM_THE_MIDDLE} days either side of the day. "
    f"A bag log in CSV may have {LOG_ROWS:,} rows and {LOG_MB:,} MB; gzip a large one."
)


def check_size(name: str, size: int, *, is_log: bool = False) -> None:
    """Refuse a file that unpacks to more bytes than the limit."""
    if size > (limit := LOG_MB if is_log else UNPACKED_MB) * 1e6:
        raise InputError([Problem(name, f"is larger than the limit of {limit:,} MB")])


def check_count(name: str, count: int, limit: int, what: str) -> None:
    """Refuse a file that has more of `what` than its limit."""
    if count > limit:
        raise InputError([Problem(name, f"has over the limit of {limit:,} {what}")])


def check_row_length(name: str, length: int) -> None:
    """Refuse a CSV file with a row so long that it could not be streamed."""
    if length > LINE_MB * 1e6:
        raise InputError([Problem(name, f"has a row over the limit of {LINE_MB} MB")])


@dataclass
class CellCounter:
    """This counter refuses a file as soon as its sheets together hold more than the limits."""

    file: str
    cells: int = 0
    characters: int = 0

    def add(self, cells: int, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters
        check_count(self.file, self.cells, CELLS, "cells")
        check_size(self.file, self.characters)

    def add_row(self, row: list[str], times: int = 1) -> None:
        # Even an empty row takes the memory of several cells.
        self.add(times * max(len(row), 4), times * sum(map(len, row)))

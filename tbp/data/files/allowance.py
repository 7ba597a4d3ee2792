"""Count what a file unfolds to, and refuse it before that outgrows the limits."""

from dataclasses import dataclass

from tbp.data import limits
from tbp_core.day.problems import InputError, Problem


def require_size(name: str, size: int) -> None:
    if size > limits.UNPACKED_MB * 1e6:
        raise InputError([Problem(name, f"is larger than the limit of {limits.UNPACKED_MB} MB")])


def require_at_most(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError([Problem(name, f"has over the limit of {limit:,} {what}")])


def require_short_row(name: str, length: int) -> None:
    if length > limits.LINE_MB * 1e6:
        raise InputError([Problem(name, f"has a row over the limit of {limits.LINE_MB} MB")])


@dataclass
class Allowance:
    """One for a whole file, so that many sheets get no more than one does."""

    file: str
    cells: int = 0
    characters: int = 0

    def spend(self, cells: int, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters
        require_at_most(self.file, self.cells, limits.CELLS, "cells")
        require_size(self.file, self.characters)

    def spend_on(self, row: list[str], times: int = 1) -> None:
        # Even an empty row takes the memory of several cells.
        self.spend(times * max(len(row), 4), times * sum(map(len, row)))

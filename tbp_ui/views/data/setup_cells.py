"""Hold the rows of the set-up's form as typed, and read their figures without changing a basis."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from tbp.data import GIVEN, NO_WAY, Figure, parse_number, spelt_duration, spread_in
from tbp_core.day import TABLES

SPREAD = "spread"
"""A cell with this for its unit takes 0.2 or 20%."""
_ANY_NUMBER = TABLES["drive_times"].columns[-1]
_NO_WAY = (NO_WAY, "no", "no way", "closed", "x", "-", "\u2013")


@dataclass
class TypedRow:
    """A row has its text by column, and the figures that its cells had when the form opened."""

    id: str
    cells: dict[str, str] = field(default_factory=dict)
    was: dict[str, Figure] = field(default_factory=dict)

    @classmethod
    def of(cls, id: str, figures: Mapping[str, Figure], **texts: str) -> "TypedRow":
        """Write out the given figures. The others leave their cells empty."""
        given = {key: shown(one.value) for key, one in figures.items() if one.basis == GIVEN}
        return cls(id, {key: text for key, text in (texts | given).items() if text}, dict(figures))

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def not_given(self) -> dict[str, Figure]:
        """Return the assumed and learnt figures, which hold while their cells are empty."""
        return {column: one for column, one in self.was.items() if one.basis != GIVEN}

    def figure(self, column: str, unit: str = "") -> Figure | None:
        """Return a cell's figure, or None if it has none. Raise ValueError if it is no number."""
        if not (text := self.text(column)):
            return self.not_given.get(column)
        # What is shown is rounded, and must not take the place of the exact figure.
        if (was := self.was.get(column)) and text == shown(was.value):
            return Figure(was.value, GIVEN)
        return Figure(_number(text, unit), GIVEN)

    def take(self, typed: Mapping[str, str]) -> None:
        self.cells = {column: text for column, text in {**self.cells, **typed}.items() if text}


@dataclass
class Faults:
    """These are the causes for which a form cannot be saved, and the cells that they are about."""

    causes: list[str] = field(default_factory=list)
    cells: set[tuple[str, str]] = field(default_factory=set)

    def add(self, row: TypedRow, column: str, cause: str) -> None:
        self.causes.append(cause)
        self.cells.add((row.id, column))

    def figure(self, row: TypedRow, column: str, where: str, unit: str = "") -> Figure | None:
        """Return a cell's figure, or note why it cannot be read."""
        try:
            return row.figure(column, unit)
        except ValueError as error:
            self.add(row, column, f"{where}: {error}")
            return None


def shown(value: float) -> str:
    """Write a figure as its cell shows it."""
    decimals = 3 if round(value, 3) == value else 2
    return NO_WAY if math.isinf(value) else f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def take_rows(
    rows: list[TypedRow], typed: Mapping[str, Mapping[str, str]], *, grows: bool = True
) -> None:
    """Put what a grid has sent into its rows. One that `grows` also says which rows there are."""
    known = {row.id: row for row in rows}
    if grows:
        rows[:] = [known.get(key) or TypedRow(key) for key in typed]
    for row in rows:
        row.take(typed.get(row.id, {}))


def figures_in(row: TypedRow, columns: Iterable[str]) -> bool:
    """Tell whether any of these cells is typed in or holds a figure that is not given."""
    return any(row.text(column) or column in row.not_given for column in columns)


def _number(text: str, unit: str) -> float:
    if unit == SPREAD:
        return spread_in(text)
    if unit == "min" and text.casefold() in _NO_WAY:
        return math.inf
    if unit == "min" and (seconds := spelt_duration(text)) is not None:
        return seconds / 60
    return parse_number(text.removesuffix(unit).strip(), _ANY_NUMBER, False)

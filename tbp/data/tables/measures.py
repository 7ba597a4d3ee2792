"""Read durations, rates and percentages, in a way that is decided once for a whole column."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from tbp.data.tables.cells import parse_number, within_limits
from tbp.data.tables.units import (
    seconds_in_unit,
    spelt_duration,
    split_rate,
    unit_in_title,
    units_in,
)
from tbp_core.day import Column, as_given, quoted

LARGEST_QUEUE_FRACTION = 10

_CLOCK = re.compile(
    r"(?:(\d) days?, |1899-12-3[01][ T])?(\d{1,3}):([0-5]\d)(?::([0-5]\d))?([.,]\d{1,6})?"
    r"(?: ?min)?",
    re.ASCII,
)


class _Clock(NamedTuple):
    """This is a duration with colons, read as h:mm:ss if it has three parts, or as mm:ss if two."""

    seconds: float
    parts: int


@dataclass(frozen=True)
class UnitReader:
    """A unit reader converts one column's cells into the column's own unit."""

    column: Column
    decimal_comma: bool
    factor: float = 1
    """A bare number is multiplied by this."""
    two_parts: float = 1
    """It is 60 if 0:10 is h:mm."""
    three_parts: float = 1
    """It is 1/60 if 02:30:00 is what a spreadsheet made of 2:30."""
    times_of_day: bool = False
    notes: tuple[str, ...] = ()

    def read(self, text: str) -> float:
        """Return the value in the column's own unit, or raise ValueError with the cause."""
        column = self.column
        if (value := self._with_unit(text)) is None:
            value = parse_number(text, column, self.decimal_comma)
            if self.factor == 1 or text.endswith("%"):
                return within_limits(value, column, text)
            value *= self.factor
        return within_limits(round(value, 9), column, f"{quoted(text)}, read as {as_given(value)},")

    def _with_unit(self, text: str) -> float | None:
        column = self.column
        if column.unit is None:
            return None
        if column.unit == "bags a minute":
            rate = split_rate(text)
            return rate and rate[1].factor * parse_number(rate[0], column, self.decimal_comma)
        if clock := _clock(text):
            if self.times_of_day:
                raise ValueError(f"{quoted(text)} looks like a time of day; give it in minutes")
            factor = self.two_parts if clock.parts == 2 else self.three_parts
            return clock.seconds * factor / seconds_in_unit(column)
        seconds = spelt_duration(text)
        return None if seconds is None else seconds / seconds_in_unit(column)


def decide_unit_reader(
    column: Column, cells: Sequence[str], heading: str, title: Sequence[str], decimal_comma: bool
) -> UnitReader:
    """Decide from a column's distinct cells. A cell's unit beats a heading's and a title's."""
    if column.kind == "percent":
        if not are_fractions(_bare_numbers(cells, column, decimal_comma), column):
            return UnitReader(column, decimal_comma)
        note = f"{quoted(heading)} holds fractions, so 1 is read as 100%"
        return UnitReader(column, decimal_comma, 100, notes=(note,))
    notes = []
    named = units_in(heading, column)
    scale = next(iter(named), None) or unit_in_title(title, column)
    if scale and scale.factor != 1:
        where = f"{quoted(heading)} is" if named else "going by the title, numbers are"
        notes.append(f"{where} in {scale.name}, converted to {column.unit}")
    elif not scale and _bare_numbers(cells[:100], column, decimal_comma):
        notes.append(f"no unit is named, so numbers are read as {column.unit}")
    with_unit = spelt_duration if column.least_usual else split_rate
    if spelt := next((text for text in cells if with_unit(text) is not None), None):
        notes.append(f"cells such as {quoted(spelt)} are converted to {column.unit}")
    clocks = {text: clock for text in cells if column.least_usual and (clock := _clock(text))}
    two, three = _clock_factors(list(clocks.values()), column, heading, title)
    for parts, factor in ((2, two), (3, three)):
        if text := next((text for text in clocks if clocks[text].parts == parts), None):
            minutes, seconds = divmod(round(clocks[text].seconds * factor, 3), 60)
            notes.append(f"{quoted(text)} is read as {minutes:g} min {seconds:g} s, and so on")
    # Nobody closes out 8 min 47 s before departure, but bags may well be due at 08:47.
    times_of_day = column.name == "closeout_minutes" and any(
        ((clock.parts == 2 and two == 1) or (clock.parts == 3 and three != 1))
        and round(clock.seconds * (1 if clock.parts == 2 else three)) % 30
        for clock in clocks.values()
    )
    factor = scale.factor if scale else 1
    return UnitReader(column, decimal_comma, factor, two, three, times_of_day, tuple(notes))


def are_fractions(numbers: Sequence[float], column: Column) -> bool:
    """Say whether a column of percentages without signs has 0.7 for 70%."""
    largest = LARGEST_QUEUE_FRACTION if column.minimum else 1
    return 0 < max(numbers, default=0) <= largest


def _bare_numbers(cells: Sequence[str], column: Column, decimal_comma: bool) -> list[float]:
    numbers = []
    for text in cells:
        with suppress(ValueError):
            if not text.endswith("%"):
                numbers.append(parse_number(text, column, decimal_comma))
    return numbers


def _clock(text: str) -> _Clock | None:
    if not (found := _CLOCK.fullmatch(text)):
        return None
    days, first, second, third, fraction = found.groups()
    seconds = float((fraction or "0").replace(",", "."))
    if third is None:
        return None if days else _Clock(60 * int(first) + int(second) + seconds, 2)
    hours = 24 * int(days or 0) + int(first)
    return _Clock(3600 * hours + 60 * int(second) + int(third) + seconds, 3)


def _clock_factors(
    clocks: list[_Clock], column: Column, heading: str, title: Sequence[str]
) -> tuple[float, float]:
    """Choose between readings that differ sixtyfold, of which only one gives usual values."""
    least = column.least_usual * seconds_in_unit(column)
    two, three = ([c.seconds for c in clocks if c.parts == n and c.seconds] for n in (2, 3))
    said = re.search(r"\b(h?h:mm|m?m:ss)\b(?!:)", " ".join([heading, *title]).lower())
    hours = said[1].endswith("mm") if said else bool(two) and median(two) < least
    typed = (
        bool(three)
        and not any(seconds % 60 for seconds in three)
        and median(three) >= 60 * least
        and max(three) >= 3600
    )
    return 60 if hours else 1, 1 / 60 if typed else 1

"""This public function opens an airport, whose days are then at hand by date."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date as Date
from functools import partial
from pathlib import Path

from tbp.data import AirportFile, airport_named, date_from, read_kept_day, require_airport
from tbp_core.day import Day, InputError, Problem, counted


class Airport:
    """An airport has a day for each of its dates. Get one from `open_airport`.

    Attributes:
        name: What it is called.
        dates: The dates that it has a day for, in order.
    """

    def __init__(self, name: str, dates: Iterable[Date], read: Callable[[Date], Day]) -> None:
        self.name, self.dates, self._read = name, list(dates), read

    def __repr__(self) -> str:
        return f"<Airport {self.name!r}: {counted(len(self.dates), 'day')}>"

    def day(self, date: str | Date) -> Day:
        """Read the day of a date or of "YYYY-MM-DD", or raise InputError if there is none."""
        if (wanted := date_from(date)) not in self.dates:
            span = f"; its days are from {self.dates[0]} to {self.dates[-1]}" if self.dates else ""
            raise InputError([Problem(self.name, f"has no day for {wanted}{span}")])
        return self._read(wanted)

    def days(
        self, first: str | Date | None = None, last: str | Date | None = None
    ) -> Iterator[Day]:
        """Read the days from `first` to `last` one by one, both included; by default all."""
        begins, ends = date_from(first or Date.min), date_from(last or Date.max)
        if ends < begins:
            raise ValueError(f"the period ends on {ends}, before it begins on {begins}")
        return (self._read(on) for on in self.dates if begins <= on <= ends)


def open_airport(name: str | Path) -> Airport:
    """Open an airport, or raise InputError. Its days are read only when they are asked for.

    Args:
        name: The name of an airport in your data folder, or the path of an exported one.

    Example:
        >>> airport = tbp.open_airport("Small hub")
        >>> airport.day("2026-03-09").name
        'Small hub 2026-03-09'
        >>> len(list(airport.days())) == len(airport.dates)
        True
    """
    if isinstance(name, str) and (airport_named(name) or not Path(name).is_file()):
        kept = require_airport(name)
        return Airport(kept.name, kept.dates, partial(read_kept_day, kept))
    file = AirportFile(Path(name))
    return Airport(file.airport.name, file.airport.dates, partial(_day_in, file))


def _day_in(file: AirportFile, on: Date) -> Day:
    return file.day(file.airport.day_ids[on], on)[0]

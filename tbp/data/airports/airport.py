"""An airport is a set-up with a kept day for each of its dates. One TOML file holds both."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from tbp.data.airports.home import DAY_ID
from tbp.data.files.sources import Source
from tbp.data.rosters.roster import DAY_MINUTES, Roster
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_file import KEPT, map_file, read_setup, toml_in
from tbp.data.setups.setup_words import dates_in_words
from tbp_core.day import InputError, Problem, quoted

FORMAT_VERSION = 1


class KeptDate(NamedTuple):
    """A kept date has the id of its day, and says how that day came about."""

    day: str
    built_with: str = ""
    """It is the mark of the set-up that built the day, or empty if none of this airport's did."""
    overrun: int = 0
    """The day takes the shifts that begin in so many minutes of the next date."""
    replaced: tuple[str, ...] = ()
    """These days stood for the date before, the latest first."""

    @property
    def ids(self) -> tuple[str, ...]:
        return self.day, *self.replaced


@dataclass(frozen=True, eq=False)
class Airport:
    """An airport has a set-up and its kept dates. Its key names its file, and outlasts its name."""

    key: str
    setup: Setup
    kept: Mapping[date, KeptDate] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.setup.name

    @cached_property
    def dates(self) -> list[date]:
        return sorted(self.kept)

    @cached_property
    def day_ids(self) -> Mapping[date, str]:
        return {on: self.kept[on].day for on in self.dates}

    @cached_property
    def dates_by_id(self) -> Mapping[str, date]:
        """Return the date of each of its days, the replaced ones among them."""
        return {day_id: on for on in self.dates for day_id in self.kept[on].ids}

    @cached_property
    def stale_dates(self) -> list[date]:
        """List the dates whose days were not built with the set-up as it is now."""
        kept = self.kept
        return [on for on in self.dates if kept[on].built_with != self.mark(on, kept[on].overrun)]

    def dates_between(self, first: date | None, last: date | None) -> list[date]:
        """List the kept dates of a period, with both of its ends. None leaves an end open."""
        return [on for on in self.dates if (first or on) <= on <= (last or on)]

    def with_dates(self, new: Mapping[date, KeptDate]) -> "Airport":
        """Take these dates in place of its own, whose days then count as replaced."""
        kept = dict(self.kept)
        for on, one in new.items():
            earlier = dict.fromkeys((*(kept[on].ids if on in kept else ()), *one.replaced))
            kept[on] = one._replace(replaced=tuple(old for old in earlier if old != one.day))
        return replace(self, kept=kept)

    def day_name(self, on: date) -> str:
        return f"{self.name} {on.isoformat()}"

    def in_words(self) -> str:
        """Name it, and count its days."""
        return f"{self.name}: {dates_in_words(self.dates)}"

    def mark(self, on: date, overrun: int) -> str:
        """Return a short text that changes with all that the set-up says about this date."""
        roster = self.setup.roster
        shifts = _shifts_touching(roster, on, overrun) if roster else []
        return _hashed([self._layout_mark, shifts, roster.basis if roster and shifts else ""])

    @cached_property
    def _layout_mark(self) -> str:
        setup, the_map = self.setup, map_file(self.setup)
        tables = setup.figures, setup.drives, setup.belts, setup.terminals
        entries = [sorted(table.items()) for table in tables]
        habit = setup.habit and (sorted(setup.habit.shares.items()), setup.habit.queue_aversion)
        learnt = setup.missed_curve, habit, setup.estimate_errors, list(map(str, setup.learnt_from))
        layout = setup.areas, setup.currency, the_map and the_map.name, entries
        return _hashed([*layout, *filter(None, (*learnt, setup.drivers))])

    def kept_as_toml(self) -> str:
        """Write the text that follows the set-up in the airport's file, with a line a date."""
        lines = ["", "# tbp lists the kept days here.", f"[{KEPT}]", f"format = {FORMAT_VERSION}"]
        for on in self.dates:
            said = self.kept[on]._asdict().items()
            cells = ", ".join(f"{name} = {json.dumps(value)}" for name, value in said if value)
            lines.append(f"{on.isoformat()} = {{ {cells} }}")
        return "\n".join([*lines, ""])


def read_airport(
    key: str, data: bytes, file: str, beside: Callable[[str], Source | None]
) -> Airport:
    """Read an airport's file, or raise InputError. A plain set-up is an airport with no days."""
    setup, said = read_setup(data, file, beside), toml_in(data, file).get(KEPT, {})
    if not isinstance(said, dict):
        raise InputError([Problem(file, f"{KEPT} must be a [heading] with a line for each date")])
    if (version := said.pop("format", FORMAT_VERSION)) != FORMAT_VERSION:
        cause = f"this tbp reads kept days of format {FORMAT_VERSION}, not {quoted(version)}"
        raise InputError([Problem(file, f"{cause}; upgrade tbp")])
    kept, problems = {}, []
    for text, line in said.items():
        try:
            on = date.fromisoformat(text)
            if on in kept or on in (date.min, date.max):
                raise ValueError
            kept[on] = _kept_date(line)
        except (ValueError, TypeError):
            cause = (
                f"the line {quoted(text)} under [{KEPT}] is not a date of its own with a day's id"
            )
            problems.append(Problem(file, cause))
    if problems:
        raise InputError(problems)
    return Airport(key, setup, kept)


def _kept_date(line: Any) -> KeptDate:
    one = KeptDate(**line)
    one = one._replace(replaced=tuple(one.replaced))
    sound = type(one.overrun) is int and isinstance(one.built_with, str)
    if not (sound and all(map(DAY_ID.fullmatch, one.ids))):
        raise ValueError
    return one


def _shifts_touching(roster: Roster, on: date, overrun: int) -> list[tuple[str, int, int, float]]:
    """List a date's shifts, with those of its neighbours that reach into its day."""
    found = []
    for days in (-1, 0, 1):
        for area, start, end, people, _ in roster.shifts_on(on + timedelta(days)):
            start, end = start + days * DAY_MINUTES, end + days * DAY_MINUTES
            if end > 0 and start < DAY_MINUTES + overrun:
                found.append((area, start, end, float(people)))
    return sorted(found)


def _hashed(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:12]

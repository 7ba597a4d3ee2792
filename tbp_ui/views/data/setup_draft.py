"""Hold a set-up as it is typed on the form, and turn that back into a set-up."""

import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

from tbp.data import (
    FIGURES,
    GIVEN,
    LEVELS,
    SPREADS,
    USUAL_CURRENCY,
    AirportMap,
    Area,
    Figure,
    Roster,
    Setup,
    Times,
    assumed_figure,
    checked,
)
from tbp_core.day import InputError, quoted
from tbp_ui.views.data.setup_cells import SPREAD, Faults, TypedRow, figures_in, shown
from tbp_ui.views.data.setup_shifts import driver_rows, drivers_typed, roster_of, shift_rows

NAME, VALUE, PIERS = "name", "value", "piers"
"""These are ids of columns. An area's column has the id of its row, and so outlasts its name."""
NEW_AIRPORT = Setup(name="", areas=())
USUAL_NAME = "My airport"


@dataclass
class Draft:
    """A draft is the form's text, mistakes included, with the set-up that it started from."""

    base: Setup = field(compare=False)
    texts: dict[str, str]
    """It has the airport's name, time zone and currency."""
    areas: list[TypedRow]
    figures: dict[str, TypedRow]
    drives: list[TypedRow]
    belts: list[TypedRow]
    shifts: list[TypedRow]
    drivers: list[TypedRow]
    terminals: list[TypedRow]
    map: AirportMap | None
    places: dict[str, tuple[float, float]]
    """The areas with these ids have a place on the map."""
    keeps_dated: bool = True
    dated_given: bool = False
    """The user has vouched for the dated shifts."""
    deleted_profiles: set[str] = field(default_factory=set)
    serial: str = field(default_factory=lambda: secrets.token_hex(4), compare=False)
    """It is part of the widgets' keys, so that they show another draft's text."""
    refused: bool = field(default=False, compare=False)
    """A save was refused, so from now on the form shows what is wrong."""

    @classmethod
    def of(cls, setup: Setup) -> "Draft":
        ids = _area_ids(setup)
        currency = "" if setup.currency == USUAL_CURRENCY else setup.currency
        return cls(
            setup,
            {"name": setup.name, "timezone": setup.timezone, "currency": currency},
            [_area_row(ids[area.name], area) for area in setup.areas],
            {name: TypedRow.of(name, {VALUE: setup.figure(name)}) for name in FIGURES},
            _time_rows("drive", setup.drives, ids),
            _time_rows("belt", setup.belts, ids),
            shift_rows(setup.roster, ids),
            driver_rows(setup.drivers),
            [
                TypedRow.of(f"terminal-{at}", {}, name=name, piers=", ".join(piers))
                for at, (name, piers) in enumerate(setup.terminals.items())
            ],
            setup.map,
            {ids[a.name]: (a.x, a.y) for a in setup.areas if a.x is not None and a.y is not None},
        )

    @property
    def is_changed(self) -> bool:
        return self != Draft.of(self.base)

    @property
    def area_names(self) -> dict[str, str]:
        """Return the names of the areas by their ids."""
        return {row.id: row.text(NAME) for row in self.areas if row.text(NAME)}

    @property
    def dated(self) -> Roster | None:
        """Return the shifts of single dates, which the form keeps but does not list."""
        if not (self.keeps_dated and (roster := self.base.roster)):
            return None
        ids, names = _area_ids(self.base), self.area_names
        shifts = tuple(
            shift._replace(area=names[ids[shift.area]])
            for shift in roster.shifts
            if isinstance(shift.on, date) and ids[shift.area] in names
        )
        return Roster(shifts, GIVEN if self.dated_given else roster.basis) if shifts else None

    def stand_in(self, name: str) -> Figure:
        """Return the figure that holds while this one's field is empty."""
        return self.figures[name].not_given.get(VALUE) or assumed_figure(name)

    def confirm_roster(self) -> None:
        """Type in all the people that are not given, as the user says that they are right."""
        for row in self.shifts:
            row.take({key: row.text(key) or shown(one.value) for key, one in row.not_given.items()})
        self.dated_given, self.serial = True, secrets.token_hex(4)

    def use_map(self, airport: AirportMap | None) -> None:
        """Take another map, or none. Places are metres on one map, so they go with the old one."""
        if not (airport and self.map and airport.table().equals(self.map.table())):
            self.map, self.places = airport, {}

    def read(self, stored: Setup | None = None) -> tuple[Setup | None, Faults]:
        """Return the set-up, or None and why not. What has changed in `stored` meanwhile stays."""
        faults, areas = Faults(), self.area_names
        figures = {
            name: faults.figure(
                row, VALUE, FIGURES[name].label, SPREAD if name in SPREADS else FIGURES[name].unit
            )
            for name, row in self.figures.items()
        }
        gone, currency = self.deleted_profiles, self.texts["currency"] or USUAL_CURRENCY
        is_code = re.fullmatch("[a-z]{3}", currency) and currency != self.base.currency
        ids = _area_ids(self.base)
        setup = replace(
            self.base.following({old: areas[key] for old, key in ids.items() if key in areas}),
            name=self.texts["name"] or self.base.name or USUAL_NAME,
            areas=tuple(self._area(row, faults) for row in self.areas if row.id in areas),
            timezone=self.texts["timezone"],
            currency=currency.upper() if is_code else currency,
            figures={name: one for name, one in figures.items() if one},
            drives=_times("Drive minutes", self.drives, areas, faults),
            belts=_times("Belt minutes", self.belts, areas, faults),
            terminals=self._terminals(faults),
            roster=roster_of(self.shifts, areas, self.dated, faults),
            drivers=drivers_typed(self.drivers, faults),
            map=self.map,
            profiles={name: one for name, one in self.base.profiles.items() if name not in gone},
        )
        try:
            setup = checked(setup, "the set-up")
            if stored and stored is not self.base:
                setup = checked(_merged(self.base, setup, stored), "the set-up")
        except InputError as error:
            for problem in error.problems:
                self._explain(problem.cause, faults)
        return None if faults.causes else setup, faults

    def _explain(self, cause: str, faults: Faults) -> None:
        """Note a cause in the form's words, where it names a figure as the file does."""
        name, _, rest = cause.partition(" ")
        if name in FIGURES:
            faults.add(self.figures[name], VALUE, f"{FIGURES[name].label} {rest}")
        elif not self.area_names and "infeed areas" in cause:
            faults.causes.append("Name at least one infeed area")
        else:
            faults.causes.append(cause[:1].upper() + cause[1:])

    def _area(self, row: TypedRow, faults: Faults) -> Area:
        name = row.text(NAME)
        own = {level: faults.figure(row, level, f"The levels of {name}", "%") for level in LEVELS}
        x, y = self.places.get(row.id, (None, None))
        return Area(name, x=x, y=y, **{level: one.value for level, one in own.items() if one})

    def _terminals(self, faults: Faults) -> dict[str, tuple[str, ...]]:
        found: dict[str, tuple[str, ...]] = {}
        for row in self.terminals:
            name, text = row.text(NAME), row.text(PIERS)
            piers = self.base.terminals.get(name, ())
            if text != ", ".join(piers):
                piers = tuple(filter(None, map(str.strip, re.split("[,;]", text))))
            if name:
                found[name] = found.get(name, ()) + piers
            elif piers:
                faults.add(row, NAME, f"Terminals: the row of {quoted(text)} names no terminal")
        return found


def _area_ids(setup: Setup) -> dict[str, str]:
    return {name: f"area-{at}" for at, name in enumerate(setup.area_names)}


def _area_row(key: str, area: Area) -> TypedRow:
    own = {level: getattr(area, level) for level in LEVELS}
    return TypedRow.of(key, {k: Figure(v) for k, v in own.items() if v is not None}, name=area.name)


def _time_rows(kind: str, times: Times, area_ids: Mapping[str, str]) -> list[TypedRow]:
    places: dict[str, dict[str, Figure]] = {}
    for (place, area), minutes in times.items():
        places.setdefault(place, {})[area_ids[area]] = minutes
    return [
        TypedRow.of(f"{kind}-{at}", figures, name=place)
        for at, (place, figures) in enumerate(places.items())
    ]


def _times(title: str, rows: list[TypedRow], areas: Mapping[str, str], faults: Faults) -> Times:
    times: dict[tuple[str, str], Figure] = {}
    for row in rows if areas else ():
        place = row.text(NAME)
        if not figures_in(row, areas):
            if place and not row.was:
                faults.add(
                    row, NAME, f"{title}: {quoted(place)} has no time; give one, or remove it"
                )
            continue
        if not place:
            faults.add(row, NAME, f"{title}: a row has times, but names no place")
            continue
        for key, area in areas.items():
            where = f"{title}, {quoted(place)} and {quoted(area)}"
            minutes = faults.figure(row, key, where, "min")
            if minutes and times.setdefault((place, area), minutes) != minutes:
                faults.add(row, key, f"{where}: an earlier row has another time")
    return times


def _merged(base: Setup, mine: Setup, theirs: Setup) -> Setup:
    """Make in `theirs` the changes that lead from `base` to `mine`."""
    changes: dict[str, Any] = {}
    for name in (one.name for one in fields(Setup)):
        old, new, other = (getattr(setup, name) for setup in (base, mine, theirs))
        if isinstance(new, Mapping):
            kept = {key: one for key, one in other.items() if key in new or key not in old}
            changes[name] = kept | {key: one for key, one in new.items() if old.get(key) != one}
        elif new != old:
            changes[name] = new
    return replace(theirs, **changes)

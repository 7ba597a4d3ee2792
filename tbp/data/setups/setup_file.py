"""Read and write a set-up as TOML. Its map, which is large, is a file beside it."""

import hashlib
import math
import tomllib
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w

from tbp.data.dispatchers.habit import Habit
from tbp.data.files.disk import write_safely
from tbp.data.files.encoding import decode_text
from tbp.data.files.read import Hints, parse_tables
from tbp.data.files.sheets import read_lone_table
from tbp.data.files.sources import Source, Upload
from tbp.data.files.write import as_csv
from tbp.data.importers.profile import profile_of
from tbp.data.maps.osm import read_map
from tbp.data.maps.shapes import AirportMap
from tbp.data.rosters.roster import Roster
from tbp.data.setups.curve_points import CurvePoints
from tbp.data.setups.drivers import drivers_from
from tbp.data.setups.setup import Area, Replaced, Setup, Times
from tbp.data.setups.setup_checks import checked
from tbp.data.tables.figures import (
    DRIVERS,
    FIGURES,
    FORMER_SPREAD,
    GIVEN,
    LEARNT,
    SPREADS,
    Figure,
    assumed_figure,
)
from tbp_core.day import BASES, TABLES, InputError, Problem, quoted, suggestion

FORMAT_VERSION = 2
"""Format 2 added the spreads and the drivers. A set-up with neither is written as format 1."""
LARGEST_BYTES = 5_000_000
NO_WAY = "none"
KEPT = "kept"
"""A data folder lists an airport's days under this key, which is no part of the set-up."""
_TIMES = {"drive_minutes": "drives", "belt_minutes": "belts"}
_OF_A_BASIS = (*FIGURES, *_TIMES, "roster")
_OF_THE_AIRPORT = ("name", "timezone", "currency", "areas", "terminals", "lines", "map", "profiles")
_KEYS = (*_OF_THE_AIRPORT, DRIVERS, KEPT, *BASES, "learnt_from", "replaced")
_ONLY_LEARNT = ("missed_curve", "habit", "estimate_errors")
_CURVE_KEYS = ("minutes_before_off_block", "chance")
_REPLACED = "# Learning replaced these. A sheet that says them again does not undo it.\n"
_HEAD = "# An airport's set-up for tbp. Move a figure to [given] once you know it.\n"


def map_file(setup: Setup) -> Upload | None:
    """Return the map as the file that the TOML names. Another map has another name."""
    if setup.map is None:
        return None
    data = as_csv(setup.map.table()).encode()
    return Upload(f"map-{hashlib.sha256(data).hexdigest()[:12]}.csv", data)


def setup_as_toml(setup: Setup) -> str:
    """Write a set-up with each figure under its basis, and the assumed ones spelt out."""
    own_spreads = [name for name in SPREADS if setup.figure(name) != assumed_figure(name)]
    is_newer = setup.drivers or own_spreads or setup.replaced.figures.keys() & set(SPREADS)
    head: dict[str, Any] = {"format": FORMAT_VERSION if is_newer else 1, "name": setup.name}
    head |= {"timezone": setup.timezone} if setup.timezone else {}
    head |= {"currency": setup.currency} | ({"map": m.name} if (m := map_file(setup)) else {})
    areas = [{k: v for k, v in area._asdict().items() if v is not None} for area in setup.areas]
    head["areas"] = areas if any(len(area) > 1 for area in areas) else setup.area_names
    head |= {DRIVERS: setup.drivers.replace("=", " ").split(",")} if setup.drivers else {}
    head |= {"learnt_from": setup.learnt_from} if setup.learnt_from else {}
    tables = {"terminals": setup.terminals, "lines": setup.lines}
    parts = [tomli_w.dumps(head | {name: table for name, table in tables.items() if table})]
    for basis in BASES:
        parts += _figures_as_toml(setup, basis, () if is_newer else SPREADS)
        for key, name in _TIMES.items():
            parts += _times_as_toml(f"{basis}.{key}", getattr(setup, name), basis)
        if setup.roster and setup.roster.basis == basis:
            parts.append(tomli_w.dumps({basis: {"roster": setup.roster.as_dict()}}))
        parts += _learnt_as_toml(setup) if basis == LEARNT else []
    parts += _replaced_as_toml(setup.replaced)
    for name, profile in setup.profiles.items():
        parts.append(tomli_w.dumps({"profiles": {name: profile.as_dict()}}))
    return _HEAD + "\n".join(parts)


def _figures_as_toml(setup: Setup, basis: str, as_comments: tuple[str, ...]) -> list[str]:
    """Write the figures of one basis. Those that the format lacks can only be comments."""
    lines = [
        f"{'# ' * (name in as_comments)}{name} = {_short(one.value)}\n"
        for name in FIGURES
        if (one := setup.figure(name)).basis == basis
        if name != FORMER_SPREAD or name in setup.figures
    ]
    return [f"[{basis}]\n{''.join(lines)}"] if lines else []


def _learnt_as_toml(setup: Setup) -> Iterator[str]:
    if points := setup.missed_curve:
        lines = (f"{key} = {list(row)}\n" for key, row in zip(_CURVE_KEYS, points, strict=True))
        yield f"[learnt.missed_curve]\n{''.join(lines)}"
    if habit := setup.habit:
        yield f"[learnt.habit]\nqueue_aversion = {habit.queue_aversion}\n"
        yield from _pairs_as_toml("learnt.habit.shares", habit.shares)
    if setup.estimate_errors:
        rows = "".join(f"    {_in_line(row)},\n" for row in setup.estimate_errors)
        yield f"[learnt.estimate_errors]\nrows = [\n{rows}]\n"


def _replaced_as_toml(replaced: Replaced) -> list[str]:
    figures = {name: _short(one.value) for name, one in replaced.figures.items()}
    parts = [tomli_w.dumps({"replaced": figures})] if figures else []
    for key, name in _TIMES.items():
        parts += _times_as_toml(f"replaced.{key}", getattr(replaced, name), GIVEN)
    return [_REPLACED + parts[0], *parts[1:]] if parts else []


def _times_as_toml(title: str, times: Times, basis: str) -> list[str]:
    return _pairs_as_toml(title, {p: one.value for p, one in times.items() if one.basis == basis})


def _pairs_as_toml(title: str, numbers: Mapping[tuple[str, str], float]) -> list[str]:
    """Write a line a place, where tomli-w would write a table for each."""
    rows: dict[str, dict[str, object]] = {}
    for (place, area), number in numbers.items():
        rows.setdefault(place, {})[area] = NO_WAY if math.isinf(number) else _short(number)
    lines = [
        tomli_w.dumps({place: 0}).removesuffix("0\n") + f"{_in_line(row)}\n"
        for place, row in rows.items()
    ]
    return [f"[{title}]\n{''.join(lines)}"] if lines else []


def _in_line(cells: Mapping[str, object]) -> str:
    return f"{{ {', '.join(tomli_w.dumps({key: cell}).strip() for key, cell in cells.items())} }}"


def _short(number: float) -> float:
    return int(number) if number == int(number) else float(number)


def write_setup(setup: Setup, path: Path, after: str = "") -> None:
    """Write a set-up, with the text `after` it. The map goes first, so a crash breaks nothing."""
    if beside := map_file(setup):
        write_safely(path.parent / beside.name, beside.data)
    write_safely(path, (setup_as_toml(setup) + after).encode())


def load_setup(path: str | Path) -> Setup:
    """Read a set-up from its file, and its map from beside it."""
    path = Path(path)
    if not path.is_file():
        raise InputError([Problem(str(path), "there is no such file")])
    return read_setup(path.read_bytes(), str(path), partial(file_beside, path))


def file_beside(path: Path, name: str) -> Path | None:
    """Return the file of this name in the same folder as `path`, whatever folder the name has."""
    return found if (found := path.parent / Path(name).name).is_file() else None


def toml_in(data: bytes, file: str) -> dict[str, Any]:
    """Parse a set-up's TOML however an editor saved it, or raise InputError."""
    if len(data) > LARGEST_BYTES:
        raise InputError([Problem(file, "is too large to be a set-up")])
    text = unicodedata.normalize("NFC", decode_text(data, file))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        with suppress(ValueError):
            return tomllib.loads(text)
        return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # as an e-mail has it
    except (ValueError, RecursionError) as error:
        raise InputError([Problem(file, f"is not a set-up in TOML ({error})")]) from None


def is_setup(data: bytes, file: str) -> bool:
    """Tell a set-up from a profile, which is TOML too but has no areas."""
    return bool(toml_in(data, file).keys() & {"areas", *BASES})


def read_setup(
    data: bytes, file: str, beside: Callable[[str], Source | None] = lambda _: None
) -> Setup:
    """Read a set-up, or raise InputError with every problem. `beside` finds its map by name."""
    said = toml_in(data, file)
    if str(version := said.pop("format", 1)) not in ("1", str(FORMAT_VERSION)):
        cause = f"this tbp reads set-ups up to format {FORMAT_VERSION}, not {quoted(version)}"
        raise InputError([Problem(file, f"{cause}; upgrade tbp")])
    reader = _Reader(file)
    setup = reader.setup(said, beside)
    if reader.problems:
        raise InputError(reader.problems)
    return checked(setup, file)


class _Reader:
    """This reader takes a set-up's keys apart, and gathers all that is wrong with their types."""

    def __init__(self, file: str) -> None:
        self.file, self.problems = file, list[Problem]()

    def fault(self, cause: str) -> None:
        self.problems.append(Problem(self.file, cause))

    def setup(self, said: dict[str, Any], beside: Callable[[str], Source | None]) -> Setup:
        self.only(said, (*_KEYS, *_OF_A_BASIS))
        setup = Setup(
            name=self.text(said, "name") or Path(self.file).stem,
            areas=self.areas(said.get("areas", [])),
            timezone=self.text(said, "timezone"),
            terminals={
                name: tuple(map(str, places if isinstance(places, list) else [places]))
                for name, places in self.table(said, "terminals").items()
            },
            lines={line: str(area) for line, area in self.table(said, "lines").items()},
            drivers=self.drivers(said.get(DRIVERS, [])),
        )
        setup = replace(setup, currency=self.text(said, "currency") or setup.currency)
        learnt = self.table(said, LEARNT)
        old = self.with_figures(setup, self.table(said, "replaced"), GIVEN)
        setup = replace(
            self.with_learnt(
                setup, {key: learnt.pop(key) for key in _ONLY_LEARNT if key in learnt}
            ),
            learnt_from=self.dates(said.get("learnt_from", [])),
            replaced=Replaced(old.figures, old.drives, old.belts),
        )
        # A figure that stands under no basis is given. Of two, the better founded is read last.
        for basis in reversed(BASES):
            setup = self.with_figures(setup, self.table(said, basis), basis)
        setup = self.with_figures(setup, {k: said[k] for k in _OF_A_BASIS if k in said}, GIVEN)
        try:
            every = self.table(said, "profiles")
            profiles = {n: profile_of(self.table(every, n), self.file) for n in every}
            return replace(setup, profiles=profiles, map=self.map(self.text(said, "map"), beside))
        except InputError as error:
            self.problems += error.problems
            return setup

    def only(self, said: Mapping[str, Any], keys: tuple[str, ...]) -> None:
        for key in (key for key in said if key not in keys):
            above = "; put it above the first [heading]" if key in _KEYS else ""
            self.fault(f"{quoted(key)} is no key here{above or suggestion(key, keys)}")

    def text(self, said: Mapping[str, Any], key: str) -> str:
        if not isinstance(value := said.get(key, ""), str):
            self.fault(f"{key} must be text in quotes")
        return str(value).strip()

    def table(self, said: Mapping[str, Any], key: str) -> dict[str, Any]:
        if isinstance(value := said.get(key, {}), dict):
            return value
        self.fault(f"{quoted(key)} must be a [heading] with lines under it")
        return {}

    def number(self, value: object, what: str) -> float:
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15:
            return float(value)
        self.fault(f"{what} must be a number without quotes, not {quoted(value)}")
        return 0.0

    def areas(self, said: object) -> tuple[Area, ...]:
        if not (isinstance(said, list) and all(isinstance(a, str | int | dict) for a in said)):
            self.fault('areas must be a list of names, like ["North", "South"]')
            return ()
        areas = []
        for one in ({"name": str(a)} if not isinstance(a, dict) else a for a in said):
            self.only(one, Area._fields)
            numbers = {k: self.number(one[k], k) for k in Area._fields[1:] if k in one}
            areas.append(Area(self.text(one, "name"), **numbers))
        return tuple(areas)

    def drivers(self, said: object) -> str:
        try:
            return drivers_from(",".join(map(str, said if isinstance(said, list) else [said])))
        except ValueError as error:
            self.fault(f"drivers: {error}")
            return ""

    def with_figures(self, setup: Setup, said: dict[str, Any], basis: str) -> Setup:
        self.only(said, _OF_A_BASIS)
        own = {n: Figure(self.number(said[n], n), basis) for n in FIGURES if n in said}
        changes: dict[str, Any] = {"figures": {**setup.figures, **own}}
        for key, name in _TIMES.items():
            times = changes[name] = dict(getattr(setup, name))
            for place, row in self.table(said, key).items():
                cells = row if isinstance(row, dict) else dict.fromkeys(setup.area_names, row)
                for area, cell in cells.items():
                    what = f"{key} of {quoted(place)}"
                    minutes = math.inf if cell == NO_WAY else self.number(cell, what)
                    times[place, area] = Figure(minutes, basis)
        try:
            if shifts := self.table(said, "roster"):
                changes["roster"] = Roster.from_dict(shifts, self.file, basis)
        except InputError as error:
            self.problems += error.problems
        return replace(setup, **changes)

    def numbers(self, said: Mapping[str, Any]) -> dict[str, float]:
        return {key: self.number(value, quoted(key)) for key, value in said.items()}

    def list_in(self, said: Mapping[str, Any], key: str) -> list[Any]:
        if isinstance(value := said.get(key, []), list):
            return value
        self.fault(f"{key} must be a list in [brackets]")
        return []

    def dates(self, said: object) -> tuple[date, ...]:
        if isinstance(said, list) and all(type(one) is date for one in said):
            return tuple(said)
        self.fault("learnt_from must be a list of dates without quotes, like [2026-03-09]")
        return ()

    def with_learnt(self, setup: Setup, said: Mapping[str, Any]) -> Setup:
        if curve := self.table(said, "missed_curve"):
            self.only(curve, _CURVE_KEYS)
            rows = (
                tuple(self.number(n, key) for n in self.list_in(curve, key)) for key in _CURVE_KEYS
            )
            setup = replace(setup, missed_curve=CurvePoints(*rows))
        if habit := self.table(said, "habit"):
            self.only(habit, ("queue_aversion", "shares"))
            places = self.table(habit, "shares")
            shares = {
                (place, area): share
                for place in places
                for area, share in self.numbers(self.table(places, place)).items()
            }
            aversion = self.number(habit.get("queue_aversion", 0), "queue_aversion")
            setup = replace(setup, habit=Habit(shares, aversion))
        self.only(errors := self.table(said, "estimate_errors"), ("rows",))
        found = [
            self.numbers(self.table({"rows": r}, "rows")) for r in self.list_in(errors, "rows")
        ]
        for row in found:
            self.only(row, tuple(column.name for column in TABLES["uncertainty"].columns))
        return replace(setup, estimate_errors=tuple(found))

    def map(self, name: str, beside: Callable[[str], Source | None]) -> AirportMap | None:
        if not name:
            return None
        if (source := beside(name)) is None:
            self.fault(f"its map {quoted(name)} is not beside it; add that file, or drop the line")
            return None
        if not name.lower().endswith(".csv"):
            return read_map(source)
        grid = read_lone_table(source, TABLES["map_shapes"])
        draft = parse_tables({"map_shapes": grid}, ["map_shapes"], Hints())
        draft.raise_errors()
        return AirportMap.of(draft.tables["map_shapes"])

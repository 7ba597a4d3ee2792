"""Read and write profiles in TOML: the user's word on how to read a kind of flight list."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date as Date
from pathlib import Path
from typing import Any

import tomli_w

from tbp.data.files.encoding import decode_text
from tbp.data.importers.codes import OPTIONS, code_of
from tbp.data.importers.roles import AIRPORT_SHAPES, ROLES, SHAPES, split_role
from tbp.data.importers.statuses import MEANINGS
from tbp.data.tables.grid import plain_name
from tbp.data.tables.spelling import DATE_ORDERS, DateOrder
from tbp_core.day import InputError, Problem, quoted, suggestion
from tbp_core.model import SettingsError

FORMAT_VERSION = 3
LARGEST_BYTES = 1_000_000
CHOICES: dict[str, Collection[str]] = {
    "dates": DATE_ORDERS,
    "times": ("local", "utc"),
    "codeshares": ("merge", "keep"),
    "pending": ("never", "operate"),
    "unnamed_extras": ("skip", "keep"),
    "unreadable": ("refuse", "skip"),
}
_FIELDS_OF_FORMAT_2 = {"terminal", "service"}
_RANGES = {"bags": (1, 2_000_000), "seed": (0, 2**63 - 1), "bags_per_passenger": (0.01, 10)}


@dataclass(frozen=True, kw_only=True)
class TableChoice:
    """A table choice is what a profile says of one table: its shape and its columns' roles."""

    name: str = ""
    """This name of a file or sheet only tells apart tables with the same headings."""
    shape: str = ""
    headings: tuple[str, ...] = ()
    """They are all the table's. With none, this holds for any table with a heading of `columns`."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Each role has a heading, or "" for none. Other roles are guessed."""


@dataclass(frozen=True, kw_only=True)
class Profile:
    """A profile holds the user's choices for an import; docs/flight-lists.md explains each."""

    airport: str = ""
    timezone: str = ""
    times: str = ""
    """It says what times are that carry no mark of a zone."""
    dates: DateOrder | None = None
    date: Date | None = None
    """It is taken only where the files cover several dates and none is asked for."""
    bags: int | None = None
    seed: int = 0
    bags_per_passenger: float = 1.0
    codeshares: str = "merge"
    pending: str = "never"
    unnamed_extras: str = "skip"
    unreadable: str = "refuse"
    statuses: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """They give the meanings of the cells of other coded columns, by role."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """They settle doubts, by each doubt's key."""
    tables: tuple[TableChoice, ...] = ()

    def choice_for(self, name: str, headings: Sequence[str]) -> TableChoice:
        """Gather all that the profile says of one table."""
        have = set(map(plain_name, headings)) - {""}

        def fit(choice: TableChoice) -> tuple[float, bool]:
            theirs = set(map(plain_name, choice.headings)) - {""}
            used = set(map(plain_name, choice.columns.values())) - {""}
            likeness = len(theirs & have) / len(theirs | have) if used <= have else 0.0
            return likeness, _undated(choice.name) == _undated(name)

        # An export may gain or lose a column that nobody uses.
        near = [c for c in self.tables if c.headings and have and fit(c)[0] > 0.6]
        best = [c for c in near if fit(c) == max(map(fit, near))]
        found = best[0] if best else TableChoice()
        if len({choice.shape for choice in best}) > 1:
            found = replace(found, shape="")
        for loose in (c for c in self.tables if not c.headings):
            own = {r: h for r, h in loose.columns.items() if not h or plain_name(h) in have}
            named = _undated(loose.name) == _undated(name)
            if named or (not loose.name and (any(own.values()) or not loose.columns)):
                shape = loose.shape or found.shape
                found = replace(found, shape=shape, columns={**found.columns, **own})
        return found

    def as_dict(self) -> dict[str, Any]:
        """Return what differs from the defaults, in the form that `profile_of` takes."""
        usual = asdict(Profile())
        said = {key: value for key, value in asdict(self).items() if value != usual[key]}
        tables = [{k: v for k, v in table.items() if v} for table in said.pop("tables", ())]
        return said | ({"tables": tables} if tables else {})

    def as_toml(self) -> str:
        """Write only what differs from the defaults."""
        said = self.as_dict()
        tables = said.pop("tables", ())
        used = {split_role(role)[1] for table in self.tables for role in table.columns}
        sheets = {table.shape for table in self.tables} & AIRPORT_SHAPES.keys()
        sheets |= {table.shape for table in self.tables} & {"bag_log"}
        newer = self.values or self.answers or sheets or used & _FIELDS_OF_FORMAT_2
        version = FORMAT_VERSION if "drivers" in sheets else 2 if newer else 1
        head = tomli_w.dumps({"format": version} | said)
        for table in tables:
            body = re.sub(r"(?m)^\[columns\]$", "[tables.columns]", tomli_w.dumps(table))
            head += f"\n[[tables]]\n{body}"
        return f"# How tbp reads a kind of flight list: tbp import FILE --profile THIS\n{head}"


def with_meaning(profile: Profile, role: str, cell: str, meaning: str | None) -> Profile:
    """Return the profile with a coded cell's meaning set, or without one left to tbp again."""
    name = split_role(role)[1]
    if faults := _faults("values", {name: {cell: meaning}}) if meaning else []:
        raise SettingsError(faults[0])
    old, key = (
        (profile.statuses, plain_name)
        if name == "status"
        else (profile.values.get(name, {}), code_of)
    )
    cells = {text: meant for text, meant in old.items() if key(text) != key(cell)}
    cells |= {cell: meaning} if meaning else {}
    if name == "status":
        return replace(profile, statuses=cells)
    values = {**profile.values, name: cells}
    return replace(profile, values={its: meanings for its, meanings in values.items() if meanings})


def read_profile(data: bytes, file: str) -> Profile:
    """Read a profile from TOML, or raise InputError with every problem."""
    if len(data) > LARGEST_BYTES:
        raise InputError([Problem(file, "is too large to be a profile")])
    text = unicodedata.normalize("NFC", decode_text(data, file))
    try:
        said = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError([Problem(file, f"is not a profile in TOML ({error})")]) from None
    if (version := said.pop("format", FORMAT_VERSION)) not in (1, 2, FORMAT_VERSION):
        cause = f"this tbp reads profiles up to format {FORMAT_VERSION}, not {quoted(version)}"
        raise InputError([Problem(file, f"{cause}; upgrade tbp")])
    return profile_of(said, file)


def profile_of(keys_given: Mapping[str, Any], file: str) -> Profile:
    """Make a profile of the keys of a TOML table, or raise InputError with every problem."""
    said, faults = dict(keys_given), list[str]()
    tables = said.pop("tables", [])
    loose = {key: said.pop(key) for key in ("shape", "columns") if key in said}
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        faults.append("tables must each be written under [[tables]]")
        tables = []
    tables += [loose] if loose else []
    for known, keys in ((Profile, said), *((TableChoice, table) for table in tables)):
        names = [one.name for one in fields(known)]
        for key, value in keys.items():
            if key not in names:
                faults.append(f"{quoted(key)} is no key of a profile{suggestion(key, names)}")
            else:
                faults += _faults(key, value)
    if faults:
        raise InputError([Problem(file, cause) for cause in faults])
    if isinstance(said.get("date"), str):
        said["date"] = Date.fromisoformat(said["date"])
    if "status" in (values := said.get("values", {})):
        said["statuses"] = {**said.get("statuses", {}), **values["status"]}
    said["values"] = {role: cells for role, cells in values.items() if cells and role != "status"}
    choices = [TableChoice(**t | {"headings": tuple(t.get("headings", ()))}) for t in tables]
    return Profile(**said, tables=tuple(choices))


def _faults(key: str, value: Any) -> list[str]:
    def among(what: str, text: object, known: Collection[str]) -> list[str]:
        if isinstance(text, str) and text in known:
            return []
        hint = suggestion(str(text), known) or f"; it may be {', '.join(list(known)[:12])}"
        return [f"{what} cannot be {quoted(text)}{hint}"]

    if key == "values":
        if not (isinstance(value, dict) and all(isinstance(v, dict) for v in value.values())):
            return ['values must be lines like C = "arrival" under [values.direction]']
        faults = [fault for role in value for fault in among("a coded role", role, OPTIONS)]
        return faults or [
            fault
            for role, cells in value.items()
            for cell, meant in cells.items()
            for fault in among(f"{role} {quoted(cell)}", meant, OPTIONS[role])
        ]
    if key in ("columns", "statuses", "answers"):
        if not (isinstance(value, dict) and all(isinstance(v, str) for v in value.values())):
            return [f'{key} must be lines like name = "text" under [{key}]']
        if key == "answers":
            return []
        if key == "columns":
            return [fault for role in value for fault in among("a column's role", role, ROLES)]
        return [f for s, meant in value.items() for f in among(f"status {s!r}", meant, MEANINGS)]
    if key in CHOICES or key == "shape":
        return among(key, value, CHOICES.get(key, SHAPES | AIRPORT_SHAPES))
    if key in _RANGES:
        low, high = _RANGES[key]
        fits = type(value) in (int, type(low)) and low <= value <= high
        return [] if fits else [f"{key} must be from {low:,} to {high:,}, not {quoted(value)}"]
    if key == "date":
        try:
            Date.fromisoformat(str(value))
        except ValueError:
            return [f"date must look like 2026-03-09, not {quoted(value)}"]
        return []
    if key == "headings":
        fits = isinstance(value, list) and all(isinstance(heading, str) for heading in value)
        return [] if fits else ["headings must be a list of texts"]
    return [] if isinstance(value, str) else [f"{key} must be text in quotes"]


def _undated(name: str) -> str:
    """Drop a name's digits, as tomorrow's export has another date in it."""
    return re.sub(r"\d", "", plain_name(name))


def profile_from(path: str | Path | None, **choices: Any) -> Profile:
    """Return the saved profile, if there is one, overruled by the choices that are given."""
    if choices["times"] not in (None, *CHOICES["times"]):
        raise SettingsError(f"times must be utc or local, not {choices['times']!r}")
    saved = read_profile(Path(path).read_bytes(), str(path)) if path else Profile()
    given = {name: value for name, value in choices.items() if value not in (None, "")}
    return replace(saved, **given)

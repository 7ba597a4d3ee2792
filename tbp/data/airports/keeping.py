"""Create, change and delete the kept airports. Each change happens whole, or not at all."""

import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tbp.data.airports.airport import Airport, KeptDate
from tbp.data.airports.finding import airport_named, kept_airports, read_airport_at, read_kept_day
from tbp.data.airports.following import following_logs
from tbp.data.airports.home import airports_folder, day_path, logs_folder
from tbp.data.airports.transaction import airport_files, note_files, text_of_airports, transaction
from tbp.data.files.disk import remove_staged, write_safely
from tbp.data.files.write import zipped
from tbp.data.rosters.roster import DAY_MINUTES
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_checks import checked
from tbp.data.setups.setup_file import map_file, read_setup, setup_as_toml, write_setup
from tbp_core.day import Day, InputError, Problem, quoted

HANDLING_MINUTES = 60
"""A day needs people for this long after its last arrival."""
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")

DayFiles = Mapping[Path, tuple[str, bytes]]
"""They give each file's bytes, after the id of the day that it belongs to."""


class _Packed(NamedTuple):
    """A packed day is ready to be written, and takes little memory until then."""

    id: str
    overrun: int
    files: Mapping[Path, bytes]


def create_airport(setup: Setup, days: Iterable[Day] = (), *, stale: bool = False) -> Airport:
    """Keep a new airport, or raise InputError if its name is in use. See `keep_days`."""
    new = Airport("", _as_stored(setup))
    packed = _pack(new, days)
    with transaction():
        _require_free(new.name)
        return _commit_days(replace(new, key=free_key(new.name)), packed, None if stale else new)


def save_setup(key: str, setup: Setup) -> Airport:
    """Give an airport another set-up. Its days stay as they are until they are rebuilt."""
    return keep_days(key, (), setup)


def keep_days(
    key: str, days: Iterable[Day], setup: Setup | None = None, *, stale: bool = False
) -> Airport:
    """Keep days in place of any on their dates, and with `setup` save that in the same step.

    The days count as built with the airport's set-up, unless they are said to be `stale`.
    """
    before = stored_airport(key)
    builder = replace(before, setup=_as_stored(setup)) if setup else before
    packed = _pack(builder, days)
    with transaction():
        airport = stored_airport(key)
        if setup:
            if builder.name != airport.name:
                _require_free(builder.name, key)
            airport = replace(airport, setup=builder.setup)
        return _commit_days(airport, packed, None if stale else builder)


def rebuild_days(key: str, on_progress: Callable[[int, int], object] | None = None) -> Airport:
    """Rebuild an airport's stale days with its set-up, or raise InputError and change none.

    `on_progress` is told how many days are done, and of how many.
    """
    from tbp.data.setups.applying import with_setup

    before, packed, problems = stored_airport(key), dict[date, _Packed](), list[Problem]()
    for done, on in enumerate(before.stale_dates):
        if on_progress:
            on_progress(done, len(before.stale_dates))
        try:
            packed[on] = _packed(before, on, with_setup(read_kept_day(before, on), before.setup))
        except InputError as error:
            name = before.day_name(on)
            problems += [Problem(name, str(p).removeprefix(f"{name}: ")) for p in error.problems]
    if problems:
        raise InputError(problems)
    with transaction():
        airport = stored_airport(key)
        # A date that somebody has replaced or deleted meanwhile stays as they left it.
        same = {on: packed[on] for on in packed if airport.day_ids.get(on) == before.day_ids[on]}
        return _commit_days(airport, same, before)


def remove_dates(key: str, dates: Iterable[date], spared: Collection[str] = ()) -> Airport:
    """Delete these dates' days and logs. The `spared` days stay, as days of no airport."""
    with transaction():
        airport, gone = stored_airport(key), set(dates)
        ids = [day_id for day_id, on in airport.dates_by_id.items() if on in gone]
        note_files(_files_of(set(ids) - set(spared)))
        kept = {on: one for on, one in airport.kept.items() if on not in gone}
        return _write(replace(airport, kept=kept))


def remove_airport(key: str, spared: Collection[str] = ()) -> None:
    """Delete an airport with its days and logs. The `spared` days stay, as days of no airport."""
    with transaction():
        note_files(_files_of(stored_airport(key).dates_by_id.keys() - set(spared)))
        _path(key).unlink()
        _remove_unused_maps()


def stored_airport(key: str) -> Airport:
    """Read an airport afresh. Raise InputError if it is damaged, so that it is not overwritten."""
    for path in airport_files():
        if path.stem == key:
            return read_airport_at(path)
    raise InputError([Problem(key, "this airport is no longer kept on this computer")])


def commit(airport: Airport, files: DayFiles) -> Airport:
    """Write an airport's new files, and then the airport itself. Call it in a `transaction`."""
    note_files({path: day_id for path, (day_id, _) in files.items() if not path.exists()})
    for path, (_, data) in files.items():
        write_safely(path, data)
    return _write(airport)


def free_key(name: str) -> str:
    """Return a key that no airport's file has, and that is a safe name on any system."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall("[a-z0-9]+", letters))[:40].strip("-") or "airport"
    taken = {path.stem.lower() for path in airports_folder().glob("*.toml")}
    keys = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    return next(key for key in keys if key not in taken and not _WINDOWS_DEVICE.fullmatch(key))


def _require_free(name: str, own_key: str = "") -> None:
    if (other := airport_named(name)) and other.key != own_key:
        cause = f"an airport called {quoted(other.name)} is kept already; choose another name"
        raise InputError([Problem("the set-up", cause)])


def _as_stored(setup: Setup) -> Setup:
    """Return the set-up as its file will give it back, or raise InputError if it would not."""
    setup = checked(setup, "the set-up")
    text = setup_as_toml(setup).encode(errors="replace")
    return read_setup(text, "the set-up", lambda _: map_file(setup))


def _pack(airport: Airport, days: Iterable[Day]) -> dict[date, _Packed]:
    packed: dict[date, _Packed] = {}
    for day in days:
        on = day.date.date()
        if on in packed and packed[on].id != day.digest:
            cause = f"another of these days is of {on} too, and an airport keeps one day a date"
            raise InputError([Problem(day.name, cause)])
        packed[on] = _packed(airport, on, day)
    return packed


def _packed(airport: Airport, on: date, day: Day) -> _Packed:
    last = day.tables["arrivals"][["scheduled", "on_block"]].max().max()
    minutes = (last - day.date) / pd.Timedelta(minutes=1) + HANDLING_MINUTES
    files = {day_path(day.digest): zipped(replace(day, name=airport.day_name(on)))}
    if on in airport.kept:
        files |= following_logs(airport.day_ids[on], day)
    return _Packed(day.digest, max(0, math.ceil(minutes) - DAY_MINUTES), files)


def _commit_days(
    airport: Airport, packed: Mapping[date, _Packed], builder: Airport | None
) -> Airport:
    kept = dict(airport.kept)
    for on, (day_id, overrun, _) in packed.items():
        replaced = tuple(old for old in kept[on].ids if old != day_id) if on in kept else ()
        kept[on] = KeptDate(day_id, builder.mark(on, overrun) if builder else "", overrun, replaced)
    files = {path: (one.id, data) for one in packed.values() for path, data in one.files.items()}
    return commit(replace(airport, kept=kept), files)


def _write(airport: Airport) -> Airport:
    remove_staged(_path(airport.key))
    write_setup(airport.setup, _path(airport.key), after=airport.kept_as_toml())
    _remove_unused_maps()
    return kept_airports().get(airport.key, airport)


def _path(key: str) -> Path:
    return airports_folder() / f"{key}.toml"


def _files_of(day_ids: Iterable[str]) -> dict[Path, str]:
    return {
        path: day_id
        for day_id in day_ids
        for path in (day_path(day_id), *logs_folder(day_id).glob("*.json"))
    }


def _remove_unused_maps() -> None:
    with suppress(OSError):  # the change itself is made
        texts = text_of_airports()
        for path in airports_folder().glob(f"map-{'[0-9a-f]' * 12}.csv"):
            if path.name.encode() not in texts:
                path.unlink()

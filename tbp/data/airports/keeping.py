"""Create, change and delete the kept airports. Each change happens whole, or not at all."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tbp.data.airports.airport import Airport, KeptDate
from tbp.data.airports.finding import airport_named, kept_airports, read_airport_at, read_kept_day
from tbp.data.airports.following import following_logs
from tbp.data.airports.home import airports_folder, day_path, forecast_path, logs_folder
from tbp.data.airports.transaction import airport_files, note_files, text_of_airports, transaction
from tbp.data.files.disk import remove_staged, write_safely
from tbp.data.files.write import zipped
from tbp.data.rosters.day_shifts import AFTER_THE_LAST
from tbp.data.rosters.roster import DAY_MINUTES
from tbp.data.setups.applying import setup_of_day, with_setup
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_checks import checked
from tbp.data.setups.setup_file import map_file, read_setup, setup_as_toml, write_setup
from tbp_core.day import Day, InputError, Problem, listed, quoted

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")

DayFiles = Mapping[Path, tuple[str, bytes]]
"""They give each file's bytes, after the id of the day that it belongs to."""


OnProgress = Callable[[int, int], object]
"""It is told how many days are done, and of how many."""


class DatesTaken(InputError):
    """An airport has other days for these `dates`, and nobody has agreed to replace them."""

    def __init__(self, name: str, dates: Sequence[date]) -> None:
        cause = f"has another day for {listed(list(map(str, dates)), 8)} already"
        super().__init__([Problem(name, cause)])
        self.dates = dates


class _Packed(NamedTuple):
    """A packed day is ready to be written, and takes little memory until then."""

    kept: KeptDate
    files: Mapping[Path, bytes]


def create_airport(setup: Setup, days: Iterable[Day] = (), *, stale: bool = False) -> Airport:
    """Keep a new airport, or raise InputError if its name is in use. See `keep_days`."""
    new = Airport("", as_stored(setup))
    _require_free(new.name)  # before the slow part too
    packed = _pack(new, days, stale)
    with transaction():
        _require_free(new.name)
        return _commit_days(replace(new, key=free_key(new.name)), packed)


def save_setup(key: str, setup: Setup) -> Airport:
    """Give an airport another set-up. Its days stay as they are until they are rebuilt."""
    return keep_days(key, (), setup)


def keep_days(
    key: str,
    days: Iterable[Day],
    setup: Setup | None = None,
    *,
    stale: bool = False,
    overwrite: bool = True,
) -> Airport:
    """Keep days in place of any on their dates, and with `setup` save that in the same step.

    The days count as built with the set-up. With `stale`, they come from elsewhere, and count so
    only if they agree with it. Without `overwrite`, a date in use raises DatesTaken.
    """
    before = stored_airport(key)
    builder = replace(before, setup=as_stored(setup)) if setup else before
    packed = _pack(builder, days, stale)
    with transaction():
        airport = stored_airport(key)
        ids = airport.day_ids
        taken = sorted(on for on in packed if on in ids and ids[on] != packed[on].kept.day)
        if taken and not overwrite:
            raise DatesTaken(airport.name, taken)
        if setup:
            if builder.name != airport.name:
                _require_free(builder.name, key)
            airport = replace(airport, setup=builder.setup)
        return _commit_days(airport, packed)


def rebuild_days(key: str, on_progress: OnProgress | None = None) -> Airport:
    """Rebuild an airport's stale days with its set-up, or raise InputError and change none."""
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
        return _commit_days(airport, same)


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
    new = {path: day_id for path, (day_id, _) in files.items() if not path.exists()}
    note_files(new)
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


def as_stored(setup: Setup) -> Setup:
    """Return the set-up as its file will give it back, or raise InputError if it would not."""
    setup = checked(setup, "the set-up")
    text = setup_as_toml(setup).encode(errors="replace")
    return read_setup(text, "the set-up", lambda _: map_file(setup))


def _pack(airport: Airport, days: Iterable[Day], stale: bool) -> dict[date, _Packed]:
    packed: dict[date, _Packed] = {}
    for day in days:
        on = day.date.date()
        if on in packed and packed[on].kept.day != day.digest:
            cause = f"another of these days is of {on} too, and an airport keeps one day a date"
            raise InputError([Problem(day.name, cause)])
        one = packed[on] = _packed(airport, on, day)
        if stale and not _agrees(day, airport.setup, on, one.kept):
            packed[on] = one._replace(kept=one.kept._replace(built_with=""))
    return packed


def _packed(airport: Airport, on: date, day: Day) -> _Packed:
    last = day.tables["arrivals"][["scheduled", "on_block"]].max().max() + AFTER_THE_LAST
    overrun = max(0, int((last - day.date) / pd.Timedelta(minutes=1)) + 1 - DAY_MINUTES)
    files = {day_path(day.digest): zipped(replace(day, name=airport.day_name(on)))}
    if on in airport.kept:
        files |= following_logs(airport.day_ids[on], day)
    return _Packed(KeptDate(day.digest, airport.mark(on, overrun), overrun), files)


def _agrees(day: Day, setup: Setup, on: date, kept: KeptDate) -> bool:
    """Tell whether the set-up has built this day, or says just what the day's own layout does."""
    with suppress(InputError):
        if with_setup(day, setup).digest == day.digest:
            return True
    with suppress(InputError):
        own = Airport("", as_stored(setup_of_day(day, setup.name)))
        return own.mark(on, kept.overrun) == kept.built_with
    return False


def _commit_days(airport: Airport, packed: Mapping[date, _Packed]) -> Airport:
    files = {path: (kept.day, data) for kept, own in packed.values() for path, data in own.items()}
    return commit(airport.with_dates({on: one.kept for on, one in packed.items()}), files)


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
        for path in (day_path(day_id), forecast_path(day_id), *logs_folder(day_id).glob("*.json"))
    }


def _remove_unused_maps() -> None:
    with suppress(OSError):  # the change itself is made
        texts = text_of_airports()
        for path in airports_folder().glob(f"map-{'[0-9a-f]' * 12}.csv"):
            if path.name.encode() not in texts:
                path.unlink()

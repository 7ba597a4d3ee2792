"""Keep the days that users have loaded, whether or not they belong to an airport."""

import csv
import io
import zipfile
import zlib
from collections import Counter, deque
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from tbp.data import (
    DAY_ID,
    airport_of,
    day_path,
    dispatchers_of,
    home,
    kept_airports,
    read_day,
    transaction,
    unfinished_days,
    write_safely,
    zipped,
)
from tbp_core.day import Day, InputError, Problem
from tbp_core.policies import Policy
from tbp_ui.storage.home import newest_first

_last_kept: deque[tuple[str, Day]] = deque(maxlen=1)
"""A day is opened right after it is kept or asked for its dispatchers, and is not read again."""


def keep_day(day: Day, folder: str = "days") -> str:
    """Store a day as a zip in the day format, with its name as the comment, and return its id."""
    # What a killed save left must be cleared away first, or this day might go with it later.
    with transaction() if day.digest in unfinished_days() else nullcontext():
        write_safely(home() / folder / f"{day.digest}.zip", zipped(day))
    _last_kept.append((day.digest, day))
    return day.digest


def keep_variant(day: Day) -> str:
    """Store a variant apart from the loaded days, so that no page offers it, and return its id."""
    return day.digest if kept_day_name(day.digest) else keep_day(day, "variants")


def path_of_day(day_id: str) -> Path:
    """Return the file of a loaded day, or else of a variant."""
    loaded = day_path(day_id)
    return loaded if loaded.exists() else home() / "variants" / loaded.name


def kept_days() -> dict[str, str]:
    """Return names by id: each airport's days by date, and then the days of no airport."""
    return airport_days() | loose_days()


def airport_days() -> dict[str, str]:
    """Return the names of the airports' days by id, without the days that were replaced."""
    names: dict[str, str] = {}
    for airport in kept_airports().values():
        for on, day_id in airport.day_ids.items():
            names.setdefault(day_id, airport.day_name(on))
    return names


def current_build(day_id: str) -> str:
    """Return the id of the day that has replaced this one, or else its own."""
    airport = airport_of(day_id)
    return airport.day_ids[airport.dates_by_id[day_id]] if airport else day_id


def loose_days() -> dict[str, str]:
    """Return the names of the days that belong to no airport by id, the latest first."""
    taken = unfinished_days().union(*(one.dates_by_id for one in kept_airports().values()))
    paths = newest_first(path for path in (home() / "days").glob("*.zip") if path.stem not in taken)
    return {path.stem: name for path in paths if (name := _stored_name(path.stem))}


def told_apart(names: dict[str, str]) -> dict[str, str]:
    """Add the start of its id to each day's name that another has too."""
    times = Counter(names.values())
    return {key: f"{name} ({key[:4]})" if times[name] > 1 else name for key, name in names.items()}


def areas_of(day_id: str) -> frozenset[str]:
    """Return the names of a kept day's areas without reading the day, or none if it is damaged."""
    try:
        with zipfile.ZipFile(path_of_day(day_id)) as packed:
            rows = csv.DictReader(io.StringIO(packed.read("areas.csv").decode(), newline=""))
            return frozenset(row["area"] for row in rows)
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, csv.Error):
        return frozenset()


def kept_dispatchers(day_id: str) -> Policy | None:
    """Return a kept day's dispatchers. The day is read only if its file lists a log or a habit."""
    if _stored_name(day_id) is None:
        return None
    try:
        return _dispatchers_in(path_of_day(day_id))
    except (OSError, zipfile.BadZipFile, InputError):
        return None


@lru_cache(maxsize=64)
def _dispatchers_in(path: Path) -> Policy | None:
    with zipfile.ZipFile(path) as packed:
        has_them = {"logged_areas.csv", "setup_habit.csv"} & set(packed.namelist())
    if not has_them:
        return None
    _last_kept.append((path.stem, day := open_kept_day(path.stem)))
    return dispatchers_of(day)


def forget_day(day_id: str) -> None:
    """Delete the file of a day that belongs to no airport, if there is one."""
    if day_id in loose_days():
        day_path(day_id).unlink(missing_ok=True)


def kept_day_name(day_id: str) -> str | None:
    """Return a kept day's name, or None if no such day is kept."""
    name = _stored_name(day_id)
    if name and (airport := airport_of(day_id)):
        return airport.day_name(airport.dates_by_id[day_id])
    return name


def open_kept_day(day_id: str) -> Day:
    """Read a kept day, or raise InputError if there is none with this id."""
    name = kept_day_name(day_id)
    if name is None:
        raise InputError([Problem(day_id, "no such day is kept on this computer")])
    if day := dict(_last_kept).get(day_id):
        return day if day.name == name else replace(day, name=name)
    return read_day([path_of_day(day_id)], name)


def _stored_name(day_id: str) -> str | None:
    if not DAY_ID.fullmatch(day_id):
        return None
    try:
        path = path_of_day(day_id)
        return _name_in(path, path.stat().st_mtime_ns)
    except (OSError, zipfile.BadZipFile):
        return None


@lru_cache(maxsize=4096)
def _name_in(path: Path, version: int) -> str:
    """Read a zip's comment once, as the day picker asks for every day's at each rerun."""
    with zipfile.ZipFile(path) as packed:
        return packed.comment.decode(errors="replace") or path.stem

"""Find the airports in the data folder, and read their days."""

import csv
import io
import zipfile
import zlib
from contextlib import suppress
from datetime import date
from functools import lru_cache, partial
from pathlib import Path

from tbp.data.airports.airport import Airport, read_airport
from tbp.data.airports.home import day_path
from tbp.data.airports.transaction import airport_files
from tbp.data.files.read import read_day
from tbp.data.setups.setup_file import file_beside
from tbp.data.tables.provenance import labelled_as_coming
from tbp_core.day import Day, InputError, Problem, listed, quoted, suggestion


def kept_airports() -> dict[str, Airport]:
    """Return the airports by key, the latest used first. Only a changed file is read again."""
    return _read_all()[0]


def airport_problems() -> list[Problem]:
    """Say what is wrong with the airports' files that cannot be read, and are left as they are."""
    return _read_all()[1]


def airport_of(day_id: str) -> Airport | None:
    """Return the airport that has this day, or else one that had it before it was replaced."""
    found = [one for one in kept_airports().values() if day_id in one.dates_by_id]
    return min(found, key=lambda one: one.day_ids[one.dates_by_id[day_id]] != day_id, default=None)


def airport_named(name: str) -> Airport | None:
    """Return the airport that has this name, whatever its capitals and spaces."""
    return next((one for one in kept_airports().values() if _plain(one.name) == _plain(name)), None)


def require_airport(name: str) -> Airport:
    """Return the airport with this key or name, or raise InputError that lists those there are."""
    every, problems = _read_all()
    if found := airport_named(name) or every.get(name):
        return found
    names = [one.name for one in every.values()]
    cause = "no such airport is kept on this computer"
    if names:
        cause += f", which has {listed(list(map(quoted, names)), 8)}{suggestion(name, names)}"
    raise InputError([Problem(name, cause), *problems])


def read_kept_day(airport: Airport, on: date) -> Day:
    """Read an airport's day, or raise InputError."""
    return read_day([kept_day_path(airport, on, airport.day_ids[on])], airport.day_name(on))


def kept_with_log(day_id: str) -> bool:
    """Tell whether a kept day has a bag log, without reading the day."""
    with (
        suppress(OSError, ValueError, zipfile.BadZipFile),
        zipfile.ZipFile(day_path(day_id)) as packed,
    ):
        return "logged_bags.csv" in packed.namelist()
    return False


def kept_as_coming(day_id: str) -> bool:
    """Tell whether a kept day has yet to happen, without reading the day."""
    with suppress(OSError, ValueError, KeyError, zipfile.BadZipFile, zlib.error, csv.Error):
        return _is_coming(day_path(day_id))
    return False


@lru_cache(maxsize=4096)
def _is_coming(path: Path) -> bool:
    with zipfile.ZipFile(path) as packed:
        about, arrivals = (
            csv.DictReader(io.StringIO(packed.read(name).decode(), newline=""))
            if name in packed.namelist()
            else ()
            for name in ("about.csv", "arrivals.csv")
        )
    labels = {row["key"]: row["value"] for row in about}
    return labelled_as_coming(labels) or not any(row["on_block"] for row in arrivals)


def past_dates(airport: Airport, first: date | None, last: date | None) -> list[date]:
    """List the kept dates of a period that have happened. None leaves an end open."""
    between = airport.dates_between(first, last)
    return [on for on in between if not kept_as_coming(airport.day_ids[on])]


def kept_day_path(airport: Airport, on: date, day_id: str) -> Path:
    """Return the file of one of a date's days, or raise InputError if it is missing."""
    if not (path := day_path(day_id)).is_file():
        cause = f"its file {path} is missing; import the date again, or delete it"
        raise InputError([Problem(airport.day_name(on), cause)])
    return path


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _read_all() -> tuple[dict[str, Airport], list[Problem]]:
    found, problems = [], list[Problem]()
    for path in airport_files():
        try:
            now = path.stat()
            found.append((now.st_mtime_ns, _read(path, (now.st_mtime_ns, now.st_size, now.st_ino))))
        except InputError as error:
            problems += error.problems
        except FileNotFoundError:  # it was deleted just now
            continue
        except OSError as error:
            problems.append(Problem(str(path), f"cannot be read ({error.strerror})"))
    return {one.key: one for _, one in sorted(found, key=lambda pair: -pair[0])}, problems


def read_airport_at(path: Path) -> Airport:
    """Read an airport from its file, and its map from beside it."""
    return read_airport(path.stem, path.read_bytes(), str(path), partial(file_beside, path))


@lru_cache(maxsize=256)
def _read(path: Path, version: tuple[int, int, int]) -> Airport:
    return read_airport_at(path)


def dates_with_a_log(airport: Airport) -> list[date]:
    """List the dates whose days have a bag log, without reading the days."""
    return [on for on, day_id in airport.day_ids.items() if kept_with_log(day_id)]

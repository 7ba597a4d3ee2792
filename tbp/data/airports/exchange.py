"""Export a kept airport with its days and logs, and take in one that a colleague exported."""

import zipfile
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from tbp.data import limits
from tbp.data.airports.airport import Airport
from tbp.data.airports.airport_file import AirportFile, airport_zip
from tbp.data.airports.finding import airport_named, kept_day_path
from tbp.data.airports.following import following_logs, log_file, log_fits, logs_of
from tbp.data.airports.home import day_path
from tbp.data.airports.keeping import DayFiles, OnProgress, as_stored, commit, free_key
from tbp.data.airports.transaction import transaction
from tbp.data.logs.decision_log import DecisionLog
from tbp_core.day import Day, InputError, Problem, quoted
from tbp_core.replay import Timeline


def pack_airport(airport: Airport, members: Mapping[str, bytes], needed: Collection[str]) -> bytes:
    """Return an airport's file. Of the replaced days, it has those that the `members` need."""
    kept = {
        on: one._replace(replaced=tuple(old for old in one.replaced if old in needed))
        for on, one in airport.kept.items()
    }
    airport, files = replace(airport, kept=kept), dict(members)
    for day_id, on in airport.dates_by_id.items():
        path = kept_day_path(airport, on, day_id)
        if not _is_sound(path):
            cause = f"its file {path} is damaged; import the date again, or delete it"
            raise InputError([Problem(airport.day_name(on), cause)])
        files[f"days/{day_id}.zip"] = path.read_bytes()
        files |= {f"logs/{day_id}/{log.id}.json": log.as_json().encode() for log in logs_of(day_id)}
    return airport_zip(airport, files)


def unpack_airport(
    file: AirportFile,
    more: DayFiles,
    *,
    name: str = "",
    merge: bool = False,
    on_progress: OnProgress | None = None,
) -> Airport:
    """Check all of an airport's days and logs, and keep it with `more` files; or keep nothing.

    An airport of its name is refused, unless it is to `merge`: that one then takes the file's
    set-up and dates, and keeps its other dates.
    """
    new = file.airport
    new = replace(new, setup=as_stored(replace(new.setup, name=name or new.name)))
    here, files = _namesake(file, new.name, merge), dict(more)
    for done, (day_id, on) in enumerate(new.dates_by_id.items()):
        if on_progress:
            on_progress(done, len(new.dates_by_id))
        day, data = file.day(day_id, on)
        own = {day_path(day_id): data} | _logs_in(file, day)
        if here and on in here.kept and day_id == new.day_ids[on]:
            own |= following_logs(here.day_ids[on], day)
        files |= {path: (day_id, content) for path, content in own.items()}
    with transaction():
        here = _namesake(file, new.name, merge)
        base = replace(here, setup=new.setup) if here else Airport(free_key(new.name), new.setup)
        # Files are named by their contents, so one that is here already stays as it is.
        missing = {path: one for path, one in files.items() if not _is_sound(path)}
        return commit(base.with_dates(new.kept), missing)


def _namesake(file: AirportFile, name: str, merge: bool) -> Airport | None:
    if (here := airport_named(name)) and not merge:
        raise file.refusal(f"an airport called {quoted(here.name)} is kept already")
    return here


def _logs_in(file: AirportFile, day: Day) -> dict[Path, bytes]:
    files: dict[Path, bytes] = {}
    for name in file.names(rf"logs/{day.digest}/\w+\.json"):
        log = DecisionLog.from_json(file.read(name, limits.JSON_MB * 1e6), file.place(name))
        if log.day != day.digest or not log_fits(log, Timeline.of(day)):
            raise file.refusal("is not a log of the day that it is filed under", name)
        files |= log_file(log)
    return files


def _is_sound(path: Path) -> bool:
    return zipfile.is_zipfile(path) if path.suffix == ".zip" else path.is_file()

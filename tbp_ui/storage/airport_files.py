"""Export an airport with its what-ifs, forecasts and exercises, and import such a file."""

from pathlib import Path
from typing import NamedTuple

from tbp.data import (
    AIRPORT_SUFFIX,
    Airport,
    AirportFile,
    OnProgress,
    Source,
    forecast_path,
    is_airport_file,
    pack_airport,
    stored_airport,
    unpack_airport,
)
from tbp.experiments import KeptForecast, WhatIf
from tbp.training import read_exercise
from tbp_core.day import counted, listed
from tbp_ui.storage.days import path_of_day
from tbp_ui.storage.saved_files import (
    exercise_path,
    own_exercises,
    what_if_path,
    what_ifs_as_written,
)

__all__ = [
    "Contents",
    "describe",
    "export_airport",
    "export_name",
    "import_airport",
    "is_airport_file",
]

_LOGS, _WHAT_IFS, _EXERCISES = (
    r"logs/\w+/\w+\.json",
    r"what-ifs/\w+\.json",
    r"exercises/[\w-]+\.toml",
)


class Contents(NamedTuple):
    """These are the contents of an airport's file. `str` says them in a sentence."""

    airport: Airport
    logs: int
    what_ifs: int
    exercises: int

    def __str__(self) -> str:
        counts = {"log": self.logs, "what-if": self.what_ifs, "exercise": self.exercises}
        more = ["a map"] if self.airport.setup.map else []
        more += [counted(count, noun) for noun, count in counts.items() if count]
        return f"{self.airport.in_words()}{', with ' if more else ''}{listed(more)}."


def export_name(airport: Airport) -> str:
    """Suggest a name for an airport's file."""
    return airport.key + AIRPORT_SUFFIX


def export_airport(key: str) -> bytes:
    """Return an airport's file. It holds nothing of other airports, and no trainee's records."""
    airport = stored_airport(key)
    here = {day_id for day_id in airport.dates_by_id if path_of_day(day_id).is_file()}
    members, needed = {}, set()
    for path, what_if in what_ifs_as_written()[0].items():
        if what_if.day in here:
            text = path.read_bytes()
            members[f"what-ifs/{what_if_path(text).name}"] = text
            needed.add(what_if.day)
    for exercise in own_exercises()[0].values():
        if exercise.day in here:
            members[f"exercises/{exercise_path(exercise).name}"] = exercise.as_toml().encode()
            needed.add(exercise.day)
    for day_id in (one for one in here if forecast_path(one).is_file()):
        members[f"forecasts/{day_id}.json"] = forecast_path(day_id).read_bytes()
        needed.add(day_id)
    return pack_airport(airport, members, needed)


def describe(source: Source) -> Contents:
    """Say what an airport's file holds without reading its days, or raise InputError."""
    file = AirportFile(source)
    counts = (len(file.names(pattern)) for pattern in (_LOGS, _WHAT_IFS, _EXERCISES))
    return Contents(file.airport, *counts)


def import_airport(
    source: Source, replace: bool = False, *, name: str = "", on_progress: OnProgress | None = None
) -> Airport:
    """Keep all that an airport's file holds, perhaps under another `name`, or raise InputError.

    An airport of the same name is touched only with `replace`. It then takes the file's set-up and
    dates, and keeps its other dates.
    """
    file, more = AirportFile(source), dict[Path, tuple[str, bytes]]()

    def own_day(day_id: str, member: str) -> str:
        if day_id not in file.airport.dates_by_id:
            raise file.refusal("is for a day that the file does not hold", member)
        return day_id

    for member in file.names(_WHAT_IFS):
        text = file.read(member)
        day_id = own_day(WhatIf.from_json(text, file.place(member)).day, member)
        more[what_if_path(text)] = day_id, text
    for member in file.names(r"forecasts/\w+\.json"):
        text = KeptForecast.from_json(file.read(member), file.place(member)).as_json()
        day_id = own_day(Path(member).stem, member)
        more[forecast_path(day_id)] = day_id, text
    known = own_exercises()[0].values()
    for member in file.names(_EXERCISES):
        exercise = read_exercise(file.read(member), file.place(member))
        day_id = own_day(exercise.day, member)
        if exercise not in known:
            more[exercise_path(exercise)] = day_id, exercise.as_toml().encode()
    return unpack_airport(file, more, name=name, merge=replace, on_progress=on_progress)

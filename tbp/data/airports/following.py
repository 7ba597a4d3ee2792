"""Carry a date's logs of decisions over to the day that replaces it, where they still fit."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from tbp.data.airports.home import day_path, logs_folder
from tbp.data.files.read import read_day
from tbp.data.logs.decision_log import DecisionLog
from tbp.data.plans import unreachable
from tbp_core.day import Day, InputError
from tbp_core.model import NONE
from tbp_core.replay import Timeline

CARRIED_OVER = "a new check of its rules, as it was read for an earlier build of this date"


def following_logs(old_id: str, day: Day) -> dict[Path, bytes]:
    """Return the files that give `day` those of the old day's logs that fit it."""
    # A date may return to an earlier day, which has its logs still.
    own = {(log.name, log.decisions, log.fill_in) for log in logs_of(day.digest)}
    logs = [log for log in logs_of(old_id) if (log.name, log.decisions, log.fill_in) not in own]
    try:
        if not logs or _loads(read_day([day_path(old_id)], old_id)) != _loads(day):
            return {}
    except InputError:
        return {}
    timeline, files = Timeline.of(day), dict[Path, bytes]()
    for log in (log for log in logs if log_fits(log, timeline)):
        notes = tuple(dict.fromkeys((CARRIED_OVER, *log.passed_over)))
        files |= log_file(replace(log, day=day.digest, passed_over=notes))
    return files


def logs_of(day_id: str) -> list[DecisionLog]:
    """Return those of a day's kept logs that can be read."""
    logs = []
    for path in sorted(logs_folder(day_id).glob("*.json")):
        with suppress(InputError, OSError):
            logs.append(DecisionLog.from_json(path.read_bytes(), path.name))
    return logs


def log_file(log: DecisionLog) -> dict[Path, bytes]:
    """Return the file in which a log is kept, with its bytes."""
    return {logs_folder(log.day) / f"{log.id}.json": log.as_json().encode()}


def log_fits(log: DecisionLog, timeline: Timeline) -> bool:
    """Tell whether each decision is for one of the day's trips, and an area that it can reach."""
    hub = timeline.hub
    areas, final = list(hub.area_names), np.full(len(hub.trip_names), NONE)
    for trip, minute, area in log.decisions:
        sound = isinstance(trip, str) and isinstance(minute, int | float | None)
        if not (sound and trip in hub.trip_numbers and area in areas):
            return False
        final[hub.trip_numbers[trip]] = areas.index(area)
    return not np.logical_or(*unreachable(timeline, final)).any()


def _loads(day: Day) -> set[tuple[object, ...]]:
    """Return what each trip carries. A trip's name alone may stand for other bags now."""
    boxes = day.tables["containers"]
    bags = boxes["container"].map(day.tables["bags"].groupby("container")["bags"].sum()).fillna(0)
    return set(zip(boxes["container"], boxes["arrival"], boxes["trip"], bags, strict=True))

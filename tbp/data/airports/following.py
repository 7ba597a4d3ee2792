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

CARRIED_OVER = "It was read for an earlier build of this date, as were the rules that it breaks."


def following_logs(old_id: str, day: Day) -> dict[Path, bytes]:
    """Return the files that give `day` those of the old day's logs that fit it."""
    logs = []
    for path in sorted(logs_folder(old_id).glob("*.json")):
        with suppress(InputError, OSError):
            logs.append(DecisionLog.from_json(path.read_bytes(), path.name))
    if not logs or old_id == day.digest:
        return {}
    try:
        if _loads(read_day([day_path(old_id)], old_id)) != _loads(day):
            return {}
    except InputError:
        return {}
    timeline, files = Timeline.of(day), {}
    own = [path.read_bytes() for path in logs_folder(day.digest).glob("*.json")]
    for log in logs:
        if _fits(log, timeline) and not any(_is_copy(log, data) for data in own):
            notes = tuple(dict.fromkeys((*log.passed_over, CARRIED_OVER)))
            moved = replace(log, day=day.digest, passed_over=notes)
            files[logs_folder(day.digest) / f"{moved.id}.json"] = moved.as_json().encode()
    return files


def _loads(day: Day) -> set[tuple[object, ...]]:
    """Return what each trip carries. A trip's name alone may stand for other bags now."""
    boxes = day.tables["containers"]
    bags = boxes["container"].map(day.tables["bags"].groupby("container")["bags"].sum()).fillna(0)
    return set(zip(boxes["container"], boxes["arrival"], boxes["trip"], bags, strict=True))


def _fits(log: DecisionLog, timeline: Timeline) -> bool:
    hub = timeline.hub
    areas, final = list(hub.area_names), np.full(len(hub.trip_names), NONE)
    for trip, _, area in log.decisions:
        if trip not in hub.trip_numbers or area not in areas:
            return False
        final[hub.trip_numbers[trip]] = areas.index(area)
    return not np.logical_or(*unreachable(timeline, final)).any()


def _is_copy(log: DecisionLog, data: bytes) -> bool:
    """Tell whether a kept file has this log, as it does when a date returns to an earlier day."""
    try:
        other = DecisionLog.from_json(data, "")
    except InputError:
        return False
    return (other.name, other.decisions, other.fill_in) == (log.name, log.decisions, log.fill_in)

"""The exercises on offer: those that ship, and the instructor's own files."""

import hashlib
import re
from pathlib import Path

from tbp_core import InputError, Problem
from tbp_core.day.disk import write_safely
from tbp_core.day.samples import samples
from tbp_core.replay.disruptions import DisruptionError
from tbp_core.training.exercise import Exercise, read_exercise, shipped_exercises
from tbp_core.training.stretch import Stretch, stretch_of
from tbp_ui.background.library import open_day
from tbp_ui.store import home, keep_day, kept_day_name
from tbp_ui.training.records import Setup

PACES = {0: "Self-paced", 1: "Against the clock", 2: "Clock at 2×", 4: "Clock at 4×"}


def own_exercises() -> tuple[dict[Path, Exercise], list[Problem]]:
    """With what is wrong with the files that cannot be read."""
    found, problems = {}, list[Problem]()
    for path in sorted((home() / "exercises").glob("*.toml")):
        try:
            found[path] = read_exercise(path.read_bytes(), path.name)
        except InputError as error:
            problems += error.problems
    return found, problems


def all_exercises() -> list[Exercise]:
    return [*shipped_exercises(), *own_exercises()[0].values()]


def save_exercise(exercise: Exercise) -> None:
    text = exercise.as_toml().encode()
    words = "-".join(re.findall("[a-z0-9]+", exercise.title.lower()))[:40]
    write_safely(
        home() / "exercises" / f"{words}-{hashlib.sha256(text).hexdigest()[:6]}.toml", text
    )


def tried_out(exercise: Exercise, day_id: str = "") -> Stretch:
    """Raises InputError if its day is not here, or it does not fit the day."""
    if exercise.day not in samples() and not kept_day_name(exercise.day):
        cause = f"its day, {exercise.day!r}, is neither a sample nor loaded on this computer"
        raise InputError([Problem(exercise.title, cause)])
    try:
        return stretch_of(open_day(day_id or exercise.day).timeline, exercise)
    except DisruptionError as error:
        raise InputError([Problem(exercise.title, str(error))]) from None


def set_up(exercise: Exercise, *, exam: bool, speed: int) -> Setup:
    day_id = exercise.day
    if day_id in samples():
        day = open_day(day_id).day
        day_id = day.digest if kept_day_name(day.digest) else keep_day(day)
    tried_out(exercise, day_id)
    return Setup(exercise=exercise, day=day_id, exam=exam, speed=speed)

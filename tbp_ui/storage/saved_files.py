"""Keep what users make on the pages as files: exercises, profiles, what-ifs and studies."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from tbp.data import Profile, home, read_profile, write_safely, write_together
from tbp.experiments import (
    DESIGN_FILE,
    Change,
    Study,
    StudyDesign,
    WhatIf,
    apply_changes,
    read_design,
)
from tbp.training import Exercise, read_exercise, shipped_exercises
from tbp_core.day import Day, InputError, Problem
from tbp_core.model import Settings
from tbp_core.replay import Timeline
from tbp_ui.storage.days import current_build, open_kept_day
from tbp_ui.storage.home import newest_first

Content = TypeVar("Content")


def own_exercises() -> tuple[dict[Path, Exercise], list[Problem]]:
    """Return the exercises by file, and what is wrong with the files that cannot be read."""
    return _read_files(sorted((home() / "exercises").glob("*.toml")), read_exercise)


def course_exercises() -> tuple[Exercise, ...]:
    """Return the course that trainees take: the guide and the instructor's own, or else tbp's."""
    own = [exercise for exercise in own_exercises()[0].values() if exercise.step]
    own.sort(key=lambda exercise: exercise.step)
    return (shipped_exercises()[0], *own) if own else shipped_exercises()


def set_course(exercises: Sequence[Exercise]) -> None:
    """Save these as the course. Those of the last course stay, as exercises outside it."""
    course = [replace(exercise, step=step) for step, exercise in enumerate(exercises, 1)]
    tasks = {exercise.task for exercise in course}
    old = {path: one for path, one in own_exercises()[0].items() if one.step or one.task in tasks}
    left_out = [replace(one, step=0) for one in old.values() if one.task not in tasks]
    _write_exercises([*course, *left_out], old)


def replace_exercise(path: Path, exercise: Exercise) -> None:
    """Save an exercise in place of the one in a file."""
    _write_exercises([exercise], [path])


def _write_exercises(exercises: Iterable[Exercise], obsolete: Iterable[Path]) -> None:
    files = {exercise_path(exercise).name: exercise.as_toml() for exercise in exercises}
    write_together(home() / "exercises", files, obsolete)


def all_exercises() -> list[Exercise]:
    """List the exercises that ship, and then the instructor's own."""
    return [*shipped_exercises(), *own_exercises()[0].values()]


def save_exercise(exercise: Exercise) -> None:
    """Write an exercise to a file that is named by its title and its tag."""
    write_safely(exercise_path(exercise), exercise.as_toml().encode())


def exercise_path(exercise: Exercise) -> Path:
    """Return the file in which an exercise is saved."""
    words = "-".join(re.findall("[a-z0-9]+", exercise.title.lower()))[:40]
    return home() / "exercises" / f"{words}-{exercise.tag}.toml"


def save_profile(name: str, profile: Profile) -> Path:
    """Store a profile. It replaces only one of the same name that is for the same headings."""
    headings = repr(sorted({table.headings for table in profile.tables}))
    mark = hashlib.sha256(headings.encode()).hexdigest()[:6]
    path = home() / "profiles" / f"{file_stem(name)}-{mark}.toml"
    write_safely(path, profile.as_toml().encode())
    return path


def file_stem(name: str) -> str:
    """Turn a profile's name into a short one that is safe for a file."""
    return re.sub(r"[\W_]+", "-", name.casefold())[:40].strip("-") or "profile"


def name_of_profile(path: Path) -> str:
    """Return a profile's name from its file's, without the tag of its headings."""
    return re.sub(r"-[0-9a-f]{6}$", "", path.stem)


def saved_profiles() -> tuple[dict[Path, Profile], list[Problem]]:
    """Return the profiles by file, the latest first, and what is wrong with unreadable files."""
    return _read_files(newest_first((home() / "profiles").glob("*.toml")), read_profile)


def save_what_if(what_if: WhatIf) -> str:
    """Store a what-if and return its id, which is its file's name."""
    text = what_if.as_json().encode()
    write_safely(what_if_path(text), text)
    return what_if_path(text).stem


def what_if_path(text: bytes) -> Path:
    """Return the file in which the what-if with this text is saved."""
    return home() / "what-ifs" / f"{hashlib.sha256(text).hexdigest()[:12]}.json"


def saved_what_if(key: str) -> WhatIf | None:
    """Return the what-if with this id, or None if it is missing or cannot be read."""
    return next((one for path, one in saved_what_ifs()[0].items() if path.stem == key), None)


def saved_what_ifs() -> tuple[dict[Path, WhatIf], list[Problem]]:
    """Return the what-ifs by file, and what is wrong with the files that cannot be read.

    One whose day was replaced is given the newer day, if its changes fit that.
    """
    found, problems = what_ifs_as_written()
    for path, one in found.items():
        if (newer := current_build(one.day)) != one.day and _fit(one.changes, newer):
            found[path] = replace(one, day=newer)
    return found, problems


def what_ifs_as_written() -> tuple[dict[Path, WhatIf], list[Problem]]:
    """Return the what-ifs by file, each with the day that it was saved on, and the problems."""
    return _read_files(sorted((home() / "what-ifs").glob("*.json")), WhatIf.from_json)


@lru_cache(maxsize=1024)
def _fit(changes: tuple[Change, ...], day_id: str) -> bool:
    try:
        day, timeline = _opened(day_id)
        apply_changes(timeline, Settings(), changes, day)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=1)
def _opened(day_id: str) -> tuple[Day, Timeline]:
    return (day := open_kept_day(day_id)), Timeline.of(day)


def study_folder(study: Study) -> Path:
    """Return the folder in which the pages keep this study."""
    keys = "".join(run.key + run.variant for run in study.runs)
    return home() / "studies" / hashlib.sha256(keys.encode()).hexdigest()[:12]


def saved_studies() -> dict[Path, StudyDesign]:
    """Return the designs by folder, the latest first, whichever release made them."""
    found = {}
    for path in newest_first((home() / "studies").glob(f"*/{DESIGN_FILE}")):
        with suppress(InputError):
            found[path.parent] = read_design(path.parent)
    return found


def _read_files(
    paths: Iterable[Path], read: Callable[[bytes, str], Content]
) -> tuple[dict[Path, Content], list[Problem]]:
    """Return what each file holds, and what is wrong with those that cannot be read."""
    found, problems = {}, list[Problem]()
    for path in paths:
        try:
            found[path] = read(path.read_bytes(), path.name)
        except InputError as error:
            problems += error.problems
    return found, problems

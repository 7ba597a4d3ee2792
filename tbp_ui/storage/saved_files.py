"""Keep what users make on the pages as files: exercises, profiles, what-ifs and studies."""

import hashlib
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from tbp.data import Profile, home, read_profile, write_safely
from tbp.experiments import DESIGN_FILE, Study, StudyDesign, WhatIf, read_design
from tbp.training import Exercise, read_exercise, shipped_exercises
from tbp_core.day import InputError, Problem
from tbp_ui.storage.home import newest_first

Content = TypeVar("Content")


def own_exercises() -> tuple[dict[Path, Exercise], list[Problem]]:
    """Return the exercises by file, and what is wrong with the files that cannot be read."""
    return _read_files(sorted((home() / "exercises").glob("*.toml")), read_exercise)


def all_exercises() -> list[Exercise]:
    """List the exercises that ship, and then the instructor's own."""
    return [*shipped_exercises(), *own_exercises()[0].values()]


def save_exercise(exercise: Exercise) -> None:
    """Write an exercise to a file that is named by its title and its tag."""
    words = "-".join(re.findall("[a-z0-9]+", exercise.title.lower()))[:40]
    write_safely(home() / "exercises" / f"{words}-{exercise.tag}.toml", exercise.as_toml().encode())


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
    key = hashlib.sha256(text).hexdigest()[:12]
    write_safely(home() / "what-ifs" / f"{key}.json", text)
    return key


def saved_what_if(key: str) -> WhatIf | None:
    """Return the what-if with this id, or None if it is missing or cannot be read."""
    return next((one for path, one in saved_what_ifs()[0].items() if path.stem == key), None)


def saved_what_ifs() -> tuple[dict[Path, WhatIf], list[Problem]]:
    """Return the what-ifs by file, and what is wrong with the files that cannot be read."""
    return _read_files(sorted((home() / "what-ifs").glob("*.json")), WhatIf.from_json)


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

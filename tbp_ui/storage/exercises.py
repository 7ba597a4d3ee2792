"""The instructor's own exercise files."""

import hashlib
import re
from pathlib import Path

from tbp import InputError, Problem
from tbp.data.files.disk import write_safely
from tbp.training.exercise import Exercise, read_exercise
from tbp_ui.storage.home import home


def own_exercises() -> tuple[dict[Path, Exercise], list[Problem]]:
    """With what is wrong with the files that cannot be read."""
    found, problems = {}, list[Problem]()
    for path in sorted((home() / "exercises").glob("*.toml")):
        try:
            found[path] = read_exercise(path.read_bytes(), path.name)
        except InputError as error:
            problems += error.problems
    return found, problems


def save_exercise(exercise: Exercise) -> None:
    text = exercise.as_toml().encode()
    words = "-".join(re.findall("[a-z0-9]+", exercise.title.lower()))[:40]
    write_safely(
        home() / "exercises" / f"{words}-{hashlib.sha256(text).hexdigest()[:6]}.toml", text
    )

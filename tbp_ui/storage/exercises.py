"""Keep the instructor's own exercise files."""

import re
from pathlib import Path

from tbp import Problem
from tbp.data import write_safely
from tbp.training import Exercise, read_exercise
from tbp_ui.storage.files import read_files
from tbp_ui.storage.home import home


def own_exercises() -> tuple[dict[Path, Exercise], list[Problem]]:
    """Return the exercises by file, and what is wrong with the files that cannot be read."""
    return read_files(sorted((home() / "exercises").glob("*.toml")), read_exercise)


def save_exercise(exercise: Exercise) -> None:
    """Write an exercise to a file that is named by its title and its tag."""
    words = "-".join(re.findall("[a-z0-9]+", exercise.title.lower()))[:40]
    write_safely(home() / "exercises" / f"{words}-{exercise.tag}.toml", exercise.as_toml().encode())

"""Read a folder of the user's files, of which any may be damaged."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from tbp import InputError, Problem

Content = TypeVar("Content")


def newest_first(paths: Iterable[Path]) -> list[Path]:
    """Sort files by when they were last written."""
    return sorted(paths, key=lambda path: -path.stat().st_mtime)


def read_files(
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

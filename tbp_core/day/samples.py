"""The sample days: two stored as CSV, the rest generated from their recipes."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tbp_core.day.day import Day
from tbp_core.day.generate.assemble import Recipe, generate
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.read import read_day

_PACKAGE = Path(__file__).parents[1]
_IN_CHECKOUT = _PACKAGE.parent / "sample_data"
_IN_WHEEL = _PACKAGE / "sample_data"
SAMPLE_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT


@dataclass(frozen=True)
class Sample:
    title: str
    recipe: Recipe


@cache
def samples() -> dict[str, Sample]:
    with (SAMPLE_FOLDER / "recipes.csv").open(encoding="utf-8", newline="") as file:
        rows = {(row.pop("name"), row.pop("title")): row for row in csv.DictReader(file)}
    return {
        name: Sample(title, Recipe(**{key: int(value) for key, value in row.items()}))
        for (name, title), row in rows.items()
    }


def load_sample(name: str) -> Day:
    stored = SAMPLE_FOLDER / name
    return read_day(stored, name) if stored.is_dir() else generate(samples()[name].recipe, name)


def load_day(source: str | Path) -> Day:
    """A day from a folder, a zip or a sample's name. Raises InputError with every problem."""
    path = Path(source)
    if str(source) and path.exists():
        return read_day(path, path.resolve().name.removesuffix(".zip"))
    if str(source).lower() in samples():
        return load_sample(str(source).lower())
    cause = f"there is no such folder or file, and the samples are {', '.join(samples())}"
    raise InputError([Problem(str(source), cause)])

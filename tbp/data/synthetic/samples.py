"""The sample days: two stored as CSV, the rest generated from their recipes."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tbp.data.files.read import Hints, read_day
from tbp.data.synthetic.assemble import Recipe, generate
from tbp.data.tables.spelling import DateOrder
from tbp_core.day.day import Day
from tbp_core.day.problems import InputError, Problem

_PACKAGE = Path(__file__).parents[2]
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
    return read_day([stored], name) if stored.is_dir() else generate(samples()[name].recipe, name)


def load_day(
    source: str | Path | Sequence[str | Path],
    *,
    dates: DateOrder | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
) -> Day:
    """A day from a folder, a zip, a workbook, several files, or a sample's name.

    `dates` settles 03/09/2026, and `columns` maps {table: {heading: column}}. Raises InputError
    with every problem.
    """
    sources = [source] if isinstance(source, str | Path) else list(source)
    if len(sources) == 1 and is_sample(sources[0]):
        return load_sample(str(sources[0]).lower())
    for one in sources or [""]:
        if not str(one) or not Path(one).exists():
            cause = f"there is no such folder or file, and the samples are {', '.join(samples())}"
            raise InputError([Problem(str(one), cause)])
    first = Path(sources[0]).resolve()
    name = first.parent.name if len(sources) > 1 else first.name if first.is_dir() else first.stem
    return read_day(list(map(Path, sources)), name, Hints(dates, columns or {}))


def is_sample(source: str | Path) -> bool:
    return str(source).lower() in samples() and not Path(source).exists()

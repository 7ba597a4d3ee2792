"""Offer the sample days, of which two are stored as CSV and the rest are generated.

The sample week is no day, but an airport's raw exports, which are there to be imported.
"""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tbp.data.synthetic.generator import GeneratorOptions, generate
from tbp_core.day import Day

_PACKAGE = Path(__file__).parents[2]
_IN_CHECKOUT = _PACKAGE.parent / "sample_data"
_IN_WHEEL = _PACKAGE / "sample_data"
SAMPLE_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
WEEK_FOLDER = SAMPLE_FOLDER / "week"


@dataclass(frozen=True)
class Sample:
    """A sample has a title, and the options that generate it."""

    title: str
    options: GeneratorOptions


@cache
def samples() -> dict[str, Sample]:
    """Return the samples by name."""
    with (SAMPLE_FOLDER / "recipes.csv").open(encoding="utf-8", newline="") as file:
        rows = {(row.pop("name"), row.pop("title")): row for row in csv.DictReader(file)}
    return {
        name: Sample(title, GeneratorOptions(**{key: int(value) for key, value in row.items()}))
        for (name, title), row in rows.items()
    }


def load_sample(name: str) -> Day:
    """Read a sample, or generate it if it is not stored."""
    options, stored = samples()[name].options, SAMPLE_FOLDER / name
    return read_day([stored], name) if stored.is_dir() else generate(options, name)


def sample_week() -> list[Upload]:
    """Return a synthetic week's flights, bag log and roster, as if a user had dropped them."""
    names = ("flights.csv", "bag-log.csv.gz", "roster.csv")
    return [Upload(name, (WEEK_FOLDER / name).read_bytes()) for name in names]


def is_sample(source: str | Path) -> bool:
    """Tell whether this names a sample, which a file or folder of that name would overrule."""
    return str(source).lower() in samples() and not Path(source).exists()

"""The commands that check or make a day."""

import contextlib
import sys
from argparse import Namespace
from pathlib import Path

from tbp_core import Day, InputError, Problem, generate_day, load_day, write_day
from tbp_core.analysis.words import counted, origin_of
from tbp_core.day.files import plain_name
from tbp_core.day.problems import listing
from tbp_core.day.schema import TABLES


def check(options: Namespace) -> None:
    day = load_day(options.day)
    print(describe(day))
    if day.warnings:
        print(f"It can be replayed, with {counted(len(day.warnings), 'warning')}:")
    print(listing(day.warnings) or "No problems found.")


def generate(options: Namespace) -> None:
    day = generate_day(
        bags=options.bags, seed=options.seed, arrivals=options.arrivals, areas=options.areas
    )
    save(day, options.out, force=options.force)


def save(day: Day, folder: Path, *, force: bool) -> None:
    if not force and _holds_another_day(folder, day):
        raise InputError([Problem(str(folder), "holds another day; add --force to replace it")])
    write_day(day, folder)
    print(describe(day))
    print(f"Written to {folder}", file=sys.stderr)


def describe(day: Day) -> str:
    counts = [
        counted(len(day.tables[f"{noun}s"]), noun) for noun in ("area", "arrival", "departure")
    ]
    line = f"{day.name}: {day.date:%Y-%m-%d}, {', '.join(counts)}, {counted(day.bags, 'bag')}."
    return f"{line} {origin_of(day.synthetic)}." if day.synthetic else line


def _holds_another_day(folder: Path, day: Day) -> bool:
    if not {plain_name(path.stem) for path in folder.glob("*.csv")} & set(map(plain_name, TABLES)):
        return False
    with contextlib.suppress(InputError):
        return load_day(folder).digest != day.digest
    return True

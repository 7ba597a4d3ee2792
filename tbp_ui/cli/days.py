"""Run the commands that check or generate a day, or fit its uncertainty."""

import contextlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tbp import fit_uncertainty, generate_day, write_day
from tbp.data import (
    MapPlacement,
    as_csv,
    in_metres,
    is_coming,
    load_day,
    read_map,
    table_files,
    write_safely,
)
from tbp_core.day import Day, InputError, Problem, counted
from tbp_core.model import SettingsError
from tbp_ui.cli.options import hints_from, warn


def check(options: Namespace) -> None:
    """Print a day's reading account and warnings."""
    day = load_day(options.day, **hints_from(options))
    warn(day.warnings)
    print(*filter(None, [day.account]), describe(day), sep="\n")
    warnings = counted(len(day.warnings), "warning")
    print(f"It can be replayed, with {warnings}." if day.warnings else "No problems found.")


def fit(options: Namespace) -> None:
    """Fit the uncertainty table, write it, and print how well it held."""
    result = fit_uncertainty(options.sources, **hints_from(options))
    write_safely(options.out, as_csv(result.table).encode())
    if options.json:
        report = vars(result) | {"table": json.loads(result.table.to_json(orient="records"))}
        print(json.dumps(report, indent=2))
        return
    print(f"Fitted to {counted(result.flights, 'flight')}, in minutes:")
    print(result.table.to_string(index=False))
    for percent, share in result.coverage.items():
        print(f"The {percent}% range holds {share:.1%} of the held-out actual times.")
    print(*result.notes, f"Written to {options.out}; put it in a day as uncertainty.csv.", sep="\n")


def generate(options: Namespace) -> None:
    """Generate a day, and write it."""
    onto_map = map_placer(options)
    day = generate_day(
        bags=options.bags, seed=options.seed, arrivals=options.arrivals, areas=options.areas
    )
    save_day(onto_map(day), options.out, force=options.force)


def map_placer(options: Namespace) -> Callable[[Day], Day]:
    """Return a function that puts a day on the map that was asked for, or leaves it as it is."""
    if options.airport_map is None:
        if options.area:
            raise SettingsError("--area goes with --airport-map")
        return lambda day: day
    airport, placed = read_map(options.airport_map), {}
    assert airport.centre
    for given in options.area:
        name, _, place = given.rpartition("=")
        try:
            degrees = np.array(place.split(","), float).reshape(1, 2)
        except ValueError:
            raise SettingsError(f"--area takes NAME=LATITUDE,LONGITUDE, not {given!r}") from None
        placed[name] = in_metres(degrees, airport.centre)[0]
    return lambda day: MapPlacement(day, airport).on_map(placed)


def save_day(day: Day, folder: Path, *, force: bool) -> None:
    """Write a day with its warnings and a line on it. Another day is replaced only by `force`."""
    warn(day.warnings)
    if not force and _holds_another_day(folder, day):
        raise InputError([Problem(str(folder), "holds another day; add --force to replace it")])
    write_day(day, folder)
    print(describe(day))
    if is_coming(day):
        print("It has no actual times. `tbp forecast` says what to expect of it.", file=sys.stderr)
    print(f"Written to {folder}", file=sys.stderr)


def describe(day: Day) -> str:
    """Say in a line which day this is, how large, and where it comes from."""
    nouns = "area", "arrival", "departure"
    counts = [counted(len(day.tables[f"{noun}s"]), noun) for noun in nouns]
    line = f"{day.name}: {day.date:%Y-%m-%d}, {', '.join(counts)}, {counted(day.bags, 'bag')}."
    return f"{line} {day.origin}."


def _holds_another_day(folder: Path, day: Day) -> bool:
    if not (folder.is_file() or table_files(folder)):
        return False
    with contextlib.suppress(InputError):
        return load_day(folder).digest != day.digest
    return True

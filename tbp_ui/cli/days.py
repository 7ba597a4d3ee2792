"""Run the commands that check or make a day, and load a day for the others."""

import contextlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tbp import fit_uncertainty, generate_day, write_day
from tbp.data import (
    Hints,
    ImportFiles,
    MapPlacement,
    Profile,
    as_csv,
    date_from,
    dates_between,
    import_dates,
    import_flights,
    in_metres,
    load_day,
    open_import_files,
    profile_from,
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


def import_(options: Namespace) -> None:
    """Import flight lists as one day, or as a folder of days, and write the result."""
    onto_map = _map_placer(options)
    if options.until:
        _import_range(options, onto_map)
        return
    day = onto_map(_whole_day(options) or _imported(options))
    print(day.account)
    _save(day, options.out, force=options.force)


def _whole_day(options: Namespace) -> Day | None:
    """Load a day that only needs its map, with all its tables and its word on what is made up."""
    changes = options.date, options.bags, options.profile, options.timezone, options.tables
    with contextlib.suppress(InputError):
        if options.airport_map and not any(changes):
            return load_day(options.files, **hints_from(options))
    return None


def _flights(options: Namespace) -> tuple[ImportFiles, Profile]:
    names = "airport", "timezone", "times", "dates", "bags", "seed"
    profile = profile_from(options.profile, **{name: getattr(options, name) for name in names})
    return open_import_files(list(map(Path, [*options.files, *options.tables]))), profile


def _imported(options: Namespace) -> Day:
    wanted, hints = date_from(options.date) if options.date else None, Hints(**hints_from(options))
    on_map = bool(options.airport_map)
    return import_flights(*_flights(options), wanted=wanted, hints=hints, on_map=on_map)


def _import_range(options: Namespace, onto_map: Callable[[Day], Day]) -> None:
    if not options.date or options.out.suffix.lower() == ".xlsx":
        raise SettingsError("--until needs --date for the first day, and a folder as --out")
    dates = dates_between(*map(date_from, (options.date, options.until)))
    hints, refused, on_map = Hints(**hints_from(options)), [], bool(options.airport_map)
    for date, day in import_dates(*_flights(options), dates, hints, on_map=on_map):
        try:
            if isinstance(day, InputError):
                raise day
            _save(onto_map(day), options.out / str(date), force=options.force)
        except InputError as error:
            refused.append(Problem(str(date), f"was left out: {error.problems[0]}"))
    print("`tbp check` gives each day's reading account.", file=sys.stderr)
    if refused:
        raise InputError(refused)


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
    onto_map = _map_placer(options)
    day = generate_day(
        bags=options.bags, seed=options.seed, arrivals=options.arrivals, areas=options.areas
    )
    _save(onto_map(day), options.out, force=options.force)


def _map_placer(options: Namespace) -> Callable[[Day], Day]:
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


def _save(day: Day, folder: Path, *, force: bool) -> None:
    warn(day.warnings)
    if not force and _holds_another_day(folder, day):
        raise InputError([Problem(str(folder), "holds another day; add --force to replace it")])
    write_day(day, folder)
    print(describe(day))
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

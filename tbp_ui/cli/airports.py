"""Run `tbp airport`, which keeps airports and their days in the data folder."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import TextIO

from tqdm import tqdm

from tbp.data import (
    DatesTaken,
    OnProgress,
    Upload,
    airport_named,
    day_path,
    days_in,
    load_day,
    load_setup,
    require_airport,
    setup_as_toml,
    setup_of_day,
    write_safely,
)
from tbp_core.day import Day, InputError, Problem, counted, quoted
from tbp_ui.cli.options import hints_from, warn
from tbp_ui.storage.airport_files import describe, export_airport, import_airport
from tbp_ui.storage.airports import (
    Airport,
    airport_problems,
    airports,
    create_airport,
    keep_days,
    rebuild_days,
)


def list_(options: Namespace) -> None:
    """Print a line for each airport, or for each day of one."""
    if options.name is None:
        warn(airport_problems())
        print(
            "\n".join(f"{one.in_words()}." for one in airports().values())
            or "No airport is kept yet."
        )
        return
    airport = require_airport(options.name)
    for on, day_id in airport.day_ids.items():
        print(on, day_path(day_id), sep="\t")
    _report(airport, sys.stderr)


def add(options: Namespace) -> None:
    """Keep a set-up, days or both, for an airport that may be new."""
    setup = load_setup(options.airport) if options.airport.lower().endswith(".toml") else None
    here, days = airport_named(setup.name if setup else options.airport), _days(options)
    if here and setup:
        # The profiles that the pages have saved stay, unless the file has one of their name.
        setup = replace(setup, profiles={**here.setup.profiles, **setup.profiles})
        if setup_as_toml(setup) != setup_as_toml(here.setup) and not options.force:
            cause = f"{quoted(here.name)} is kept with another set-up; add --force to replace that"
            raise InputError([Problem(options.airport, cause)])
    if here:
        try:
            airport = keep_days(here.key, days, setup, stale=True, overwrite=options.force)
        except DatesTaken as error:
            cause = f"{error.problems[0].cause}; add --force to replace it"
            raise InputError([Problem(here.name, cause)]) from None
    elif setup:
        airport = create_airport(setup, days, stale=True)
    elif first := next(days, None):
        setup = setup_of_day(first, options.airport)
        airport = create_airport(setup, chain([first], days), stale=True)
        print(f"It is a new airport, with the set-up of {first.name}.", file=sys.stderr)
    else:
        cause = "no such airport is kept; give its set-up as a .toml file, or a day to start from"
        raise InputError([Problem(options.airport, cause)])
    _report(airport)


def rebuild(options: Namespace) -> None:
    """Rebuild the days that were not built with an airport's present set-up."""
    airport = require_airport(options.name)
    with _progress() as report:
        rebuilt = rebuild_days(airport.key, report)
    print(f"Rebuilt {counted(len(airport.stale_dates), 'day')}.")
    _report(rebuilt)


def export(options: Namespace) -> None:
    """Write an airport as one file."""
    data = export_airport(require_airport(options.name).key)
    write_safely(options.out, data)
    print(describe(Upload(options.out.name, data)))
    print(f"Written to {options.out} ({len(data) / 1e6:.1f} MB)", file=sys.stderr)


def import_(options: Namespace) -> None:
    """Keep an airport that was exported."""
    name = options.name or describe(options.file).airport.name
    if (here := airport_named(name)) and not options.force:
        cause = (
            f"an airport called {quoted(here.name)} is kept already; add --force to give it this "
            "file's set-up and dates, or --name to keep both"
        )
        raise InputError([Problem(str(options.file), cause)])
    with _progress() as report:
        airport = import_airport(options.file, options.force, name=name, on_progress=report)
    _report(airport)


def _days(options: Namespace) -> Iterator[Day]:
    for given in options.days:
        for source in days_in(given):
            day = load_day(source, **hints_from(options))
            warn(day.warnings)
            yield day


def _report(airport: Airport, file: TextIO | None = None) -> None:
    print(f"{airport.in_words()}.", file=file)
    if stale := airport.stale_dates:
        days = counted(len(stale), "day")
        print(f"Not built with its set-up: {days}. `tbp airport rebuild` does that.", file=file)


@contextmanager
def _progress() -> Iterator[OnProgress]:
    with tqdm(unit="day", mininterval=0.5, delay=1, leave=False, file=sys.stderr) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report

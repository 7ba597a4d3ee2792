"""Run the commands that check or make a day, and load a day for the others."""

import contextlib
import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from tbp import Day, InputError, Problem, fit_uncertainty, generate_day, load_day, write_day
from tbp.data import (
    Hints,
    ImportFiles,
    Profile,
    as_csv,
    date_from,
    dates_between,
    import_dates,
    import_flights,
    is_sample,
    open_import_files,
    profile_from,
    table_files,
    write_safely,
)
from tbp_core.day import Account, counted, format_problems
from tbp_core.model import SettingsError
from tbp_ui.cli.maps import map_placer


def check(options: Namespace) -> None:
    """Print a day's reading account and warnings."""
    day = load_day(options.day, **hints_from(options))
    warn(day.warnings)
    print(*filter(None, [day.account]), describe(day), sep="\n")
    warnings = counted(len(day.warnings), "warning")
    print(f"It can be replayed, with {warnings}." if day.warnings else "No problems found.")


def import_(options: Namespace) -> None:
    """Import flight lists as one day, or as a folder of days, and write the result."""
    onto_map = map_placer(options)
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


def day_from(options: Namespace) -> Day:
    """Load the day. The output is for results, so a short account goes with the warnings."""
    day = load_day(options.day, **hints_from(options))
    if day.account and not is_sample(options.day[0]):
        print(f"{_in_short(day.account)}; `tbp check` gives the whole account.", file=sys.stderr)
    warn(day.warnings)
    return day


def _in_short(account: Account) -> str:
    read = sum(entry.number or 0 for entry in account.of("read"))
    used = sum(e.number or 0 for e in account.of("rows") if e.text.startswith("used"))
    notes = [f"note: {e.source}{': ' if e.source else ''}{e.text}\n" for e in account.of("note")]
    unused = f"; files, sheets and columns not used: {len(account.of('unused'))}"
    return f"{''.join(notes)}Read {counted(read, 'row')} and used {used:,}{unused}"


def warn(warnings: Sequence[Problem]) -> None:
    """Print warnings to standard error."""
    for line in format_problems(warnings).splitlines():
        print(f"warning: {line}", file=sys.stderr)


def hints_from(options: Namespace) -> dict[str, Any]:
    """Return `--dates` and `--map` as the arguments `dates` and `columns` of a reader."""
    columns: dict[str, dict[str, str]] = {}
    for mapping in options.map:
        if not (parts := re.fullmatch(r"(\w+)\.(\w+)=(.+)", mapping)):
            raise SettingsError(f"--map takes TABLE.COLUMN=HEADING, not {mapping!r}")
        columns.setdefault(parts[1], {})[parts[3]] = parts[2]
    return {"dates": options.dates, "columns": columns}


def generate(options: Namespace) -> None:
    """Generate a day, and write it."""
    onto_map = map_placer(options)
    day = generate_day(
        bags=options.bags, seed=options.seed, arrivals=options.arrivals, areas=options.areas
    )
    _save(onto_map(day), options.out, force=options.force)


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

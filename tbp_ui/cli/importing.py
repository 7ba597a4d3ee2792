"""Run `tbp import`, which says in words what it read before it writes a day."""

import contextlib
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, count
from pathlib import Path
from textwrap import shorten

from tqdm import tqdm

from tbp.data import (
    Hints,
    ImportFiles,
    ImportReport,
    Profile,
    Setup,
    airport_sheets,
    as_sources,
    changed_day,
    date_from,
    dates_between,
    day_among,
    draft_profile,
    import_flights,
    is_sample,
    load_day,
    load_setup,
    open_import_files,
    profile_at,
    profile_from,
    read_logs,
    write_safely,
)
from tbp_core.day import Day, InputError, Problem
from tbp_core.model import SettingsError
from tbp_ui.cli.days import map_placer, save_day
from tbp_ui.cli.options import hints_from, pairs_in


@dataclass(frozen=True)
class Import:
    """This holds what the command was given, for one date after another."""

    inputs: ImportFiles
    profile: Profile
    setup: Setup | None
    options: Namespace

    def __post_init__(self) -> None:
        with (
            tqdm(
                desc="Reading the bag log", unit=" rows", unit_scale=True, delay=1, leave=False
            ) as bar,
            contextlib.suppress(InputError),  # the import reports it, among any other faults
        ):

            def report(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            read_logs(self.inputs, profile_at(self.setup, self.inputs, self.profile), report)

    def day(self, wanted: date | None, report: ImportReport) -> Day:
        hints, on_map = Hints(**hints_from(self.options)), bool(self.options.airport_map)
        return import_flights(
            self.inputs, self.profile, wanted=wanted, hints=hints, report=report,
            on_map=on_map, setup=self.setup,
        )  # fmt: skip

    def lead_on(self, report: ImportReport) -> None:
        """After a refusal, write tbp's guesses beside the output as a profile to edit."""
        rest = airport_sheets(self.inputs, self.profile, self.setup).rest
        if not rest.tables:
            return
        out, text = self.options.out.resolve(), draft_profile(rest, self.profile, report).encode()
        numbers = chain([""], (f"-{number}" for number in count(2)))
        paths = (out.with_name(f"{out.stem}-profile{number}.toml") for number in numbers)
        with contextlib.suppress(OSError):  # the refusal itself matters more
            path = next(one for one in paths if not one.exists() or one.read_bytes() == text)
            write_safely(path, text)
            how = f"Correct them there, and add --profile {shlex.quote(str(path))}"
            print(f"tbp's guesses are written as a profile. {how}", file=sys.stderr)


def import_(options: Namespace) -> None:
    """Import flight lists as one day or a folder of days, or change parts of a whole day."""
    profile = profile_of(options)
    onto_map, setup = map_placer(options), load_setup(options.setup) if options.setup else None
    paths = table_paths([*options.files, *options.tables])
    day = None if options.until else _whole_day(options, setup, profile)
    if day is None:
        given = Import(open_import_files(paths), profile, setup, options)
        if options.until:
            _import_range(given, onto_map)
            return
        report = ImportReport()
        try:
            day = given.day(date_from(options.date) if options.date else None, report)
        except InputError:
            given.lead_on(report)
            raise
        _print_examples(report)
    day = onto_map(day)
    print(day.account)
    save_day(day, options.out, force=options.force)


def profile_of(options: Namespace) -> Profile:
    """Return the profile that the command was given, overruled by its flags and answers."""
    names = "airport", "timezone", "times", "dates", "bags", "seed"
    profile = profile_from(options.profile, **{name: getattr(options, name) for name in names})
    return replace(profile, answers={**profile.answers, **pairs_in(options.answer, "--answer")})


def table_paths(names: list[str]) -> list[Path]:
    """Return the paths of files that should hold tables, and refuse a set-up or a profile."""
    if toml := next((name for name in names if name.lower().endswith(".toml")), None):
        raise SettingsError(f"{toml} is no table; give it with --setup, or with --profile")
    return list(map(Path, names))


def _print_examples(report: ImportReport) -> None:
    print("Do these read right?")
    for one in report.examples:
        cells = " | ".join(" ".join(cell.split()) for cell in one.cells.values() if cell)
        print(f"  {one.words}\n    {one.source}, row {one.row}: {shorten(cells, 200)}")


def _whole_day(options: Namespace, setup: Setup | None, profile: Profile) -> Day | None:
    """Return a day that is whole already, with its new set-up, tables or map."""
    hints = hints_from(options)
    files = [as_sources(n)[0] if is_sample(n) else Path(n) for n in options.files]
    # A day in --tables only lends its tables to other flights.
    if (setup or len(files) > 1 or options.tables) and day_among(files, profile):
        sources = [*files, *map(Path, options.tables)]
        if day := changed_day(sources, setup, profile, Hints(**hints)):
            return day
    changes = options.date, options.bags, options.profile, options.timezone, options.tables, setup
    with contextlib.suppress(InputError):
        if options.airport_map and not any(changes):
            return load_day(options.files, **hints)
    return None


def _import_range(given: Import, onto_map: Callable[[Day], Day]) -> None:
    options, refused, shown = given.options, [], False
    if not options.date or options.out.suffix.lower() == ".xlsx":
        raise SettingsError("--until needs --date for the first day, and a folder as --out")
    for on in dates_between(*map(date_from, (options.date, options.until))):
        report = ImportReport()
        try:
            day = onto_map(given.day(on, report))
            if not shown:
                _print_examples(report)
            shown = True
            save_day(day, options.out / str(on), force=options.force)
        except InputError as error:
            refused.append(Problem(str(on), f"was left out: {error.problems[0]}"))
    if not shown:
        given.lead_on(report)
    print("`tbp check` gives each day's reading account.", file=sys.stderr)
    if refused:
        raise InputError(refused)

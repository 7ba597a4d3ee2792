"""Run `tbp learn`, which makes an airport's set-up of what its bag logs show."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from tqdm import tqdm

from tbp.data import (
    FORMER_SPREAD,
    PERSON_RATE,
    SPREADS,
    UNLOADING,
    EstimateLog,
    Hints,
    ImportReport,
    Learning,
    Profile,
    Setup,
    date_from,
    dates_between,
    days_in,
    has_flights,
    is_estimate_log,
    is_whole_day,
    learn_airport,
    load_day,
    load_setup,
    logged_dates,
    open_import_files,
    read_estimates,
    setup_from_files,
    setup_of_day,
)
from tbp_core.day import Day, InputError, Problem
from tbp_core.model import SettingsError
from tbp_ui.cli.importing import Import, profile_of, table_paths
from tbp_ui.cli.options import hints_from, warn
from tbp_ui.cli.setups import refuse_to_overwrite, save
from tbp_ui.reports.learning import COLUMNS, finding_rows, headline, other_findings

_LEARNABLE = (PERSON_RATE, *UNLOADING, *SPREADS)
NO_LOG = "holds no bag log for {dates}; learning needs one, with the flights that it is about"


def learn(options: Namespace) -> None:
    """Write the learnt set-up, and print each figure beside the one that it replaces."""
    refuse_to_overwrite(options, [options.setup] if options.setup else [], "with --setup")
    dates, profile = _dates(options), profile_of(options)
    given = load_setup(options.setup) if options.setup else None
    paths = table_paths(options.files)
    kept = [day for path in paths if _is_a_day((own := days_in(str(path)))[0]) for day in own]
    files = [path for path in paths if days_in(str(path))[0] not in kept]
    files, estimates = _without_estimates(files, profile, options)
    if kept and files:
        raise SettingsError(f"give imported days or the files to import, but not both: {files[0]}")
    days: Iterable[Day] = ()
    if kept:
        setup, days = _from_days(kept, dates, given, options)
    elif files:
        setup, days = _from_files(Import(open_import_files(files), profile, given, options), dates)
    elif given:
        setup = given
    else:
        raise SettingsError(
            "a log of estimates alone needs --setup; `tbp fit` writes just its table"
        )
    name = given.name if given else options.out.stem[:80]
    learning = learn_airport(days, replace(setup, name=name), estimates)
    save(learning.setup, options.out)
    print(json.dumps(_report(learning), indent=2) if options.json else _in_words(learning))
    then = "Import other days with it as --setup, and check it on them with `tbp validate`."
    print(f"Written to {options.out}. {then}", file=sys.stderr)


def _dates(options: Namespace) -> list[date]:
    if options.until and not options.date:
        raise SettingsError("--until needs --date for the first day")
    if not options.date:
        return []
    return dates_between(date_from(options.date), date_from(options.until or options.date))


def _is_a_day(source: str) -> bool:
    path = Path(source)
    may_be = path.is_dir() or path.suffix.lower() in (".zip", ".xlsx")
    return may_be and is_whole_day(open_import_files([path]))


def _without_estimates(
    files: list[Path], profile: Profile, options: Namespace
) -> tuple[list[Path], list[EstimateLog]]:
    """Take out the logs of estimates, unless they are the only lists of flights."""
    hints = Hints(**hints_from(options))
    logs = [path for path in files if is_estimate_log(path, hints)]
    others = [path for path in files if path not in logs]
    if logs and others and not has_flights(open_import_files(others), profile):
        return files, []
    return others, read_estimates(logs, hints)


def _from_days(
    sources: list[str], dates: list[date], given: Setup | None, options: Namespace
) -> tuple[Setup, Iterator[Day]]:
    days = (load_day(source, **hints_from(options)) for source in _with_progress(sources))
    wanted = (day for day in days if day.date.date() in dates or not dates)
    logged = (day for day in wanted if len(day.tables["logged_bags"]))
    if (first := next(logged, None)) is None:
        raise _no_log(options, dates)
    return given or setup_of_day(first, "the first day"), chain([first], logged)


def _from_files(given: Import, dates: list[date]) -> tuple[Setup, Iterator[Day]]:
    first = next(days := _imported(given, dates))
    with tqdm.external_write_mode(sys.stderr):
        warn(first.warnings)
    hints = Hints(**hints_from(given.options))
    setup = setup_from_files(given.inputs, given.profile, given.setup, hints, first.date.date())
    return replace(setup, timezone=setup.timezone or given.profile.timezone), chain([first], days)


def _imported(given: Import, dates: list[date]) -> Iterator[Day]:
    """Yield each date's day that has a bag log, and raise InputError if there is none."""
    wanted, refusal, left_out = dates or logged_dates(given.inputs, given.profile), None, []
    for on in _with_progress(wanted):
        try:
            day = given.day(on, ImportReport())
        except InputError as error:
            refusal = refusal or error
            left_out.append(Problem(str(on), f"was left out: {error.problems[0]}"))
            continue
        if len(day.tables["logged_bags"]):
            yield day
        else:
            left_out.append(Problem(str(on), "was left out: the files have no bag log for it"))
    if len(left_out) == len(wanted):
        raise refusal or _no_log(given.options, dates)
    warn(left_out)


def _with_progress(items: list[Any]) -> Iterable[Any]:
    return tqdm(items, "Reading", unit="day", delay=1, leave=False, file=sys.stderr)


def _no_log(options: Namespace, dates: list[date]) -> InputError:
    cause = NO_LOG.format(dates="these dates" if dates else "any date")
    return InputError([Problem(", ".join(options.files), cause)])


def _in_words(learning: Learning) -> str:
    rows = [[column.name for column in COLUMNS]]
    rows += [
        [c.show(cell) for c, cell in zip(COLUMNS, row.cells, strict=True)]
        for row in finding_rows(learning)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [">" if column.number_format else "<" for column in COLUMNS]
    table = ["  ".join(map("{:{}{}}".format, row, sides, widths)) for row in rows]
    lines = [headline(learning), *table] if learning.dates else []
    for heading, sentences in other_findings(learning).items():
        lines += ["", f"{heading}:", *(f"  {sentence}" for sentence in sentences)]
    return "\n".join(lines).strip()


def _report(learning: Learning) -> dict[str, Any]:
    setup, habit, fit = learning.setup, learning.setup.habit, learning.estimates
    minutes = learning.reach_spread

    def times(table: str, place: str) -> list[dict[str, Any]]:
        return [
            {
                "area": one.area,
                place: one.place,
                "seconds": round(60 * one.value, 1),
                "bags": one.bags,
            }
            | {"old_seconds": _finite(60 * one.old.value), "old_basis": one.old.basis}
            for one in learning.findings
            if one.name == table
        ]

    return {
        "dates": list(map(str, learning.dates)),
        "areas": setup.area_names,
        "belt_seconds": times("belt_times", "makeup"),
        "drive_seconds": times("drive_times", "place"),
        **{name: setup.figure(name).value for name in _LEARNABLE},
        FORMER_SPREAD: setup.figure(FORMER_SPREAD).value if minutes is None else minutes,
        "figures": [
            {"name": one.name, "value": one.value, "bags": one.bags}
            | {"old_value": one.old.value, "old_basis": one.old.basis}
            for one in learning.findings
            if not one.area
        ],
        "missed_curve": setup.missed_curve and [
            {"minutes_before_off_block": minutes, "chance": chance}
            for minutes, chance in zip(*setup.missed_curve, strict=True)
        ],
        "habit": habit and {
            "shares": [{"place": p, "area": a, "share": n} for (p, a), n in habit.shares.items()],
            "queue_aversion": habit.queue_aversion,
            "bags": learning.habit_bags,
        },
        "estimate_errors": fit and {"flights": fit.flights, "table": setup.estimate_errors},
        "not_learnt": learning.untold,
    }  # fmt: skip


def _finite(seconds: float) -> float | None:
    return round(seconds, 1) if math.isfinite(seconds) else None

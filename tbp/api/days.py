"""These public functions make up or import a day, write it, or fit its uncertainty table."""

from collections.abc import Mapping, Sequence
from datetime import date as Date
from pathlib import Path

from tbp.data import (
    Columns,
    DateOrder,
    DaySource,
    EstimateLog,
    Fit,
    GeneratorOptions,
    Hints,
    as_list,
    as_sources,
    changed_day,
    date_from,
    fit_log,
    generate,
    import_flights,
    is_sample,
    load_day,
    load_setup,
    log_of_day,
    open_import_files,
    profile_from,
    read_estimates,
)
from tbp.data import write_day as write_tables
from tbp.experiments import redraw_day as redraw
from tbp_core.day import Day


class _DefaultSeed(int):
    """This seed equals 0, the released default, yet differs from a 0 that a caller gives."""


_DEFAULT_SEED = _DefaultSeed()


def generate_day(*, bags: int, seed: int, arrivals: int | None = None, areas: int = 6) -> Day:
    """Make up a synthetic day. The same arguments give the same day.

    Args:
        bags: About how many transfer bags it has.
        seed: Which of the possible days it is.
        arrivals: How many flights bring the bags; by default a usual number for so many.
        areas: How many infeed areas the airport has.

    Example:
        >>> tbp.generate_day(bags=1000, seed=1).origin
        'Synthetic day'
    """
    return generate(GeneratorOptions(bags=bags, seed=seed, arrivals=arrivals, areas=areas))


def import_day(
    files: DaySource,
    *,
    airport: str | None = None,
    date: str | Date | None = None,
    bags: int | None = None,
    seed: int = _DEFAULT_SEED,
    dates: DateOrder | None = None,
    columns: Columns | None = None,
    timezone: str | None = None,
    times: str | None = None,
    profile: str | Path | None = None,
    setup: str | Path | None = None,
) -> Day:
    """Make a day from flight lists in any shape. Its `account` says how they were read.

    Args:
        files: Paths or data frames, or a dictionary of frames by names such as "arrivals".
            Transfers, a roster, times by pier and any tables of a day among them are used, and
            the rest is generated. Beside a whole day, each table replaces just its own part.
        airport: The hub's code, where the lists cover several airports.
        date: The date to take, such as "2015-01-02", where they cover several.
        bags: How many transfer bags to generate, where none are given.
        seed: The seed of what is generated; by default the profile's, or 0.
        dates: "day-first" or "month-first", for files that leave 03/09/2026 open.
        columns: What headings mean that tbp does not know, as {table: {heading: column}}.
        timezone: The airport's time zone, such as "Europe/Berlin".
        times: Whether times without a mark are "utc" or "local".
        profile: The path of a saved profile, which the other arguments overrule.
        setup: The path of the airport's set-up, with its areas, times, roster and profiles.

    Example:
        >>> tables = tbp.load_day("small").tables
        >>> lists = {n: tables[n][["flight", "scheduled"]] for n in ("arrivals", "departures")}
        >>> "bags" in tbp.import_day(lists, bags=500).synthetic
        True
    """
    chosen = profile_from(
        profile,
        airport=airport,
        timezone=timezone,
        times=times,
        dates=dates,
        bags=bags,
        seed=None if seed is _DEFAULT_SEED else seed,
    )
    wanted, hints = date_from(date) if date else None, Hints(dates, columns or {})
    sources, its = as_sources(files), load_setup(setup) if setup else None
    return changed_day(sources, its, chosen, hints) or import_flights(
        open_import_files(sources), chosen, wanted=wanted, hints=hints, setup=its
    )


def redraw_day(day: DaySource, *, seed: int, delays: bool = False) -> Day:
    """Return the same day with other luck, by dealing its arrival estimates out again.

    If it has too few estimates for that, the result's `warnings` say what was assumed.

    Args:
        day: A day, or anything that `load_day` takes.
        seed: Which redraw it is. Compare policies on the same seeds.
        delays: Deal the real delays out again too. Otherwise a fixed plan's score stays.

    Example:
        >>> day = tbp.load_day("small")
        >>> tbp.redraw_day(day, seed=1).bags == day.bags
        True
    """
    return redraw(load_day(day), seed=seed, delays=delays)


def write_day(day: DaySource, folder: str | Path) -> None:
    """Write a day as CSV files or a workbook. A crash never leaves a mix of two days.

    Args:
        day: A day, or anything that `load_day` takes.
        folder: A path that ends in .xlsx, or a folder. Any day that is there is replaced, and
            other files stay.

    Example:
        >>> tbp.write_day("small", "my-day")
    """
    write_tables(load_day(day), folder)


def fit_uncertainty(
    sources: DaySource | Sequence[DaySource],
    *,
    dates: DateOrder | None = None,
    columns: Columns | None = None,
) -> Fit:
    """Fit the table of how far off arrival estimates are.

    Args:
        sources: One or more days, samples' names or logs of estimates, as paths or data frames.
        dates: "day-first" or "month-first", for files that leave 03/09/2026 open.
        columns: What headings mean that tbp does not know, as {table: {heading: column}}.

    Example:
        >>> "scale" in tbp.fit_uncertainty("d1").table
        True
    """
    logs, files = [], []
    for one in as_list(sources):
        if isinstance(one, Day | Mapping) or (isinstance(one, str | Path) and is_sample(one)):
            logs.append(log_of_day(load_day(one, dates=dates, columns=columns)))
        else:
            files += as_sources(one)
    return fit_log(EstimateLog.joined(logs + read_estimates(files, Hints(dates, columns or {}))))

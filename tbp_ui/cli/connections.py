"""Run the commands on a period's timetable: connections, and an airline's report."""

from argparse import Namespace
from collections.abc import Sequence
from datetime import date

from tbp.data import Hints, airport_of, date_from, past_dates, write_together
from tbp.experiments import (
    AirlinePeriod,
    AsConnections,
    ConnectingTimes,
    DayAnswers,
    PeriodConnections,
    Retiming,
    RetimingSearch,
    Runner,
    WhatIf,
    ask_each_day,
    dates_before,
    kept_sources,
    require_flights,
    require_mct,
    require_target,
    retiming_for,
)
from tbp_core.model import SettingsError
from tbp_core.policies import Policy
from tbp_ui.cli.options import (
    changes_from,
    hints_from,
    policy_from,
    refuse_failures,
    settings_from,
    sources_in,
)
from tbp_ui.cli.results import about_tbp, as_records, print_report
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.airline_period import file_stem, findings, report_html, report_workbook
from tbp_ui.reports.connections import (
    Table,
    mct_in_words,
    passengers_in_words,
    retiming_in_words,
    retiming_method,
    retiming_table,
    times_tables,
)


def connections(options: Namespace) -> None:
    """Print bags and misses by connection time, what a minimum would do, and flights to retime."""
    require_mct(options.mct)
    require_flights(options.flights)
    start, colon, end = (options.terminals or "").partition(":")
    if options.terminals is not None and not colon:
        raise SettingsError(f"--terminals takes FROM:TO, not {options.terminals!r}")
    policy = policy_from(options.policy) if options.policy else None
    with runner_from(options, "day", *filter(None, [policy])) as runner:
        found, period = _read(options, options.days, policy, runner)
        airline = None if options.airline is None else period.find_airline(options.airline)
        ends = (start.strip(), end.strip()) if colon else None
        times = ConnectingTimes(period, options.mct, airline, ends)
        search = RetimingSearch(period, options.flights, airline, tuple(options.pin))
        retiming = Retiming(search, runner.run_all([search])[0])
    saved, tables = retiming.saved, times_tables(times)
    on_mct = list(filter(None, [mct_in_words(times), passengers_in_words(times), period.basis]))
    on_moves = [retiming_in_words(retiming), retiming_method(retiming), period.evidence]
    whole = {name: round(n) if n % 1 == 0 else n for name, n in times.totals.items()}
    report = about_tbp() | {
        "days": [day["name"] for day in period.days],
        "counted_days": period.counted_days,
        "airline": airline,
        "terminals": ends,
        "mct": times.mct,
        "shortest_sold": times.shortest_sold,
        **whole,
        **{t.lower().replace(" ", "_"): as_records(table) for t, table in times.tables.items()},
        "retiming": {
            "flights": as_records(retiming.flights),
            "saved": saved._asdict() if saved else None,
            "promised": retiming.promised,
        },
        "notes": [*on_mct, *on_moves, *period.notes],
    }
    lines = [f"{period.origin}.", *period.notes, *_lines(tables["By time"])]
    lines += [*_lines(tables["Other minimums"]), "", *on_mct]
    lines += [*_lines(retiming_table(retiming)), "", *on_moves] if options.flights else []
    if options.what_ifs:
        both = {"connecting-time": [times.change], "retiming": retiming.changes}
        files = {
            f"{name}.json": WhatIf(name=name, policy="", changes=tuple(own)).as_json().encode()
            for name, own in both.items()
            if own
        }
        write_together(options.what_ifs, files)
        lines.append(f"Written to {options.what_ifs}: {', '.join(files)}")
    print_report(options, report, lines)
    refuse_failures(found.failures)


def airline_report(options: Namespace) -> None:
    """Write an airline's report on a period as a page, a workbook or both."""
    require_target(options.target)
    kind = "" if options.out.is_dir() else options.out.suffix.lower()
    if options.airline is None or options.leg != "departure":
        raise SettingsError("a report on a period needs --airline, and is on its departures' bags")
    if kind not in ("", ".html", ".htm", ".xlsx"):
        raise SettingsError(
            f"--out must name an .html or .xlsx file or a folder, not {options.out}"
        )
    given = [date_from(text) if text else None for text in (options.date, options.until)]
    with runner_from(options, "day") as runner:
        found, every = _read(options, options.day, None, runner)
        first, last = given[0] or date_from(every.dates[0]), given[1] or date_from(every.dates[-1])
        period = every.between(str(first), str(last))
        if not period.days:
            raise SettingsError(f"none of the days is from {first} to {last}")
        airline = period.find_airline(options.airline)
        search = retiming_for(period, airline)
        before = _before(options, every, dates_before(first, last), runner)
        retiming = Retiming(search, runner.run_all([search])[0])
    report = AirlinePeriod(period, before, airline, retiming, options.target, options.cost)
    airport = airport_of(period.days[-1]["digest"])
    makers = {
        ".html": lambda: report_html(report, airport.name if airport else "").encode(),
        ".xlsx": lambda: report_workbook(report),
    }
    if kind:
        folder, files = options.out.parent, {options.out.name: makers.get(kind, makers[".html"])()}
    else:
        folder, files = options.out, {file_stem(report) + end: makers[end]() for end in makers}
    write_together(folder, files)
    print(*findings(report), period.basis, *period.notes, sep="\n")
    print(*(f"Written to {folder / name}" for name in files), sep="\n")
    refuse_failures(found.failures)


def _read(
    options: Namespace, days: Sequence[str], policy: Policy | None, runner: Runner
) -> tuple[DayAnswers, PeriodConnections]:
    settings_from(options)  # bad ones are refused before a day is read
    ask, hints = AsConnections(policy, changes_from(options)), Hints(**hints_from(options))
    found = ask_each_day(sources_in(days), ask, runner, hints)
    if not found.answers:
        refuse_failures(found.failures)
    return found, PeriodConnections.of(found)


def _before(
    options: Namespace, given: PeriodConnections, ends: tuple[date, date], runner: Runner
) -> PeriodConnections:
    """Return the period before: from the given days, or else from their airport's kept ones."""
    own, airport = given.between(*map(str, ends)), airport_of(given.days[-1]["digest"])
    if own.days or airport is None:
        return own
    sources = kept_sources(airport, past_dates(airport, *ends))
    return PeriodConnections.of(
        ask_each_day(sources, AsConnections(None, changes_from(options)), runner)
    )


def _lines(table: Table) -> list[str]:
    """Lay a table out as text, with its numbers to the right."""
    columns, rows = table
    cells = [[column.name for column in columns]]
    cells += [[c.show(cell) for c, cell in zip(columns, row.cells, strict=True)] for row in rows]
    widths = [max(map(len, own)) for own in zip(*cells, strict=True)]
    forms = [f"{'>' if c.number_format else '<'}{n}" for c, n in zip(columns, widths, strict=True)]
    return ["", *("  ".join(map(format, row, forms)).rstrip() for row in cells)] if rows else []

"""Run an import from end to end, for one date or several: tables, columns, rows, then the day."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import islice
from statistics import median_low

from tbp.data.baglogs.bag_log import BagLog, read_bag_log
from tbp.data.baglogs.day_bags import day_tables
from tbp.data.baglogs.importing import setup_so_far, take_day_bags, with_lines
from tbp.data.baglogs.rows import OnRows, log_rows
from tbp.data.files.read import Hints
from tbp.data.importers.bagless import BAGLESS, leave_out_bagless
from tbp.data.importers.codeshares import merge_codeshares
from tbp.data.importers.connections import read_connections
from tbp.data.importers.import_files import (
    ImportFiles,
    layouts_of,
    sort_tables,
    with_mapped_columns,
)
from tbp.data.importers.layout import Layout
from tbp.data.importers.merging import merge_rows
from tbp.data.importers.movement_dates import date_movements, warn_of_missing_night
from tbp.data.importers.movements import Movement, count_airports, movements_in
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDE_OF_LIST
from tbp.data.importers.row_doubts import within_runways, without_copies, without_far_calls
from tbp.data.importers.schedule import schedule_of
from tbp.data.importers.ssim_season import near_date
from tbp.data.importers.statuses import says_cancelled
from tbp.data.importers.time_zones import zone_named
from tbp.data.setups.importing import FlightsRead, day_at_airport
from tbp.data.setups.profiles import for_flights, profile_at
from tbp.data.setups.setup import Setup
from tbp.data.setups.sheets import airport_sheets
from tbp.data.tables.row_kinds import USED
from tbp_core.day import Day, Entry, InputError, Problem, quoted, suggestion
from tbp_core.model import SettingsError

_FLIGHT_TABLES = ("arrivals", "departures", "connections")
MOST_DATES = 400


def import_flights(
    inputs: ImportFiles,
    profile: Profile,
    *,
    wanted: date | None = None,
    hints: Hints | None = None,
    report: ImportReport | None = None,
    on_map: bool = False,
    setup: Setup | None = None,
) -> Day:
    """Make a day of the flights on the `wanted` date. `report` is filled even if that fails."""
    hints, report = hints or Hints(), report or ImportReport()
    profile = with_mapped_columns(profile_at(setup, inputs, profile), hints.columns)
    sheets = airport_sheets(inputs, profile, setup)
    try:
        zone = zone_named(profile.timezone) if profile.timezone else None
    except ValueError as error:
        raise report.refuse("the time zone", str(error)) from None
    lists, connections, own = sort_tables(sheets.rest, for_flights(profile), report)
    legs = [layout for layout in lists if layout.shape == "legs"]
    airport = profile.airport.strip().upper() or _only_airport(legs, report)
    lists = [near_date(layout, airport, wanted or profile.date, report) for layout in lists]
    by_table = [movements_in(layout, airport, report) for layout in lists]
    movements = [one for found in by_table for one in found]
    report.raise_errors()
    if not movements:
        raise _no_flights(legs, airport, inputs.label, report)
    for layout, found in zip(lists, by_table, strict=True):
        side = SIDE_OF_LIST.get(layout.shape)
        if side and not found and all(one.side != side for one in movements):
            raise report.refuse(layout.label, f"has no {side}s")
    answers = profile.answers
    by_table = [without_copies(found, answers, report) for found in by_table]
    by_table = [without_far_calls(found, airport, answers, report) for found in by_table]
    logs, around = [one for one in connections if one.shape == "bag_log"], list[Movement]()
    connections = [one for one in connections if one.shape != "bag_log"]
    dated, order = date_movements(by_table, profile, wanted, zone, report, around if logs else None)
    warn_of_missing_night(movements, dated, order, report)
    merged = merge_rows(dated, report)
    if profile.codeshares == "merge":
        merged = merge_codeshares(merged, answers, report)
    merged = within_runways(leave_out_bagless(merged, answers, report), answers, report)
    logged = None
    if logs and merged:
        log = read_bag_log(logs, profile, zone, report.dates, order)
        on = median_low(one.scheduled.date() for one in merged if one.scheduled)
        report.logged_dates = [] if connections else log.dates
        if _prefers_the_log(log, on, connections, report):
            known = setup_so_far(setup, sheets, profile, hints, on)
            logged, connections = take_day_bags(log, merged, around, known, profile, report), []
    name = airport if legs else profile.airport.strip()
    schedule = schedule_of(name or "Imported", merged, profile, report)
    _count_fates(movements, report)
    for layout in lists:
        _warn_of_runway_times(layout, merged, report)
        _warn_of_unused_cancellations(layout, merged, report)
    transfers = None
    if connections:
        bagless = [one for one in dated if one.fate in BAGLESS]
        transfers = read_connections(
            connections, schedule.movements + bagless, order, profile, report
        )
    columns = {table: its for table, its in hints.columns.items() if table not in _FLIGHT_TABLES}
    hints = Hints(profile.dates, columns)
    log_tables = day_tables(logged, schedule, profile.seed, report) if logged else None
    read = FlightsRead(schedule, log_tables or transfers, own, profile, hints, on_map)
    return day_at_airport(read, sheets, setup, report)


def _prefers_the_log(
    log: BagLog, on: date, connections: Sequence[Layout], report: ImportReport
) -> bool:
    """Choose between a log and tables of transfers, such as bookings for the days after it."""
    if connections and log.dates and on not in log.dates:
        report.entries.append(Entry("unused", log.label, "it does not cover this date"))
        return False
    why = "the bag log has this date's bags"
    report.entries += [Entry("unused", layout.label, why) for layout in connections]
    return True


def read_logs(inputs: ImportFiles, profile: Profile, on_rows: OnRows) -> None:
    """Read the bag logs among the files ahead of their import, so as to report the progress."""
    for layout in layouts_of(inputs, profile):
        if layout.shape == "bag_log" and not layout.missing():
            log_rows(layout, on_rows)


def logged_dates(inputs: ImportFiles, profile: Profile) -> list[date]:
    """List the dates that have both flights and a bag log, or raise InputError."""
    logs = [one for one in layouts_of(inputs, profile) if one.shape == "bag_log"]
    try:
        day = import_flights(inputs, profile, report=(report := ImportReport()))
        return [day.date.date()] if len(day.tables["logged_bags"]) else []
    except InputError:
        if len(report.dates) < 2:
            raise
    if not logs:
        return []
    zone = zone_named(profile.timezone) if profile.timezone else None
    covered = read_bag_log(logs, profile, zone, report.dates, "day-first").dates
    return [on for on in full_dates(report) if on in covered or not covered]


def full_dates(report: ImportReport) -> list[date]:
    """List the flights' dates. A few flights after the last midnight make no day."""
    most = max(report.dates.values(), default=0)
    return sorted(on for on, count in report.dates.items() if 3 * count >= most)


def setup_from_files(
    inputs: ImportFiles, profile: Profile, setup: Setup | None, hints: Hints, on: date
) -> Setup:
    """Return the set-up with all that these files give for a date, or raise InputError."""
    report = ImportReport()
    day = import_flights(inputs, profile, wanted=on, hints=hints, report=report, setup=setup)
    start = setup or Setup(name=day.name.removesuffix(f" {on}")[:80], areas=())
    profile = profile_at(setup, inputs, profile)
    found = setup_so_far(start, airport_sheets(inputs, profile, setup), profile, hints, on)
    return with_lines(found, report)


def date_from(text: str | date) -> date:
    """Read a date that is given as an argument."""
    if isinstance(text, date):
        return date(text.year, text.month, text.day)
    try:
        return datetime.strptime(str(text), "%Y-%m-%d").date()
    except ValueError:
        raise SettingsError(f"the date must look like 2015-01-02, not {text!r}") from None


def dates_between(first: date, last: date) -> list[date]:
    """List the dates from first to last, refusing a range that is backward or too long."""
    if not 0 <= (last - first).days < MOST_DATES:
        cause = f"must run forward, over at most {MOST_DATES} days, not from {first} to {last}"
        raise InputError([Problem("the dates", cause)])
    return [first + timedelta(days=later) for later in range((last - first).days + 1)]


def import_dates(
    inputs: ImportFiles,
    profile: Profile,
    dates: list[date],
    hints: Hints,
    *,
    on_map: bool = False,
    setup: Setup | None = None,
) -> Iterator[tuple[date, Day | InputError]]:
    """Yield each date's day, just as if imported alone, or its error. A bad date loses no other."""
    for wanted in dates:
        try:
            yield (
                wanted,
                import_flights(
                    inputs, profile, wanted=wanted, hints=hints, on_map=on_map, setup=setup
                ),
            )
        except InputError as error:
            yield wanted, error


def _only_airport(legs: Sequence[Layout], report: ImportReport) -> str:
    if not legs:
        return ""
    count = sum(count_airports(layout, report) for layout in legs)
    everywhere = [code for code, number in report.airports.items() if number == count]
    if len(everywhere) != 1:
        raise report.refuse(legs[0].label, f"choose an airport ({_busiest(report)})")
    report.note("", f"the airport is {everywhere[0]}, as every leg begins or ends there")
    return everywhere[0]


def _no_flights(
    legs: Sequence[Layout], airport: str, label: str, report: ImportReport
) -> Exception:
    if not legs:
        return report.refuse(label, "has no flights")
    for layout in legs:
        count_airports(layout, report)
    cause = f"has no flight at {quoted(airport)}{suggestion(airport, report.airports)}"
    return report.refuse(legs[0].label, f"{cause} ({_busiest(report)})")


def _busiest(report: ImportReport) -> str:
    codes = ", ".join(code[:20] for code, _ in report.airports.most_common(5))
    return f"the busiest: {codes}" if codes else "it names no airport"


def _count_fates(movements: list[Movement], report: ImportReport) -> None:
    """Count what became of the rows. A leg back to the airport is two movements, but one row."""
    rows: dict[tuple[str, int], list[Movement]] = {}
    for one in movements:
        rows.setdefault((one.source, one.row), []).append(one)
    for (source, _), found in rows.items():
        used = [one for one in found if one.fate.startswith(USED)]
        fate = (used or found)[0].fate
        if used and found[0].layout.shape in ("legs", "movements"):
            fate = fate.replace(USED, f"{USED} as {' and '.join(f'{one.side}s' for one in used)}")
        report.fates[source][fate] += 1


def _warn_of_unused_cancellations(
    layout: Layout, flights: list[Movement], report: ImportReport
) -> None:
    """Warn of a remark that says cancelled, which may be the only place that says so."""
    operating = {one.row for one in flights if one.layout is layout and one.fate == USED}
    free = layout.spare()
    if not (free and layout.source.may_cancel_in_remarks):
        return
    for number, row in enumerate(islice(layout.table.sheet.rows(), max(operating, default=0)), 1):
        for at in free if number in operating else ():
            if at < len(row) and says_cancelled(row[at]):
                cause = f"says {quoted(row[at])}, but is not the status, so the flight operates"
                report.warnings.append(Problem(layout.label, cause, number, free[at]))


def _warn_of_runway_times(layout: Layout, movements: list[Movement], report: ImportReport) -> None:
    """Warn where a landing or a take-off stands in for the time at the stand."""
    own = [one for one in movements if one.layout is layout]
    if first := next((one for one in own if one.actual and one.by_runway), None):
        what = quoted(first.heading("runway"))
        if not first.cell("runway"):
            what = f"the time in a status like {quoted(first.cell('status'))}"
        cause = f"{what} is a runway time. It stands in for the time at the stand"
        report.warn(layout.label, f"{cause}, and so is out by the minutes of taxiing")

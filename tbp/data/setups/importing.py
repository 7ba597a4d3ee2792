"""Put imported flights at their airport: a set-up's, the sheets', or else a made-up one."""

from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from tbp.data.baglogs.importing import set_log, with_lines
from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.read import Hints
from tbp.data.importers.complete import Transfers, complete_day
from tbp.data.importers.import_files import own_table
from tbp.data.importers.layout import TablePreview
from tbp.data.importers.placing import LAYOUT
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.schedule import Schedule
from tbp.data.setups.applying import apply_setup, on_its_map
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.day_sheets import take_roster, take_sheets
from tbp.data.setups.made_up import keep_labels, label_as_simulated, says_synthetic
from tbp.data.setups.setup import Setup
from tbp.data.setups.sheets import ROSTER, AirportSheets, read_sheets_into
from tbp.data.tables.grid import Grid, find_header, plain_name
from tbp.data.tables.provenance import is_simulated
from tbp_core.day import TABLES, Day, InputError


@dataclass(frozen=True)
class FlightsRead:
    """This is all that an import has read, but for the sheets on the airport."""

    schedule: Schedule
    transfers: Transfers | None
    own: dict[str, Grid | None]
    profile: Profile
    hints: Hints
    on_map: bool

    def completed(
        self, own: dict[str, Grid | None], report: ImportReport, *, by_terminal: bool = False
    ) -> Day:
        """Make a day with these tables. The report stays as it is, for another try."""
        copy = replace(report, entries=[*report.entries], warnings=[*report.warnings])
        columns = {n: its for n, its in self.hints.columns.items() if n in own or n not in LAYOUT}
        return complete_day(
            self.schedule, self.transfers, own, self.profile, replace(self.hints, columns=columns),
            copy, on_map=self.on_map, by_terminal=by_terminal,
        )  # fmt: skip


def day_at_airport(
    read: FlightsRead, sheets: AirportSheets, setup: Setup | None, report: ImportReport
) -> Day:
    """Make the day, with any bag log's tables, and labelled as its files say."""
    if report.lines.keys() and not (setup and setup.areas) and not sheets.name_an_airport:
        bare = setup or Setup(name=read.schedule.name[:80], areas=())
        setup = named if (named := with_lines(bare, report)).areas else setup
    if isinstance(read.transfers, dict) and len(read.transfers["logged_areas"]):
        return _at_setup(read, sheets, setup, report)[0]
    day = _at_airport(read, sheets, setup, report)
    return edit.finish(day.name) if _add_log_and_label(edit := DayEdit(day), read, sheets) else day


def _add_log_and_label(edit: DayEdit, read: FlightsRead, sheets: AirportSheets) -> bool:
    """Add what the day still lacks of its files' bag log and their label, and tell if it did."""
    lacks_log = isinstance(read.transfers, dict) and edit.tables["logged_bags"].empty
    if isinstance(read.transfers, dict) and lacks_log:
        set_log(edit, read.transfers)
    tables = [*sheets.rest.tables, *(table for table, _ in sheets.tables)]
    if lacks_label := says_synthetic(tables) and not is_simulated(edit.day):
        label_as_simulated(edit)
    return lacks_log or lacks_label


def _at_airport(
    read: FlightsRead, sheets: AirportSheets, setup: Setup | None, report: ImportReport
) -> Day:
    """Make the day. A day's own layout tables are taken as they are, if they have every place."""
    is_whole = _is_whole_layout(sheets, on_map=read.on_map)
    if not (setup or is_whole or sheets.name_an_airport):
        day = _with_old_labels(read.completed(read.own, report), sheets.rest.tables)
        return _with_sheets(day, sheets, read, report)
    if setup or not is_whole:
        return _at_setup(read, sheets, setup, report)[0]
    try:
        return _at_own_tables(read, sheets, report)
    except InputError as error:
        of_times = {table.sheet.label for table in sheets.of(*LAYOUT[1:])}
        by_place = all(p.cause.split("; ")[0].endswith(LAYOUT[1:]) for p in error.problems)
        if not (by_place or all(problem.file in of_times for problem in error.problems)):
            raise
        with suppress(*(() if by_place else (InputError,))):
            day, unknown = _at_setup(read, sheets, None, report)
            # Where most stands are on no pier that the table has, it is another airport's.
            if 2 * len(unknown) <= day.tables["drive_times"]["stand"].nunique():
                return day
        raise


def _is_whole_layout(sheets: AirportSheets, *, on_map: bool) -> bool:
    names = [own_table(table) for table, kind in sheets.tables if kind != ROSTER]
    needed = set(LAYOUT) - ({"drive_times"} if on_map else set())
    return len(set(names)) == len(names) and needed <= set(names) <= set(LAYOUT)


def _at_own_tables(read: FlightsRead, sheets: AirportSheets, report: ImportReport) -> Day:
    rosters = [table for table in sheets.of(ROSTER) if not _is_in_rates(table, read.hints)]
    own = dict(read.own)
    for table, _ in sheets.tables:
        if table not in rosters and (name := own_table(table)):
            own[name] = with_cells_checked(table.sheet.grid(), TABLES[name])
    day = read.completed(own, report)
    day = _with_old_labels(day, [*sheets.rest.tables, *(table for table, _ in sheets.tables)])
    only = replace(sheets, tables=[(table, ROSTER) for table in rosters])
    return _with_sheets(day, only, read, report)


def _with_sheets(day: Day, sheets: AirportSheets, read: FlightsRead, report: ImportReport) -> Day:
    if not sheets.tables:
        return day
    edit, its = DayEdit(day), ImportReport(doubts=report.doubts, shapes=report.shapes)
    take_sheets(edit, sheets, read.profile, read.hints, its)
    keep_labels(edit, sheets.of("areas", ROSTER))
    edit.take_over(its.account(), its.warnings)
    return edit.finish(day.name)


def _is_in_rates(table: TablePreview, hints: Hints) -> bool:
    """Tell a day's own list of shifts in bags a minute from a roster, and from a proposal."""
    renamed = {plain_name(old): new for old, new in hints.columns.get("staffing", {}).items()}
    header = find_header(replace(table.sheet.grid(), renamed=renamed), TABLES["staffing"])
    in_people = {"people", "basis"} & set(map(plain_name, header.headings))
    return bool(own_table(table) and header.places["bags_per_minute"] and not in_people)


def _at_setup(
    read: FlightsRead, sheets: AirportSheets, given: Setup | None, report: ImportReport
) -> tuple[Day, list[str]]:
    """Make the day at a made-up airport, and then move it, as a rebuild does."""
    date = read.schedule.arrivals["scheduled"].quantile(0.5, interpolation="lower").date()
    bare = Setup(name=read.schedule.name.removesuffix(f" {date}")[:80], areas=())
    found = read_sheets_into(given or bare, sheets, read.profile, read.hints, report, date)
    setup = found.setup
    own = {n: grid for n, grid in read.own.items() if n != "stands" and not TABLES[n].internal}
    hints = replace(read.hints, columns={n: c for n, c in read.hints.columns.items() if n in own})
    edit = DayEdit(replace(read, hints=hints).completed(own, report, by_terminal=True))
    keep_labels(edit, sheets.rest.tables)
    edit.tables["setup_terminals"] = _terminals(read.schedule, edit.day)
    unknown = apply_setup(edit, setup, on_map=read.on_map)
    keep_labels(edit, sheets.of("areas"))
    usual = given.roster.shifts_on(date) if given and given.roster else []
    if found.roster and found.roster.shifts_on(date) not in ([], usual):
        take_roster(edit, found)
    if stands := read.own.get("stands"):
        edit.grids["stands"] = stands
    _add_log_and_label(edit, read, sheets)
    return on_its_map(edit.finish(f"{setup.name} {date}"), setup), unknown


def _terminals(schedule: Schedule, day: Day) -> pd.DataFrame:
    """List the terminal that most of a place's flights name, for the places that the files give."""
    rows = []
    for kind, name in (("stand", "arrivals"), ("makeup", "departures")):
        flights = getattr(schedule, name)
        if "terminal" in flights:
            named = flights.assign(place=day.tables[name][kind].to_numpy()).query("terminal != ''")
            for place, terminals in named.groupby("place")["terminal"]:
                rows += [(kind, place, terminals.mode()[0])] if place else []
    return pd.DataFrame(rows, columns=["kind", "place", "terminal"], dtype=object)


def _with_old_labels(day: Day, tables: list[TablePreview]) -> Day:
    edit = DayEdit(day)
    return edit.finish(day.name) if keep_labels(edit, tables) else day

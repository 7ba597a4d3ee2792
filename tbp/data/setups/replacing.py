"""Replace single tables of a day that is already whole, and leave all else as it is."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from tbp.data.baglogs.importing import LOG_TABLES
from tbp.data.files.find import table_named
from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.read import Hints, read_day
from tbp.data.files.sources import Source, Upload, files_in
from tbp.data.files.write import as_csv
from tbp.data.importers.import_files import ImportFiles, layouts_of, open_import_files
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import OF_TRANSFERS
from tbp.data.setups.applying import (
    UNLOADING,
    set_unloading,
    setup_of_day,
    with_setup,
)
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.day_sheets import take_sheets
from tbp.data.setups.made_up import keep_labels
from tbp.data.setups.profiles import for_flights
from tbp.data.setups.setup import Setup
from tbp.data.setups.sheets import AREAS, airport_sheets
from tbp.data.tables.provenance import REAL, SYNTHETIC
from tbp_core.day import TABLES, Account, Day, Entry

_LABELLED = ("bags", "containers", "updates")


def is_whole_day(inputs: ImportFiles) -> bool:
    """Tell whether there is a file or sheet for each table that a day needs, under its name."""
    names = (name for table in inputs.tables for name in (table.sheet.name, table.sheet.file.stem))
    there = {table.name for name in names if (table := table_named(name))}
    return all(table.name in there for table in TABLES.values() if not table.optional)


def has_flights(inputs: ImportFiles, profile: Profile) -> bool:
    """Tell whether any table is a list of flights, or may be one."""
    layouts = layouts_of(airport_sheets(inputs, profile, None).rest, profile)
    return any(layout.shape not in ("unused", *OF_TRANSFERS) for layout in layouts)


def day_among(sources: Sequence[Source], profile: Profile) -> tuple[Source, list[Source]] | None:
    """Find the one source that is a whole day, where all the others are only single tables."""
    for at, source in enumerate(sources):
        if len(files_in([source])) == 1 and not files_in([source])[0].is_workbook:
            continue
        if is_whole_day(open_import_files([source])):
            others = [*sources[:at], *sources[at + 1 :]]
            inputs = open_import_files(others)
            sides = {table_named(table.sheet.name) for table in inputs.tables}
            own = sides & {TABLES["arrivals"], TABLES["departures"]}
            return None if len(own) != 1 and has_flights(inputs, profile) else (source, others)
    return None


def with_tables(
    day: Day,
    sources: Sequence[Source] | ImportFiles,
    profile: Profile | None = None,
    hints: Hints | None = None,
    report: ImportReport | None = None,
) -> Day:
    """Return the day with the parts that these files give, or raise InputError."""
    inputs = sources if isinstance(sources, ImportFiles) else open_import_files(sources)
    profile, hints, report = profile or Profile(), hints or Hints(), report or ImportReport()
    edit = DayEdit(day)
    sheets = airport_sheets(inputs, profile, setup_of_day(day, "the day"))
    if sheets.tables:
        take_sheets(edit, sheets, profile, hints, report)
    rest = sheets.rest
    transfers = [one.table for one in layouts_of(rest, profile) if one.shape in OF_TRANSFERS]
    if transfers:
        _take_transfers(edit, replace(rest, tables=transfers), profile, report)
    for table in (table for table in rest.tables if table not in transfers):
        named = table_named(table.sheet.name) or table_named(table.sheet.file.stem)
        if named and named.name != "about":
            edit.grids[named.name] = with_cells_checked(table.sheet.grid(), named)
            if named.name in _LABELLED:
                edit.replace(named.name, REAL)
        elif not named:
            why = "it is none of a day's tables"
            report.entries.append(Entry("unused", table.sheet.label, why))
            report.warn(table.sheet.label, f"was not used, as {why}")
    if "containers" in edit.grids:
        edit.replace("unloading", None)
    if edit.grids.keys() & {"containers", "bags"}:
        edit.clear(*LOG_TABLES)  # it was about other bags
    if not (sheets.tables or transfers or edit.grids):
        raise report.refuse(inputs.label, "holds no table that could replace a part of the day")
    keep_labels(edit, [*rest.tables, *sheets.of(AREAS)])
    edit.take_over(report.account(), report.warnings)
    return edit.finish(day.name, hints)


def _take_transfers(
    edit: DayEdit, transfers: ImportFiles, profile: Profile, report: ImportReport
) -> None:
    """Pack new bags by importing the day's own flights once more, together with them."""
    day = edit.day
    lists = [Upload(f"{n}.csv", as_csv(day.tables[n]).encode()) for n in ("arrivals", "departures")]
    inputs = replace(transfers, tables=[*open_import_files(lists).tables, *transfers.tables])
    plain = replace(for_flights(profile), codeshares="keep", timezone="", times="", date=None)
    is_log = any(one.shape == "bag_log" for one in layouts_of(transfers, profile))
    invented = edit.labels.says(SYNTHETIC, "areas")
    setup = setup_of_day(day, "the day") if is_log and not invented else None
    packed = import_flights(inputs, plain, report=(its := ImportReport()), setup=setup)
    edit.tables |= {name: packed.tables[name] for name in ("containers", "bags", *LOG_TABLES)}
    if len(packed.tables["logged_areas"]) and invented:
        edit.clear("logged_areas")
        edit.tables["logged_bags"] = edit.tables["logged_bags"].assign(area="")
        cause = "its areas were not used, as the day's are made up; drop it with the flights"
        report.warn(transfers.tables[0].sheet.label, cause)
    report.doubts += [doubt for doubt in its.doubts if setup or not doubt.key.startswith("line")]
    report.coded += its.coded
    edit.replace("bags", REAL)
    edit.replace("containers", SYNTHETIC)
    set_unloading(edit, *map(edit.figure, UNLOADING))
    labels = {table.sheet.label for table in transfers.tables}
    entries = [e for e in packed.account.entries if e.source in labels and e.topic != "warning"]
    edit.take_over(Account(tuple(entries)), [])
    report.warnings += [warning for warning in packed.warnings if warning.file in labels]


def changed_day(
    sources: Sequence[Source], setup: Setup | None, profile: Profile, hints: Hints
) -> Day | None:
    """Return a whole day with a set-up or single tables, or None if that is not what is given."""
    if not (setup or len(sources) > 1) or not (found := day_among(sources, profile)):
        return None
    source, others = found
    day = read_day([source], PurePath(source.name).stem, Hints(hints.dates))
    day = with_setup(day, setup) if setup else day
    return with_tables(day, others, profile, hints) if others else day

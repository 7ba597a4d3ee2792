"""Tell which of a user's tables describe the airport, and make a set-up of them."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from tbp.data.files.read import Hints, parse_split, split_tables
from tbp.data.importers.import_files import ImportFiles, own_table
from tbp.data.importers.layout import TablePreview
from tbp.data.importers.layout_guess import decide_layout
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import AIRPORT_SHAPES
from tbp.data.rosters.reading import looks_like_roster, read_roster
from tbp.data.rosters.roster import Roster
from tbp.data.rosters.roster_words import PERSON_RATE
from tbp.data.setups.driver_sheets import holds_drivers, read_drivers
from tbp.data.setups.figure_sheets import holds_figures, with_figures, with_rows
from tbp.data.setups.keeping_learnt import keep_learnt
from tbp.data.setups.made_up import has_our_halls, labels_beside, was_made_up
from tbp.data.setups.places import EXACT, TERMINAL, kind_named
from tbp.data.setups.setup import Area, Setup
from tbp.data.setups.setup_checks import area_key, checked, unknown_areas
from tbp.data.setups.time_blocks import BELTS, DRIVES, TimeBlock, blocks_in, holds_times
from tbp.data.setups.time_sheets import TimesRead, read_times, without_missing_pairs
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.draft import Draft
from tbp.data.tables.figures import ASSUMED, DRIVERS, GIVEN, Figure
from tbp.data.tables.grid import plain_name
from tbp.data.tables.provenance import Labels
from tbp_core.day import TABLES, Entry, Problem

AREAS, TIMES, ROSTER, FIGURES = "areas", "times", "roster", "figures"
_HALLS = re.compile(r"(?:infeed)?(?:area|hall|halle)(?:s|n)?|infeeds?")
_NAME, *_OTHERS = TABLES[AREAS].columns
_AREA_TABLE = replace(
    TABLES[AREAS],
    columns=(
        replace(_NAME, loose=(*_NAME.loose, "name", "areas", "hall", "halls", "halle")),
        *(replace(column, optional=True) for column in _OTHERS),
    ),
)


@dataclass(frozen=True)
class AirportSheets:
    """These tables describe the airport, and `rest` has an import's other tables."""

    tables: list[tuple[TablePreview, str]]
    """Each has one of AIRPORT_SHAPES, or TIMES where it may hold drives, belts or both."""
    rest: ImportFiles
    labels: Labels
    """An `about` table that came with the files says what tbp made up."""

    def of(self, *kinds: str) -> list[TablePreview]:
        return [table for table, kind in self.tables if kind in kinds]

    @property
    def name_an_airport(self) -> bool:
        """Tell whether they name areas of their own, and not just the ones that tbp invents."""
        of_areas = (table for table, kind in self.tables if kind not in (FIGURES, DRIVERS))
        return not all(map(has_our_halls, of_areas))

    def basis(self, table: TablePreview, part: str) -> str:
        return ASSUMED if was_made_up(table, part, self.labels) else GIVEN


def airport_sheets(inputs: ImportFiles, profile: Profile, setup: Setup | None) -> AirportSheets:
    """Sort out the tables that describe the airport: by the profile, their names or their cells."""
    areas = setup.area_names if setup else []
    kinds = [(table, _kind_of(table, profile, areas)) for table in inputs.tables]
    # One sheet's headings may be the areas by which another is known.
    known = (table for table, kind in kinds if kind and kind != DRIVERS)
    more = [*areas, *(heading for table in known for heading in table.headings[1:])]
    if len(more) > len(areas):
        kinds = [(table, kind or _kind_of(table, profile, more)) for table, kind in kinds]
    rest = replace(inputs, tables=[table for table, kind in kinds if not kind])
    return AirportSheets([pair for pair in kinds if pair[1]], rest, labels_beside(inputs.tables))


def _kind_of(table: TablePreview, profile: Profile, areas: Sequence[str]) -> str:
    if shape := profile.choice_for(table.sheet.name, table.headings).shape:
        if shape in AIRPORT_SHAPES:
            return shape
        named = (one for one in profile.tables if one.shape == shape and (one.headings or one.name))
        if any(named):
            return ""
    if own := own_table(table):
        return {"staffing": ROSTER}.get(own, own) if own in (*AIRPORT_SHAPES, "staffing") else ""
    layout = decide_layout(table, profile)
    # A count of the rows may be headed 'No.', and a hall 'N', as flight numbers are.
    flights = [
        table.headings[at]
        for at in layout.columns_of("flight")
        if table.values[at].flights or len(plain_name(table.headings[at])) > 2
    ]
    is_whole = layout.shape not in ("", "unused") and not layout.missing()
    is_whole |= layout.shape == "bag_log"
    of_flights = layout.source.needed_headings or layout.columns_of("airline", "aircraft")
    if (
        is_whole
        or of_flights
        or plain_name(table.sheet.name) in ("about", "readingaccount", "guide")
    ):
        return ""
    if holds_drivers(table.sheet, areas):
        return DRIVERS
    if holds_figures(table.sheet) and not _has_a_matrix(table, areas):
        return FIGURES
    if looks_like_roster(table.sheet, areas):
        return ROSTER
    if _HALLS.fullmatch(plain_name(table.sheet.name)):
        return AREAS
    by_heading = bool(flights) and not any("flight" in role for role in layout.guessed)
    has_flights = by_heading or any(kind_named(heading) is None for heading in flights)
    return TIMES if not has_flights and holds_times(table.sheet, areas) else ""


def _has_a_matrix(table: TablePreview, areas: Sequence[str]) -> bool:
    blocks = blocks_in(table.sheet, areas)[0]
    return any(len(block.timed) > 1 for block in blocks) and holds_times(table.sheet, areas)


@dataclass(frozen=True)
class SheetsRead:
    """This is a set-up with what some sheets gave, and a list of the parts that they replaced."""

    setup: Setup
    parts: frozenset[str]
    roster: Roster | None
    """It has only the sheets' own shifts."""
    in_rates: bool
    """The sheets' staffing was in bags a minute, and not in people."""


def read_sheets_into(
    setup: Setup,
    sheets: AirportSheets,
    profile: Profile,
    hints: Hints,
    report: ImportReport,
    on: date | None = None,
) -> SheetsRead:
    """Replace the parts that the sheets give, or raise InputError. A set-up may start bare."""
    parts, is_open, before = set[str](), not setup.areas, setup
    for table in sheets.of(AREAS):
        setup, is_open = _with_areas(setup, table, hints, report), False
        parts.add(AREAS)
    for table in sheets.of(FIGURES):
        setup = with_figures(setup, table.sheet, report)
        parts.add(FIGURES)
    for kind, table, read in _times(sheets, setup, profile.answers, report):
        setup = _with_names(setup, read.areas, is_open, table, report)
        setup = _with_times(setup, kind, read, table, sheets, adding=kind in parts)
        setup = with_rows(setup, read.figures, table.sheet.label, report)
        parts |= {kind, FIGURES} if read.figures else {kind}
    if tables := sheets.of(DRIVERS):
        setup = _with_drivers(setup, tables, profile.answers, report)
    if tables or setup.drivers != before.drivers:
        parts.add(DRIVERS)
    setup, roster, in_rates = keep_learnt(before, setup, parts, report), None, False
    for table in sheets.of(ROSTER):
        rate, areas = setup.figure(PERSON_RATE).value, setup.area_names
        own = read_roster(
            table.sheet, report, rate=rate, answers=profile.answers, areas=areas,
            dates=profile.dates or hints.dates, year_of=on,
        )  # fmt: skip
        setup = _with_names(setup, own.areas, is_open, table, report)
        own = replace(own, basis=ASSUMED) if sheets.basis(table, "staffing") == ASSUMED else own
        roster = Roster((*roster.shifts, *own.shifts), own.basis) if roster else own
        names = set(map(plain_name, table.headings))
        in_rates |= "bagsperminute" in names and "people" not in names
        in_rates |= any(doubt.key == "staff" and doubt.answer == "rate" for doubt in report.doubts)
        parts.add(ROSTER)
    report.raise_errors()
    if not setup.areas:
        raise report.refuse(sheets.rest.label, "names no infeed area, and an airport needs one")
    if roster:
        roster = checked(replace(setup, roster=roster), sheets.rest.label).roster
        setup = replace(
            setup, roster=setup.roster.updated(roster) if setup.roster and roster else roster
        )
    return SheetsRead(checked(setup, sheets.rest.label), frozenset(parts), roster, in_rates)


def _with_drivers(
    setup: Setup, tables: list[TablePreview], answers: Mapping[str, str], report: ImportReport
) -> Setup:
    """Take the shifts of one sheet. Two may be two days' or two teams', so they are refused."""
    for table in tables[1:]:
        cause = f"has drivers, as {tables[0].sheet.label} has; put all their shifts in one table"
        report.errors.append(Problem(table.sheet.label, cause))
    return replace(setup, drivers=read_drivers(tables[0].sheet, answers, report))


def _with_areas(setup: Setup, table: TablePreview, hints: Hints, report: ImportReport) -> Setup:
    """Take a list of areas, and drop the times and shifts of those that are no longer in it."""
    draft = Draft(errors=report.errors, warnings=report.warnings, account=report.entries)
    hints = replace(hints, columns={AREAS: hints.columns.get(AREAS, {})})
    parse_split(
        draft, split_tables(draft, {AREAS: table.sheet.grid()}, {AREAS: _AREA_TABLE}, hints), hints
    )
    draft.require_rows(AREAS)
    report.raise_errors()
    rows = draft.tables[AREAS].to_numpy().tolist()
    areas = tuple(Area(row[0], *(None if n != n else n for n in row[1:])) for row in rows)
    keys = {area_key(area.name) for area in areas}
    drives, belts = (
        {pair: one for pair, one in times.items() if area_key(pair[1]) in keys}
        for times in (setup.drives, setup.belts)
    )
    shifts = tuple(
        s for s in (setup.roster.shifts if setup.roster else ()) if area_key(s.area) in keys
    )
    roster = replace(setup.roster, shifts=shifts) if setup.roster and shifts else None
    setup = setup.following({name: name for name in setup.area_names if area_key(name) in keys})
    return replace(setup, areas=areas, drives=drives, belts=belts, roster=roster)


def _with_names(
    setup: Setup, named: Sequence[str], is_open: bool, table: TablePreview, report: ImportReport
) -> Setup:
    """Check the areas that a sheet names. Where no list of areas was given, it may add its own."""
    known, label = setup.area_names, table.sheet.label
    keys = set(map(area_key, known))
    new = list({area_key(n): n for n in named if n and area_key(n) not in keys}.values())
    # An area that only some sheets have is likely a slip, if one of the others is missing here.
    lacks = keys - set(map(area_key, named))
    if new and known and (not is_open or lacks):
        report.errors += [Problem(label, cause) for cause in unknown_areas(new, setup)]
        return setup
    return replace(setup, areas=(*setup.areas, *map(Area, new)))


def _times(
    sheets: AirportSheets, setup: Setup, answers: Mapping[str, str], report: ImportReport
) -> list[tuple[str, TablePreview, TimesRead]]:
    """Read every block of times, and settle whether it is of drives or of belts."""
    blocks: list[tuple[str, TablePreview, TimeBlock]] = []
    areas = setup.area_names or [h for table in sheets.of(ROSTER) for h in table.headings[1:]]
    for table, kind in (pair for pair in sheets.tables if pair[1] in (TIMES, DRIVES, BELTS)):
        found, fates = blocks_in(table.sheet, areas)
        if not found:
            report.errors.append(Problem(table.sheet.label, "has no rows of times"))
        report.fates[table.sheet.label] += fates
        report.entries.append(Entry("read", table.sheet.label, "read as times", fates.total()))
        for block in found:
            alone = kind != TIMES and len(found) == 1
            blocks.append((kind if alone else block.says(table.sheet), table, block))
    read: list[tuple[str, TablePreview, TimesRead]] = []
    for number, (kind, table, block) in enumerate(blocks, 1):
        taken = {other for other, *_ in (*blocks, *read)}
        kind = kind or _ask_which(table, block, number, taken, answers, report)
        report.shapes[table.sheet.label] = kind
        report.note(table.sheet.label, f"it gives {kind.replace('_', ' ')}")
        read.append((kind, table, read_times(block, table.sheet, areas, answers, report)))
        areas = setup.area_names or [area for *_, one in read for area in one.areas]
    return read


def _ask_which(
    table: TablePreview,
    block: TimeBlock,
    number: int,
    taken: Collection[str],
    answers: Mapping[str, str],
    report: ImportReport,
) -> str:
    place = kind_named(next(filter(None, block.headings), ""))
    belts = place != EXACT and BELTS not in taken and (DRIVES in taken or place == TERMINAL)
    doubt = Doubt(
        key=f"times-{number}",
        source=table.sheet.label,
        question="It has times by area, but does not say of what.",
        options={"drives": "they are drives to the areas", "belts": "they are rides on the belts"},
        answer="belts" if belts else "drives",
    )
    return BELTS if report.ask(doubt, answers) == "belts" else DRIVES


def _with_times(
    setup: Setup,
    kind: str,
    read: TimesRead,
    table: TablePreview,
    sheets: AirportSheets,
    *,
    adding: bool,
) -> Setup:
    spelling = {area_key(name): name for name in setup.area_names}
    minutes = {
        (place, spelling.get(area_key(name), name)): time
        for (place, area), time in sorted(read.minutes.items(), key=lambda pair: bool(pair[0][1]))
        for name in ([area] if area else setup.area_names)
    }
    if own_table(table):
        minutes = without_missing_pairs(minutes, setup.area_names)
    basis = sheets.basis(table, kind.replace("_", " "))
    times = {pair: Figure(time, basis) for pair, time in minutes.items()}
    terminals = {**setup.terminals, **{name: tuple(its) for name, its in read.terminals.items()}}
    if kind == DRIVES:
        return replace(
            setup, drives={**setup.drives, **times} if adding else times, terminals=terminals
        )
    return replace(setup, belts={**setup.belts, **times} if adding else times, terminals=terminals)

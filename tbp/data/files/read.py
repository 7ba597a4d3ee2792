"""Read and check a day. The page, the command line and the API all come through here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from tbp.data.files.find import FoundTables, find_tables
from tbp.data.files.sources import Source, files_in, label_of, passed_over
from tbp.data.rosters.whole_day import DayStaffing
from tbp.data.tables.cells import clean_text
from tbp.data.tables.checks import check_rules
from tbp.data.tables.draft import Draft
from tbp.data.tables.grid import Grid, plain_name
from tbp.data.tables.kept_account import ACCOUNT_NAME, is_account, with_kept_account
from tbp.data.tables.leftovers import clear_leftovers
from tbp.data.tables.parsing import Texts, empty_table, parse_table, split_table
from tbp.data.tables.pasted import check_pasted
from tbp.data.tables.plausibility import check_plausibility
from tbp.data.tables.provenance import parts_in, real_and_made_up
from tbp.data.tables.reshape import reshaped
from tbp.data.tables.spelling import DATE_ORDERS, DateOrder
from tbp.data.tables.time_columns import TimeColumns
from tbp.data.tables.times import decide_time_reader
from tbp_core.day import TABLES, Account, Day, Entry, InputError, Problem, Table, quoted

_FLIGHTS = ("arrivals", "departures")


@dataclass(frozen=True)
class Hints:
    """Hints are the user's word on what the files leave open."""

    dates: DateOrder | None = None
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """It maps a table, and then a heading in its file, to the column that it is."""

    def __post_init__(self) -> None:
        if self.dates not in (None, *DATE_ORDERS):
            raise ValueError(f"dates must be one of {', '.join(DATE_ORDERS)}")


def read_day(sources: Sequence[Source], name: str, hints: Hints | None = None) -> Day:
    """Read and check a day from files, or raise InputError with all its problems."""
    return build_day(name, find_day(sources), hints)


def find_day(sources: Sequence[Source]) -> FoundTables:
    """Find a day's tables in files, refusing files that hold none of them."""
    found = find_tables(files_in(sources), label_of(sources))
    found.account += passed_over(sources)
    if not found.grids.keys() - {ACCOUNT_NAME} and not found.errors:
        needed = ", ".join(table.name for table in TABLES.values() if not table.optional)
        cause = f"holds no file or sheet named as one of a day's tables ({needed})"
        raise InputError([Problem(label_of(sources), cause), *found.warnings])
    return found


def build_day(name: str, found: FoundTables, hints: Hints | None = None) -> Day:
    """Parse and check the grids of a day, in the same way whatever made them."""
    errors = [problem for problem in found.errors if not is_account(problem.file)]
    hints = hints or Hints()
    generated = not found.account and all(grid and grid.made_here for grid in found.grids.values())
    draft = Draft(errors=list(errors), warnings=list(found.warnings), account=list(found.account))
    staffing = _own_staffing(found.grids, hints)
    in_people: dict[str, None] = {"staffing": None} if staffing and staffing.is_in_people else {}
    split = split_tables(draft, found.grids | in_people, TABLES, hints)
    if not errors:
        clear_leftovers(split, draft)
    parse_split(draft, split, hints)
    if staffing and in_people:
        staffing.add_shifts(draft, hints.dates)
    check_rules(draft)
    draft.raise_errors()
    if staffing:
        staffing.check(draft)
    if not generated:
        about = {key: value for _, key, value in draft.rows("about", "key", "value")}
        check_plausibility(draft, parts_in(about.get("synthetic", "")))
    tables = {
        name: draft.tables[name].reset_index(drop=True) if draft.has(name) else empty_table(table)
        for name, table in TABLES.items()
    }
    day = Day(name, tables, tuple(draft.warnings))
    account = Account() if generated else _account_of(day, draft)
    if ACCOUNT_NAME in found.grids or len(errors) < len(found.errors):
        account = with_kept_account(account, found.grids.get(ACCOUNT_NAME), day.digest)
    return replace(day, account=staffing.accounted(account) if staffing else account)


def _own_staffing(grids: Mapping[str, Grid | None], hints: Hints) -> DayStaffing | None:
    """Look at a user's staffing as a roster, unless they have said what its columns are."""
    if not (grid := grids.get("staffing")) or grid.made_here or hints.columns.get("staffing"):
        return None
    areas = split_tables(Draft(), grids, {"areas": TABLES["areas"]}, hints).get("areas")
    names = map(clean_text, areas.columns.get("area", []) if areas else [])
    return DayStaffing(grid, list(filter(None, names)))


def _account_of(day: Day, draft: Draft) -> Account:
    entries = list(draft.account)
    if not any(entry.topic in ("real", "made up") for entry in entries):
        entries += real_and_made_up(day)
    for warning in day.warnings:
        text = str(warning).removeprefix(warning.file).lstrip(",: ")
        entries.append(Entry("warning", warning.file, text))
    return Account(tuple(entries))


def parse_tables(grids: dict[str, Grid | None], names: Sequence[str], hints: Hints) -> Draft:
    """Parse some of a day's tables cell by cell, without the checks between tables."""
    hints = replace(hints, columns={n: its for n, its in hints.columns.items() if n in names})
    draft = Draft()
    split = split_tables(draft, grids, {name: TABLES[name] for name in names}, hints)
    parse_split(draft, split, hints)
    return draft


def split_tables(
    draft: Draft, grids: Mapping[str, Grid | None], tables: Mapping[str, Table], hints: Hints
) -> dict[str, Texts]:
    """Split each grid into its declared columns, still as text."""
    for name, columns in hints.columns.items():
        declared = [column.name for column in tables[name].columns] if name in tables else []
        for column in set(columns.values()) - set(declared):
            cause = f"has no column {quoted(column)} to map a heading to"
            draft.errors.append(Problem(name, cause))
    split: dict[str, Texts] = {}
    for name, table in tables.items():
        grid = grids.get(name)
        draft.files[name] = grid.file if grid else f"{name}.csv"
        if grid:
            if grid.made_here:
                draft.made_here.add(name)
            renamed = {plain_name(old): new for old, new in hints.columns.get(name, {}).items()}
            grid = reshaped(replace(grid, renamed=renamed), table, split.get("areas"))
            split[name] = split_table(grid, table, draft.errors, draft.warnings)
            if name in TABLES and not grid.made_here:
                split[name] = check_pasted(split[name], draft)
        elif name not in grids and not table.optional:
            draft.error(name, None, None, "the table is missing")
    return split


def parse_split(draft: Draft, split: Mapping[str, Texts], hints: Hints) -> None:
    """Parse the split tables into the draft, flights first, as they date the others' times."""
    order = sorted(split, key=lambda name: (*_FLIGHTS, name).index(name))
    time_columns = {name: TimeColumns.of(split[name], draft.errors) for name in order}
    times: dict[str, Problem] = {}
    for columns in time_columns.values():
        times |= {text: cell for text, cell in columns.times().items() if text not in times}
    headings = [texts.header.headings[at] for texts in split.values() for at in texts.roles]
    reader = decide_time_reader(times, headings, hints.dates, draft.errors, draft.warnings)
    undated = any(columns.clocks for columns in time_columns.values())
    middles = (columns.middle_date(reader) for columns in time_columns.values())
    day = next(filter(None, middles), None) if undated else None
    for name in order:
        if time_columns[name].clocks:
            flights = {table: draft.tables[table] for table in _FLIGHTS if draft.has(table)}
            time_columns[name].add_dates(reader, day, flights, draft.errors)
        if (frame := parse_table(split[name], reader, draft.errors)) is not None:
            draft.tables[name] = frame
    draft.time_reader = reader
    for name, texts in split.items():
        if name not in draft.made_here:
            draft.account += texts.account()
    draft.account += [Entry("note", "", note) for note in reader.notes]

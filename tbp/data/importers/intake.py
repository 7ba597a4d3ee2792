"""Sort a user's files: tables of flights or transfers, a day's own tables, and what is neither."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from io import BufferedIOBase
from typing import cast

from tbp.data.files.find import table_named
from tbp.data.files.formulas import with_cells_checked
from tbp.data.files.sheets import sheets_in
from tbp.data.files.sources import Source, files_in, label_of, passed_over
from tbp.data.importers.layout import Layout, Table, lay_out, top_of, with_guessed_shape
from tbp.data.importers.ledger import Ledger
from tbp.data.importers.profile import Profile, TableChoice
from tbp.data.importers.roles import FIELDS, SIDE_OF_LIST, role_of
from tbp.data.importers.vocabulary import count_known
from tbp.data.tables.grid import Grid, column_counter, plain_name
from tbp_core.day.account import Entry
from tbp_core.day.problems import InputError, Problem, quoted, suggestion
from tbp_core.day.schema import TABLES

MOST_TABLES = 2_000
_NOT_TAKEN_OVER = ("arrivals", "departures", "about")


@dataclass(frozen=True)
class Intake:
    """Nothing in it depends on the user's choices, so a page reads it once."""

    label: str
    tables: list[Table]
    unused: list[Entry] = field(default_factory=list)


@dataclass(frozen=True)
class Sorted:
    flights: list[Layout]
    connections: list[Layout]
    own: dict[str, Grid | None]
    """Tables of a day, by name."""


def take_in(sources: Sequence[Source]) -> Intake:
    tables, unused, errors = list[Table](), passed_over(sources), list[Problem]()
    seen: dict[bytes, str] = {}
    files = files_in(sources)
    sizes = [file.size for file in files]
    for at, file in enumerate(files):
        try:
            if sizes.count(file.size) > 1:
                with file.open() as stream:
                    mark = hashlib.file_digest(cast(BufferedIOBase, stream), "sha256").digest()
                if mark in seen:
                    unused.append(Entry("unused", file.name, f"it is a copy of {seen[mark]}"))
                    continue
                seen[mark] = file.name
            if file.name in (other.name for other in files[:at]):
                file = replace(file, name=f"{at + 1}/{file.name}")  # the account goes by names
            own = _own_name(file.stem)
            sheets = sheets_in(file, column_counter(TABLES[own]) if own else count_known)
            tables += map(top_of, sheets)
        except InputError as error:
            if file.kind == "json" and error.problems[0].cause.startswith("holds no"):
                unused.append(Entry("unused", file.name, f"it {error.problems[0].cause}"))
            else:
                errors += error.problems
        if len(tables) > MOST_TABLES:
            errors.append(Problem(label_of(sources), f"holds over {MOST_TABLES:,} tables"))
            break
    if errors:
        raise InputError(errors)
    return Intake(label_of(sources), tables, unused)


def own_table(table: Table) -> str | None:
    """The name of the day's table that it is called after, if any."""
    return _own_name(table.sheet.name, table.sheet.file.stem)


def _own_name(*names: str) -> str | None:
    named = next(filter(None, map(table_named, names)), None)
    return named.name if named and named.name not in _NOT_TAKEN_OVER else None


def layouts_of(intake: Intake, profile: Profile) -> list[Layout]:
    """Of the tables that are not a day's own. Two lists that do not say go by their order."""
    layouts = [lay_out(table, profile) for table in intake.tables]
    layouts = [
        one for one in layouts if one.shape == "connections" or one.told or not own_table(one.table)
    ]
    lacking = [side for side in SIDE_OF_LIST if not any(_gives(one, side) for one in layouts)]
    open_ = [at for at, one in enumerate(layouts) if not one.shape]
    if len(open_) == len(lacking):
        for at, shape in zip(open_, lacking, strict=True):
            layouts[at] = with_guessed_shape(layouts[at], shape)
    return layouts


def sort_tables(intake: Intake, profile: Profile, ledger: Ledger) -> Sorted:
    """Raises InputError if flights of either side are not to be had."""
    ledger.entries += intake.unused
    layouts, own = layouts_of(intake, profile), dict[str, Grid | None]()
    for table in intake.tables:
        if all(table is not one.table for one in layouts) and (name := own_table(table)):
            if other := own.get(name):
                cause = f"{other.file} is the table {name} too; keep one of them"
                ledger.errors.append(Problem(table.sheet.label, cause))
            own[name] = with_cells_checked(table.sheet.grid(), TABLES[name])
    _require_headings(intake, profile, ledger)
    whole = [one for one in layouts if one.shape not in ("", "unused") and not one.missing()]
    lacking = [side for side in SIDE_OF_LIST if not any(_gives(one, side) for one in whole)]
    for layout in layouts:
        if all(layout is not one for one in whole):
            _leave_out(layout, bool(lacking), ledger)
        elif "shape" in layout.guessed:
            cause = f"does not say which way its flights go, and was taken as the {layout.shape}"
            ledger.warn(layout.label, cause)
    if lacking and not ledger.errors:
        cause = f"holds no list of {' or of '.join(lacking)}: a table with flights and their times"
        for entry in intake.unused:
            ledger.warn(entry.source, f"was not used: {entry.text}")
        raise ledger.refuse(intake.label, cause)
    ledger.raise_errors()
    connections = [one for one in whole if one.shape == "connections"]
    return Sorted([one for one in whole if one.shape != "connections"], connections, own)


def with_mapped(profile: Profile, columns: Mapping[str, Mapping[str, str]]) -> Profile:
    """Headings named as columns of a day's arrivals or departures, as --map does."""
    roles, problems = dict[str, str](), []
    for table, side in SIDE_OF_LIST.items():
        for heading, column in columns.get(table, {}).items():
            name = "actual" if column in ("on_block", "off_block") else column
            if name not in FIELDS:
                cause = f"has no column {quoted(column)} to map a heading to"
                problems.append(Problem(table, cause))
            shared = all(columns.get(other, {}).get(heading) for other in SIDE_OF_LIST)
            own = name not in ("origin", "destination", "direction")
            roles[role_of(side if own and not shared else None, name)] = heading
    for heading, column in columns.get("connections", {}).items():
        roles[f"{column}_flight" if column in ("arrival", "departure") else column] = heading
    if problems:
        raise InputError(problems)
    mapped = [TableChoice(columns=roles)] if roles else []
    return replace(profile, tables=(*profile.tables, *mapped))


def _gives(layout: Layout, side: str) -> bool:
    """One sheet may hold both lists, the second under its own title or headings."""
    both = layout.shape in SIDE_OF_LIST and layout.table.has_both_lists
    return both or layout.shape in (side, "movements", "legs", "turns")


def _leave_out(layout: Layout, needed: bool, ledger: Ledger) -> None:
    """A table that should be of use, but is not, is an error. Any other is only accounted for."""
    table, told = layout.table, layout.told
    if layout.shape == "unused":
        why = "the profile says so" if told else "no flights or transfers were recognised in it"
        ledger.entries.append(Entry("unused", layout.label, why if table.top else "it has no rows"))
        hint = suggestion(table.sheet.name, set(TABLES) - {"about"})
        is_ours = plain_name(table.sheet.name) in ("about", "readingaccount")
        if table.top and not (told or is_ours):
            ledger.warn(layout.label, f"was not used, as {why}{hint}")
        return
    cause = "does not say whether its flights arrive or depart; name it arrivals or departures"
    problems = layout.missing() or [Problem(layout.label, cause)]
    problems = problems if table.top else [Problem(layout.label, "has no rows of flights")]
    if needed or told or table_named(table.sheet.name):
        ledger.errors += problems
    else:
        ledger.entries.append(Entry("unused", layout.label, problems[0].cause))
        ledger.warn(layout.label, f"was not used: {problems[0].cause}")


def _require_headings(intake: Intake, profile: Profile, ledger: Ledger) -> None:
    """The user's word must not go unheard because of a slip of the pen."""
    headings = {plain_name(h): h for table in intake.tables for h in table.headings}
    for choice in profile.tables:
        for heading in () if choice.headings else filter(None, choice.columns.values()):
            if plain_name(heading) not in headings:
                cause = f"has no heading {quoted(heading)}{suggestion(heading, headings.values())}"
                ledger.errors.append(Problem(intake.label, cause))
    saved = Profile(tables=tuple(choice for choice in profile.tables if choice.headings))
    fits = (saved.choice_for(table.sheet.name, table.headings) for table in intake.tables)
    if saved.tables and not any(choice.headings for choice in fits):
        cause = "has no table with the headings that the profile was made for"
        ledger.errors.append(Problem(intake.label, cause))

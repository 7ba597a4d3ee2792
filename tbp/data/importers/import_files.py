"""Sort a user's files: tables of flights or transfers, a day's own tables, and what is neither."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from io import BufferedIOBase
from pathlib import Path
from typing import cast

from tbp.data.files.find import table_named
from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.sheets import sheets_in
from tbp.data.files.sources import Source, files_in, label_of, passed_over
from tbp.data.importers.coded_columns import coded_columns
from tbp.data.importers.layout import Layout, TablePreview, preview_of
from tbp.data.importers.layout_guess import decide_layout, with_both_sides, with_lists_of_bags
from tbp.data.importers.profile import Profile, TableChoice
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import FIELDS, OF_TRANSFERS, SIDE_OF_LIST, role_of
from tbp.data.importers.vocabulary import count_known
from tbp.data.tables.grid import Grid, column_counter, plain_name
from tbp_core.day import TABLES, Entry, InputError, Problem, quoted, suggestion

MOST_TABLES = 2_000
_WHY_NEEDED = {
    "arrivals": ("They bring the transfer bags, and so set when the work comes", "STA"),
    "departures": ("They set when each transfer bag is due, and so whether it is missed", "STD"),
}
_NOT_TAKEN_OVER = ("arrivals", "departures", "about")


@dataclass(frozen=True)
class ImportFiles:
    """These are an import's files and the tops of their tables, which no choice changes."""

    label: str
    tables: list[TablePreview]
    unused: list[Entry]


def open_import_files(sources: Sequence[Source]) -> ImportFiles:
    """Open the files of an import and read the top of each table, passing over copies."""
    tables, unused, errors = list[TablePreview](), passed_over(sources), list[Problem]()
    seen: dict[bytes, str] = {}
    files = files_in([*sources, *_labels_beside(sources)])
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
            tables += map(preview_of, sheets)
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
    return ImportFiles(label_of(sources), tables, unused)


def _labels_beside(sources: Sequence[Source]) -> list[Path]:
    """Find the `about` table of a written day, of which only single tables are given."""
    given = [source for source in sources if isinstance(source, Path)]
    beside = (path.with_name("about.csv") for path in given if table_named(path.stem))
    return [path for path in dict.fromkeys(beside) if path.is_file() and path not in given]


def own_table(table: TablePreview) -> str | None:
    """Return the name of the day's table that this one is called after, if any."""
    return _own_name(table.sheet.name, table.sheet.file.stem)


def _own_name(*names: str) -> str | None:
    named = next(filter(None, map(table_named, names)), None)
    return named.name if named and named.name not in _NOT_TAKEN_OVER else None


def layouts_of(inputs: ImportFiles, profile: Profile) -> list[Layout]:
    """Lay out the tables that are not a day's own. Two lists that name no side go by order."""
    layouts = [decide_layout(table, profile) for table in inputs.tables]
    layouts = [
        one
        for one in layouts
        if one.shape in OF_TRANSFERS or one.shape_from_profile or not own_table(one.table)
    ]
    if lacking_sides(
        [one for one in layouts if one.shape != "movements" or "direction" in one.columns]
    ):
        alone = sum(not one.shape for one in layouts) < 2
        layouts = [with_both_sides(one, profile, alone=alone) for one in layouts]
    lacking = lacking_sides(layouts)
    open_ = [at for at, one in enumerate(layouts) if not one.shape]
    if len(open_) == len(lacking):
        for at, shape in zip(open_, lacking, strict=True):
            layouts[at] = decide_layout(layouts[at].table, profile, shape)
    return with_lists_of_bags(layouts, profile)


def sort_tables(
    inputs: ImportFiles, profile: Profile, report: ImportReport
) -> tuple[list[Layout], list[Layout], dict[str, Grid | None]]:
    """Return the tables of flights, of transfers, and a day's own. Each side needs its flights."""
    report.entries += inputs.unused
    layouts, own = layouts_of(inputs, profile), dict[str, Grid | None]()
    for table in inputs.tables:
        if all(table is not one.table for one in layouts) and (name := own_table(table)):
            if other := own.get(name):
                cause = f"{other.file} is the table {name} too; keep one of them"
                report.errors.append(Problem(table.sheet.label, cause))
            own[name] = with_cells_checked(table.sheet.grid(), TABLES[name])
    _require_headings(inputs, profile, report)
    whole = [one for one in layouts if one.shape not in ("", "unused") and not one.missing()]
    lacking = lacking_sides(whole)
    report.coded += [column for layout in layouts for column in coded_columns(layout, profile)]
    for layout in whole:
        for doubt in layout.doubts:
            report.ask(doubt, profile.answers)
    for layout in layouts:
        if all(layout is not one for one in whole):
            _leave_out(layout, bool(lacking), report)
        elif "shape" in layout.guessed:
            cause = f"does not say which way its flights go, and was taken as the {layout.shape}"
            report.warn(layout.label, cause)
    if lacking:
        empty = [one for one in whole if not one.table.top and one.shape not in OF_TRANSFERS]
        report.errors += [Problem(one.label, "has no rows of flights") for one in empty]
    if lacking and not report.errors:
        cause = _what_to_add(lacking, whole)
        for entry in inputs.unused:
            report.warn(entry.source, f"was not used: {entry.text}")
        raise report.refuse(inputs.label, cause)
    report.raise_errors()
    connections = [one for one in whole if one.shape in OF_TRANSFERS]
    return [one for one in whole if one.shape not in OF_TRANSFERS], connections, own


def with_mapped_columns(profile: Profile, columns: Mapping[str, Mapping[str, str]]) -> Profile:
    """Add to a profile the headings that --map names as columns of arrivals or departures."""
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


def lacking_sides(layouts: Sequence[Layout]) -> list[str]:
    """List those of "arrivals" and "departures" that no table has."""
    return [side for side in SIDE_OF_LIST if not any(_has_side(one, side) for one in layouts)]


def _what_to_add(lacking: list[str], whole: Sequence[Layout]) -> str:
    """Say why a side's flights are needed, and how to give them."""
    cause = f"holds no list of {' or of '.join(lacking)}: a table with flights and their times"
    if len(lacking) > 1:
        return f"{cause}. If it has one, say which on the Data page, or in a profile (--profile)"
    why, time = _WHY_NEEDED[lacking[0]]
    cause += f". {why}. Add a file called {lacking[0]}.csv with the columns flight and {time}"
    hints = (one.hint("direction") for one in whole if one.shape in SIDE_OF_LIST)
    hint = next(filter(None, hints), "")
    return cause + (f". If the list has both, a column must say which{hint}" if hint else "")


def _has_side(layout: Layout, side: str) -> bool:
    """Say whether a table has a side's flights. A sheet may have both lists, one after another."""
    both = layout.shape in SIDE_OF_LIST and layout.table.has_both_lists
    return both or layout.shape in (side, "movements", "legs", "turns")


def _leave_out(layout: Layout, needed: bool, report: ImportReport) -> None:
    """Report a table that should be of use but is not, and only account for any other."""
    table, given = layout.table, layout.shape_from_profile
    is_ours = plain_name(table.sheet.name) in ("about", "readingaccount")
    if layout.shape == "unused" or is_ours:
        why = "the profile says so" if given else "no flights or transfers were recognised in it"
        report.entries.append(Entry("unused", layout.label, why if table.top else "it has no rows"))
        hint = suggestion(table.sheet.name, set(TABLES) - {"about"})
        if table.top and not (given or is_ours):
            report.warn(layout.label, f"was not used, as {why}{hint}")
        return
    cause = "does not say whether its flights arrive or depart; name it arrivals or departures"
    if hint := layout.hint("direction"):
        cause += f". If it has both, a column must say which{hint}"
    problems = layout.missing() or [Problem(layout.label, cause)]
    problems = problems if table.top else [Problem(layout.label, "has no rows of flights")]
    if needed or given or layout.shape == "bag_log" or table_named(table.sheet.name):
        report.errors += problems
    else:
        report.entries.append(Entry("unused", layout.label, problems[0].cause))
        report.warn(layout.label, f"was not used: {problems[0].cause}")


def _require_headings(inputs: ImportFiles, profile: Profile, report: ImportReport) -> None:
    """Report a profile's headings that no table has, so that a slip does not silence it."""
    headings = {plain_name(h): h for table in inputs.tables for h in table.headings}
    for choice in profile.tables:
        for heading in () if choice.headings else filter(None, choice.columns.values()):
            if plain_name(heading) not in headings:
                cause = f"has no heading {quoted(heading)}{suggestion(heading, headings.values())}"
                report.errors.append(Problem(inputs.label, cause))
    saved = Profile(tables=tuple(choice for choice in profile.tables if choice.headings))
    fits = (saved.choice_for(table.sheet.name, table.headings) for table in inputs.tables)
    if saved.tables and not any(choice.headings for choice in fits):
        cause = "has no table with the headings that the profile was made for"
        report.errors.append(Problem(inputs.label, cause))

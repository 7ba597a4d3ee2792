"""Read a sheet of drivers by shift. It is laid out like a roster that has no areas."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from tbp.data.files.sheets import Sheet
from tbp.data.importers.report import ImportReport
from tbp.data.rosters.reading import cleaned, rows_of_the_absent, warn_of_repeats
from tbp.data.rosters.roster import DAY_MINUTES
from tbp.data.rosters.roster_cells import is_clock
from tbp.data.rosters.roster_layout import RosterLayout, find_layout
from tbp.data.rosters.roster_rows import RosterRows, Slot
from tbp.data.rosters.roster_words import PEOPLE, RATE, area_key, role_of, speaks_of_other_tables
from tbp.data.setups.drivers import count_of_drivers, drivers_as_text
from tbp.data.tables.figures import DRIVERS
from tbp.data.tables.grid import HEADER_SEARCH_ROWS
from tbp.data.tables.parsing import rows_account
from tbp_core.day import TABLES, Entry, Problem, quoted

_DRIVERS = re.compile(
    r"(?<![a-z])(?:drivers?|\w*fahrer(?:innen)?|conducteurs?|chauffeurs?|conductores|autisti)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_TIME_ROLES = {"time", "start", "end"}
_TABLE = replace(TABLES["staffing"], name="shifts of drivers")
_HOW = "give it the columns 'from', 'to' and 'drivers', with a row a shift"


def holds_drivers(sheet: Sheet, areas: Sequence[str]) -> bool:
    """Tell by its headings, or else by its name or title, whether a sheet has drivers' shifts."""
    titles, keys = [sheet.name], set(map(area_key, areas))
    rows = cleaned(list(islice(sheet.rows(), HEADER_SEARCH_ROWS)))
    for at, row in enumerate(rows):
        roles = set(map(role_of, row))
        if sum(map(bool, row)) < 2 or not (roles & _TIME_ROLES or any(map(is_clock, row))):
            titles += row
            continue
        if speaks_of_other_tables(row) or keys & set(map(area_key, row)):
            return False
        if any(map(_DRIVERS.search, row)):
            return not {role_of(c) for c in row if not _DRIVERS.search(c)} & {PEOPLE, RATE}
        labels = [next(filter(None, below)) for below in rows[at + 1 :] if any(below)]
        if any(map(is_clock, row)) and labels and all(map(_DRIVERS.search, labels)):
            return True
        # Beside people in halls, a title such as 'Staff and drivers' is a roster's.
        named = [text for text in titles if _DRIVERS.search(text) and role_of(text) != PEOPLE]
        return bool(named) and not roles & {"area", RATE}
    return False


def read_drivers(sheet: Sheet, answers: Mapping[str, str], report: ImportReport) -> str:
    """Return a sheet's shifts as a set-up holds them. What is wrong goes into the report."""
    grid, file = sheet.grid(), sheet.label
    rows = cleaned(grid.rows)
    layout = _layout(rows)
    if layout.lacking:
        cause = f"cannot be read as shifts of drivers; {_HOW}"
        report.errors.append(Problem(file, cause, layout.top + 1 or None))
        return ""
    found = RosterRows(file, layout, {DRIVERS})
    found.read(rows)
    report.entries += rows_account(grid, _TABLE, max(layout.top, 0), found.fates)
    report.entries += [Entry("note", file, note) for note in found.notes]
    away = rows_of_the_absent(found, rows, answers, report)
    errors, shifts = [*found.errors, *_other_days(found.slots, file)], []
    for slot in (slot for slot in found.slots if slot.row not in away):
        try:
            shifts.append((slot.start, slot.end or DAY_MINUTES, count_of_drivers(slot.number)))
        except ValueError as error:
            errors.append(Problem(file, str(error), slot.row))
    warn_of_repeats(found, rows, report)
    if day := next((slot.day for slot in found.slots), ""):
        report.warn(file, f"its shifts of {quoted(day)} are taken for every day")
    try:
        if not errors:
            return drivers_as_text(shifts or [(0, 0, 0)])
    except ValueError as error:
        errors.append(Problem(file, str(error)))
    report.errors += sorted(dict.fromkeys(errors), key=lambda problem: problem.row or 0)
    return ""


def _layout(rows: list[list[str]]) -> RosterLayout:
    """Lay the sheet out as the roster of one area, whose people are the drivers."""
    as_people = [
        [PEOPLE if _DRIVERS.search(c) and not c[0].isdigit() else c for c in row]
        if sum(map(bool, row)) > 1
        else row
        for row in rows
    ]
    layout = find_layout(as_people, DRIVERS, [DRIVERS])
    if layout.top >= 0:
        layout.headings[: len(rows[layout.top])] = rows[layout.top]
    layout.given["area"] = DRIVERS
    return layout


def _other_days(slots: list[Slot], file: str) -> list[Problem]:
    """Refuse a sheet of several days, whose shifts would otherwise add up."""
    other = next((slot for slot in slots if slot.day != slots[0].day), None)
    if other is None:
        return []
    days = " and ".join(quoted(slot.day) if slot.day else "every day" for slot in (slots[0], other))
    cause = f"has shifts for {days}, but the drivers' are the same every day; keep one day's"
    return [Problem(file, cause, other.row)]

"""Read a roster from a sheet, as a list of shifts or as a grid, in people or as a rate."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice

from tbp.data.files.lost_cells import DAMAGED
from tbp.data.files.sheets import Sheet
from tbp.data.importers.report import ImportReport
from tbp.data.rosters.roster import DAY_MINUTES, MOST_PEOPLE, Roster, RosterShift
from tbp.data.rosters.roster_cells import is_closed, is_number, nearest_year, spans_in, with_year
from tbp.data.rosters.roster_layout import NUMBER, SAMPLE_ROWS, RosterLayout, find_layout
from tbp.data.rosters.roster_numbers import Numbers
from tbp.data.rosters.roster_rows import RosterRows, Slot
from tbp.data.rosters.roster_words import (
    PEOPLE,
    PROPOSED,
    RATE,
    area_key,
    role_of,
    speaks_of_other_tables,
    speaks_of_rosters,
    without_kind,
)
from tbp.data.rosters.weekdays import On, days_named
from tbp.data.tables.cells import clean_text
from tbp.data.tables.date_rules import decide_date_order
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.figures import ASSUMED, GIVEN
from tbp.data.tables.grid import Grid
from tbp.data.tables.parsing import rows_account
from tbp.data.tables.spelling import DateOrder, time_or_none
from tbp_core.day import TABLES, Entry, InputError, Problem, counted, listed, quoted, suggestion

_ROSTER = replace(TABLES["staffing"], name="a roster")
_FLIGHT_OR_TAG = re.compile(r"(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z]) ?\d{2,4}[A-Z]?|\d{10}")
_ABSENT = re.compile(
    r"sick|ill|holiday|vacation|(?:on )?leave|absent|krank|urlaub|malade|congé", re.I
)
_ROLE_NAMES = {"time": "the time", "name": "a person", RATE: "the rate", NUMBER: "the number"}


def looks_like_roster(sheet: Sheet, areas: Sequence[str] = ()) -> bool:
    """Tell from its top whether a sheet is a roster. `areas` are the airport's, if known."""
    try:
        rows = cleaned(list(islice(sheet.rows(), SAMPLE_ROWS)))
    except InputError:
        return False
    layout = find_layout(rows, sheet.name, areas)
    if layout.lacking:  # one with several columns of people is a roster, and its reader says why
        counts = sum(role_of(text) == PEOPLE for text in layout.headings)
        is_placed = layout.columns.keys() >= {"area", "time"}
        return counts > 1 and is_placed and not speaks_of_other_tables(layout.headings)
    keys, columns = set(map(area_key, areas)), layout.columns
    found = RosterRows(sheet.label, layout, keys)
    found.read(rows)
    readable = [slot for slot in found.slots if is_number(slot.number)]
    if len(readable) <= len(found.errors) + len(found.slots) - len(readable):
        return False
    headings = [text for text in layout.headings if area_key(text) not in keys]
    if speaks_of_other_tables(t for t in headings if role_of(t) not in (PEOPLE, "area")):
        return False
    titles = [*layout.title, sheet.name]
    if columns.keys() & {PEOPLE, RATE} or speaks_of_rosters(titles):
        return True
    if speaks_of_other_tables(titles) or _has_flights(rows, layout):
        return False
    named = {area_key(slot.area) for slot in found.slots}
    if "name" in columns:
        return bool(named & keys) or role_of(layout.headings[columns.get("area", 0)]) == "area"
    has_ends = "end" in columns or "time" not in columns
    times = [row[columns["time"]] for row in rows if columns.get("time", len(row)) < len(row)]
    is_whole = layout.across or has_ends or any(spans_in(time)[0] for time in times)
    # Bare numbers along an edge could be stands as well as hours.
    is_timed = any(
        re.search(r"\d[:h]|[ap]m\b", text, re.I) or role_of(text) in ("time", "start")
        for text in (*layout.headings, *times)
    )
    return bool(is_whole and is_timed and (named & keys or not keys))


def _has_flights(rows: list[list[str]], layout: RosterLayout) -> bool:
    body = rows[layout.top + 1 :]
    return any(
        2 * sum(bool(_FLIGHT_OR_TAG.fullmatch(cell)) for cell in set(cells)) > max(len(body), 4)
        for cells in (["".join(r[at : at + 1]) for r in body] for at in range(len(layout.headings)))
    )


def cleaned(rows: list[list[str]]) -> list[list[str]]:
    """Return rows with each cell cleaned, and its spaces of any kind made one."""
    return [[" ".join(clean_text(cell).split()) for cell in row] for row in rows]


def read_roster(
    sheet: Sheet,
    report: ImportReport,
    *,
    rate: float,
    answers: Mapping[str, str],
    areas: Sequence[str] = (),
    dates: DateOrder | None = None,
    year_of: date | None = None,
) -> Roster:
    """Read a sheet as a roster and account for it in the report, or raise InputError.

    Args:
        sheet: The roster, in any of the forms of docs/staffing.md.
        report: It gets the account, the warnings and the doubts.
        rate: The bags a minute of one person, by which a rate becomes people.
        answers: The user's answers to doubts. Ours has the key `staff`.
        areas: The airport's areas. If there are any, the roster may name no other.
        dates: Whether the day or the month is first, where the dates leave it open.
        year_of: A date near the roster's, for dates that have no year or could be two.
    """
    reading = RosterReading(sheet.grid(), (sheet.name, sheet.file.stem), report, areas)
    return reading.roster(rate, answers, dates, year_of)


@dataclass
class RosterReading:
    """A reading turns one grid into a roster. `names` are those of its sheet and its file."""

    grid: Grid
    names: tuple[str, str]
    report: ImportReport
    areas: Sequence[str]

    def __post_init__(self) -> None:
        self.file, self.rows = self.grid.file, cleaned(self.grid.rows)
        self.layout = find_layout(self.rows, self.names[0], self.areas)
        self.errors: list[Problem] = []
        self.found = RosterRows(self.file, self.layout, set(map(area_key, self.areas)))
        if not self.layout.lacking:
            self.found.read(self.rows)
        self.numbers = Numbers(self.grid, self.rows, self.layout, self.found.slots, self.names)

    def roster(
        self, rate: float, answers: Mapping[str, str], dates: DateOrder | None, near: date | None
    ) -> Roster:
        if self.layout.lacking:
            cause = f"cannot be read as a roster: {self.layout.lacking}"
            raise InputError([Problem(self.file, cause, self.layout.top + 1 or None)])
        slots, self.errors = self.found.slots, list(self.found.errors)
        self.report.entries += self._account()
        areas, days = self._areas(slots), self._days(slots, dates, near)
        people = self.numbers.people(rate, self.report, answers, self.errors)
        away, shifts = rows_of_the_absent(self.found, self.rows, answers, self.report), []
        for slot, number in zip(slots, people, strict=True):
            count = 0 if slot.row in away else number
            if count > MOST_PEOPLE:
                self._fault(slot, f"{quoted(slot.number)} is too many people")
            for on in days.get(slot.day, ()):
                end = self._end(slot, on, days.get(slot.last_day, ()))
                shifts.append(RosterShift(areas[slot.area], slot.start, end, count, on))
        if not self.errors and not any(people):
            self.errors.append(Problem(self.file, "has no shift on which anybody works"))
        if self.errors:
            errors = sorted(dict.fromkeys(self.errors), key=lambda problem: problem.row or 0)
            raise InputError(errors, self.report.warnings)
        warn_of_repeats(self.found, self.rows, self.report)
        if any(slot.last_day for slot in slots):
            shifts = _with_last_night(shifts)
        return Roster(_with_coarser_days(shifts), ASSUMED if self.is_proposed else GIVEN)

    @property
    def is_proposed(self) -> bool:
        at = self.layout.columns.get("basis")
        return at is not None and any(
            self.rows[slot.row - 1][at : at + 1]
            in ([PROPOSED], [PROPOSED.upper()], [PROPOSED.title()])
            for slot in self.found.slots
        )

    def _fault(self, slot: Slot, cause: str) -> None:
        self.errors.append(Problem(self.file, cause, slot.row))

    def _areas(self, slots: list[Slot]) -> dict[str, str]:
        """Spell each area as the airport does, or else as the roster first does."""
        known = {area_key(name): name for name in self.areas}
        spelt = {}
        for slot in (slot for slot in slots if slot.area not in spelt):
            name = without_kind(slot.area)
            if self.grid.damaged and "\N{REPLACEMENT CHARACTER}" in name:
                self._fault(slot, DAMAGED)
            elif self.areas and area_key(name) not in known:
                every = listed([quoted(area) for area in self.areas], 12)
                cause = f"{quoted(name)} is no area of this airport, which has {every}"
                row = self.layout.top + 1 if slot.area == slot.heading else slot.row
                self._fault(replace(slot, row=row), cause + suggestion(name, self.areas))
            spelt[slot.area] = known.setdefault(area_key(name), name)
        return spelt

    def _days(
        self, slots: list[Slot], order: DateOrder | None, near: date | None
    ) -> dict[str, tuple[On, ...]]:
        first = {text: slot for slot in reversed(slots) for text in (slot.last_day, slot.day)}
        whole = {text: nearest_year(text, near) if near else text for text in first if text}
        places = {whole[text]: Problem(self.file, "", first[text].row) for text in whole}
        found, doubt, note = decide_date_order(places, self.layout.headings, near)
        if doubt and not order:
            (self.report.warnings if found else self.errors).append(doubt)
        elif note and not order:
            self.report.note(self.file, note)
        order = order or found or "day-first"
        days: dict[str, tuple[On, ...]] = {"": (None,)}
        for text, full in whole.items():
            day = (parsed := time_or_none(full)) and parsed.on(order)
            days[text] = (day,) if day else days_named(full, order)
            if not days[text]:
                lacks_year = with_year(full, 2024) != full
                cause = "has no year" if lacks_year else "is no date and no weekday"
                self._fault(first[text], f"{quoted(text)} {cause}; write 2026-03-09 or Mon-Fri")
        return days

    def _end(self, slot: Slot, on: On, last: tuple[On, ...]) -> int:
        end = slot.end or 0
        if slot.last_day and isinstance(on, date) and last and isinstance(last[0], date):
            end += (last[0] - on).days * DAY_MINUTES
            if not slot.start < end <= 7 * DAY_MINUTES:
                self._fault(slot, f"{quoted(slot.last_day)} is not within a week after the start")
            return end
        return end if end > slot.start else end + DAY_MINUTES

    def _account(self) -> list[Entry]:
        layout = self.layout
        entries = rows_account(self.grid, _ROSTER, max(layout.top, 0), self.found.fates)
        roles = {at: _ROLE_NAMES.get(role, role) for role, at in layout.columns.items()}
        for at, labels in layout.across.items():
            roles[at] = " and ".join("an area" if r == "area" else f"a {r}" for r in labels)
        for at, heading in enumerate(layout.headings):
            name = quoted(heading) if heading else f"column {at + 1}"
            if at in roles:
                entries.append(Entry("column", self.file, f"{name} is {roles[at]}"))
            elif heading:
                entries.append(Entry("unused", self.file, f"the column {name}"))
        notes = [
            f"its title or name makes it the roster of {quoted(t)}"
            for t in layout.given.values()
            if t
        ]
        return entries + [Entry("note", self.file, note) for note in (*notes, *self.found.notes)]


def rows_of_the_absent(
    found: RosterRows, rows: list[list[str]], answers: Mapping[str, str], report: ImportReport
) -> set[int]:
    """Find the rows in which a cell of its own says that the person does not come."""
    said = {s.row: c for s in found.slots for c in rows[s.row - 1] if _ABSENT.fullmatch(c)}
    if not said or found.layout.across:
        return set()
    words = listed([quoted(word) for word in dict.fromkeys(said.values())])
    doubt = Doubt(
        key="absent",
        source=found.file,
        question=f"It has {words} in {counted(len(said), 'row')}. Do those people work?",
        options={"no": "they do not work", "yes": "they work"},
        answer="no",
    )
    return set(said) if report.ask(doubt, answers) == "no" else set()


def warn_of_repeats(found: RosterRows, rows: list[list[str]], report: ImportReport) -> None:
    """Warn of the first row that is the same as an earlier one."""
    seen: dict[tuple[str, ...], int] = {}
    for slot in found.slots:
        first = seen.setdefault((slot.area, slot.day, *rows[slot.row - 1]), slot.row)
        if first != slot.row and not is_closed(slot.number) and slot.number != "0":
            cause = f"repeats row {first}, and both were counted; delete it if it is a copy"
            report.warnings.append(Problem(found.file, cause, slot.row))
            return


def _with_last_night(shifts: list[RosterShift]) -> list[RosterShift]:
    """Count the small hours after a day's table to that day, as they are no roster for the next."""
    days = {shift.on for shift in shifts if isinstance(shift.on, date)}
    if not days or (eve := (last := max(days)) - timedelta(1)) not in days:
        return shifts
    if any(shift.on == last and shift.start >= 5 * 60 for shift in shifts):
        return shifts
    return [
        RosterShift(area, start + DAY_MINUTES, end + DAY_MINUTES, people, eve)
        if on == last
        else RosterShift(area, start, end, people, on)
        for area, start, end, people, on in shifts
    ]


def _with_coarser_days(shifts: list[RosterShift]) -> tuple[RosterShift, ...]:
    """Give a weekday or date those of the file's usual shifts that its own do not overlap."""
    days: dict[On, list[RosterShift]] = {}
    for shift in shifts:
        days.setdefault(shift.on, []).append(shift)
    for on in sorted(days.keys() - {None}, key=lambda on: isinstance(on, date)):
        own = days[on]
        usual = days.get(on.weekday() if isinstance(on, date) else None) or days.get(None, [])
        days[on] = own + [
            one._replace(on=on)
            for one in usual
            if not any(o.area == one.area and o.start < one.end and one.start < o.end for o in own)
        ]
    return tuple(shift for own in days.values() for shift in own)

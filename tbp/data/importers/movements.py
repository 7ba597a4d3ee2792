"""Turn a table's rows into movements: the airport's arrivals and departures, still as text."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import islice

from tbp.data import limits
from tbp.data.files.lost_cells import DAMAGED, NO_VALUE, formula_problem
from tbp.data.importers.codes import code_of
from tbp.data.importers.columns import EPOCH_DATE
from tbp.data.importers.layout import Layout, side_in
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import (
    OTHER_SIDE,
    SHAPES,
    SIDE_OF_LIST,
    SIDES,
    TIMES,
    Side,
    role_label,
)
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.cells import clean_text
from tbp.data.tables.date_rules import date_in_title, date_inside
from tbp.data.tables.row_kinds import speaks_of_total
from tbp.data.tables.spelling import says_nothing, time_or_none
from tbp_core.day import Entry, Problem, counted, quoted

HUB_END = {"arrival": "destination", "departure": "origin"}
FAR_END = {"arrival": "origin", "departure": "destination"}
MOST_MOVEMENTS = limits.ROWS // 5
HOW_TO_DECODE = "say what it means on the Data page, or in a profile (--profile)"
_BETWEEN_CELLS = "\0"
_MARKS = {"cancelled", "diverted", "reached", "codeshare", "service"}
_NO_TIME_IN_1970 = re.compile(rf"{EPOCH_DATE.pattern}\d\d?:[03]0(?!:?[1-9]).*")


@dataclass(slots=True, eq=False)
class Movement:
    """A movement is one row's arrival or departure. Later steps fill in its times and its name."""

    source: str
    """The account names its table so."""
    layout: Layout
    row: int
    side: Side
    cells: dict[str, str]
    """They go by field. One that the table does not have is absent."""
    first_half: dict[str, str] = field(default_factory=dict)
    """An arrival has the cells of its leg's departure here, and a departure its turn's arrival."""
    joined: str = ""
    """It is the whole row in one text, which takes far less memory than a list."""
    fate: str = ""
    """It says why it is not in the day, if it is not."""
    scheduled: datetime | None = None
    actual: datetime | None = None
    estimated: datetime | None = None
    seen_at: datetime | None = None
    by_runway: bool = False
    """Its time on the runway stands in for the actual one."""
    status: str = ""
    flight: str = ""
    airline: str = ""
    aliases: list[str] = field(default_factory=list)
    """These are the numbers of its codeshares."""
    estimates: list[tuple[datetime, datetime]] = field(default_factory=list)
    """Each says when it was seen, and what it said."""

    def cell(self, name: str) -> str:
        return self.cells.get(name, "")

    def texts(self) -> list[str]:
        return self.joined.split(_BETWEEN_CELLS)

    def heading(self, name: str, side: Side | None = None) -> str:
        at = self.layout.places(side or self.side).get(name)
        return name if at is None else self.layout.table.headings[at]

    def problem(self, name: str, cause: str, side: Side | None = None) -> Problem:
        return Problem(self.layout.label, cause, self.row, self.heading(name, side))


def movements_in(layout: Layout, airport: str, report: ImportReport) -> list[Movement]:
    """Return a table's movements at the airport, and account for its other rows at once."""
    places = {side: layout.places(side) for side in SIDES}
    turns = layout.shape == "turns"
    sources = {side: f"{layout.label} ({side}s)" if turns else layout.label for side in SIDES}
    reader, found = RowReader(layout, report, list(dict.fromkeys(sources.values()))), []
    ends = [layout.columns.get(end) for end in ("destination", "origin")]
    filtered = _is_filtered(layout, airport)

    def elsewhere(row: list[str]) -> bool:
        codes = [airport_codes(row[at]) for at in ends if at is not None and at < len(row)]
        return len(codes) == 2 and all(its and airport not in its for its in codes)

    for number, row in reader.rows(elsewhere if layout.shape == "legs" else None):
        cells = {side: reader.cells(row, places[side]) for side in SIDES}
        sides = _sides(layout, row, reader.side, cells, airport)
        if sides is None:
            heading = layout.table.headings[layout.columns["direction"]]
            cause = f"{quoted(row[layout.columns['direction']])} says neither arrival nor departure"
            report.errors.append(
                Problem(layout.label, f"{cause}; {HOW_TO_DECODE}", number, heading)
            )
            continue
        if not sides and layout.shape == "movements":
            reader.count("left out: neither an arrival nor a departure")
            continue
        if filtered:
            codes = {side: airport_codes(cells[side].get(HUB_END[side], "")) for side in sides}
            sides = [side for side in sides if airport in codes[side] or not codes[side]]
        if not sides:
            reader.count("at other airports")
        for side in sides:
            is_second = (layout.shape, side) in (("legs", "arrival"), ("turns", "departure"))
            first_half = cells[OTHER_SIDE[side]] if is_second else {}
            joined = _BETWEEN_CELLS.join(row)
            found.append(
                Movement(sources[side], layout, number, side, cells[side], first_half, joined)
            )
        if len(found) > MOST_MOVEMENTS:
            raise report.refuse(layout.label, f"has over the limit of {MOST_MOVEMENTS:,} flights")
    return found


def count_airports(layout: Layout, report: ImportReport) -> int:
    """Count each airport's legs in the report, and return the number of legs."""
    legs, ends = 0, [layout.columns[end] for end in ("origin", "destination")]
    for row in islice(layout.table.sheet.rows(), len(layout.table.titles) + 1, None):
        if len(row) > max(ends) and row[ends[0]] != layout.table.headings[ends[0]]:
            codes = {airport_code(row[at]) for at in ends} - {""}
            legs += bool(codes)
            report.airports.update(codes)
    return legs


def airport_code(text: str) -> str:
    """Return the code in a cell: 'Frankfurt (FRA)' is FRA."""
    return next(iter(airport_codes(text)), "")


@lru_cache(maxsize=20_000)
def airport_codes(text: str) -> tuple[str, ...]:
    """Return every name in a cell such as 'Frankfurt (FRA/EDDF)' or 'FRA - Frankfurt'."""
    if says_nothing(text):
        return ()
    whole = clean_text(text)
    inside = "/".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", whole[:200]))
    parts = re.split(r"[/|,:()\[\]]| [-\u2013] ", f"{inside}/{whole[:200]}")
    codes = [code for code in map(str.strip, parts) if re.fullmatch(r"[A-Z]{3,4}", code)]
    return tuple(dict.fromkeys([*codes, whole.upper()]))


def _is_date_without_year(text: str) -> bool:
    """Recognise such a date over a block of rows, as to skip it would put several days on one."""
    read = time_or_none(f"{text} 2024") or time_or_none(f"{text}2024")
    return bool(read and read.dated and read.seconds is None and not time_or_none(text))


class RowReader:
    """A row reader yields a table's flight rows, each with any date or side given above it."""

    def __init__(self, layout: Layout, report: ImportReport, sources: list[str]) -> None:
        self._layout, self._report, self._sources = layout, report, sources
        self._headings = layout.table.headings
        self._dates = dict.fromkeys(layout.columns_of("date"), "")
        self._times = layout.columns_of(*TIMES, "flight")
        self._carried = 0
        self._formulas: defaultdict[int, list[int]] = defaultdict(list)
        titles = [cell for row in layout.table.titles for cell in row]
        # A list has no other table to take a date from, so any date above it is better than none.
        last = next(filter(None, map(date_inside, reversed(titles))), "")
        self._block_date = date_in_title(titles) or last
        self._in_blocks = False
        self._of_1970 = any(
            layout.table.values[at].in_1970 for at in layout.columns_of("scheduled")
        )
        self.side: Side | None = SIDE_OF_LIST.get(layout.shape)

    def rows(
        self, elsewhere: Callable[[list[str]], bool] | None = None
    ) -> Iterator[tuple[int, list[str]]]:
        first, width = len(self._layout.table.titles) + 2, len(self._headings)
        read = away = 0
        for read, row in enumerate(islice(self._layout.table.sheet.rows(), first - 1, None), 1):
            for at in self._dates:
                if at < len(row) and row[at][:1].strip() and time_or_none(row[at]):
                    self._dates[at] = row[at]
            if elsewhere and elsewhere(row):
                away += 1
                continue
            number, row = first + read - 1, row + [""] * (width - len(row))
            if fate := self._no_flight(row, number):
                self.count(fate)
                continue
            if "".join(row[width:]).strip() and not self._layout.table.sheet.file.is_workbook:
                cause = f"has more cells than the header's {width}; look for a stray separator"
                self._report.errors.append(Problem(self._layout.label, cause, number))
            self._check_cells(row, number)
            # Beside another date, an empty one says that this half of the row is not there.
            if not any(row[at].strip() for at in self._dates) and any(self._dates.values()):
                self._carried += 1
                row = [self._dates.get(at, cell) for at, cell in enumerate(row)]
            yield number, row
        self.count("at other airports", away)
        self._close(read)

    def cells(self, row: list[str], places: dict[str, int]) -> dict[str, str]:
        cells = {name: _cleaned(row[at]) for name, at in places.items()}
        for name in cells.keys() & {"stand", "planned_stand", "makeup", "planned_makeup"}:
            # A column of numbers with gaps is often saved as decimals.
            cells[name] = re.sub(r"^(\d+)\.0$", r"\1", cells[name])
        for name in cells.keys() & _MARKS:
            if code_of(text := row[places[name]]):  # an empty mark is no 'no'
                cells[name] = self._layout.meaning(name, text) or cells[name]
        for name in TIMES:
            if epoch := EPOCH_DATE.match(text := cells.get(name, "")):
                if self._layout.undated_1970:
                    cells[name] = text[epoch.end() :]
                elif _NO_TIME_IN_1970.fullmatch(text) and not self._of_1970:
                    cells[name] = ""  # the start of computers' time, in some zone
        if "date" not in cells and "day" in cells:
            parts = [cells.get(part, "").removesuffix(".0") for part in ("year", "month", "day")]
            cells["date"] = "-".join(parts) if any(parts) else ""
        if not cells.get("date"):
            cells["date" if self._in_blocks else "title_date"] = self._block_date
        return cells

    def block(self) -> tuple[str, bool]:
        """Return all that `cells` takes from the rows above."""
        return self._block_date, self._in_blocks

    def count(self, fate: str, number: int = 1) -> None:
        for source in self._sources if number else ():
            self._report.fates[source][fate] += number

    def _check_cells(self, row: list[str], number: int) -> None:
        for at in self._layout.columns.values():
            if row[at] == NO_VALUE:
                self._formulas[at].append(number)
            elif "\N{REPLACEMENT CHARACTER}" in row[at]:
                problem = Problem(self._layout.label, DAMAGED, number, self._headings[at])
                self._report.errors.append(problem)

    def _no_flight(self, row: list[str], number: int) -> str:
        filled = list(filter(None, map(str.strip, row)))
        if not filled or set(filled) == {NO_VALUE}:
            return "empty"
        # SUM and AVG are also codes of airlines and airports.
        if speaks_of_total(filled[0]) and not (len(filled[0]) == 3 and len(filled) > 3):
            return "skipped: a row of totals"
        timed = any(char.isdigit() for at in self._times for char in row[at])
        if len(set(filled)) == 1:
            if date := date_inside(filled[0]):
                self._in_blocks |= ":" not in filled[0]  # not 'Printed: 09.03.2026 08:04'
                self._block_date = date if ":" not in filled[0] else self._block_date
            if not date and len(self._headings) > 2 and _is_date_without_year(filled[0]):
                cause = f"{quoted(filled[0])} has no year; write it like 2026-03-09"
                raise self._report.refuse(f"{self._layout.label}, row {number}", cause)
            if self.side and len(filled[0]) < 40 and (side := side_in(filled[0])):
                self.side = side
            if date or not timed or len(filled[0]) > 20:
                return "skipped: a title or a remark"
        if timed or not self._is_header(row):
            return ""
        again = [cell.strip() for cell in row[: len(self._headings)]]
        if list(map(_without_side, again)) != list(map(_without_side, self._headings)):
            cause = "another table begins here; give it a sheet or a file of its own"
            raise self._report.refuse(f"{self._layout.label}, row {number}", cause)
        if self.side:
            self.side = side_in(" ".join(row[at] for at in self._times)) or self.side
        return "skipped: the headings again"

    def _is_header(self, row: list[str]) -> bool:
        named = [
            w for at in self._times if (w := parse_heading(row[at])).ideas and not w.unknown_words
        ]
        same = all(row[at].strip() == self._headings[at] for at in self._times)
        return same or (len(named) > 1 and any("flight" in w.ideas for w in named))

    def _close(self, read: int) -> None:
        layout, entries = self._layout, self._report.entries
        shape = layout.source.label or SHAPES[layout.shape]
        for source, side in zip(self._sources, SIDES, strict=False):
            entries.append(Entry("read", source, f"read as {shape}", read))
            used = layout.places(side) if layout.shape == "turns" else layout.columns
            for role, at in sorted(used.items(), key=lambda item: item[1]):
                how = ", going by its cells" if role in layout.guessed else ""
                text = f"{quoted(self._headings[at])} is the {role_label(role)}{how}"
                entries.append(Entry("column", source, text))
        taken = {at for side in SIDES for at in layout.places(side).values()}
        entries += [
            Entry("unused", self._sources[-1], f"column {quoted(heading)}")
            for at, heading in enumerate(self._headings)
            if at not in taken
        ]
        self._report.errors += [
            formula_problem(layout.label, self._headings[at], at, rows)
            for at, rows in self._formulas.items()
        ]
        if self._carried:
            text = f"{counted(self._carried, 'row')} without a date took the one above"
            self._report.note(self._sources[0], text)


def _sides(
    layout: Layout,
    row: list[str],
    side: Side | None,
    cells: dict[Side, dict[str, str]],
    airport: str,
) -> list[Side] | None:
    if layout.shape == "legs":
        return [s for s in SIDES if airport in airport_codes(cells[s][HUB_END[s]])]
    if layout.shape == "movements":
        meant = layout.meaning("direction", row[layout.columns["direction"]])
        return [one for one in SIDES if one == meant] if meant else None
    return [side] if side else list(SIDES)


def _is_filtered(layout: Layout, airport: str) -> bool:
    """Say whether the airport picks rows from a list, rather than only naming the day."""
    sides = [SIDE_OF_LIST[layout.shape]] if layout.shape in SIDE_OF_LIST else SIDES
    ends = [layout.columns.get(HUB_END[side]) for side in sides]
    return layout.shape != "turns" and all(
        at is not None and any(airport in airport_codes(t) for t in layout.table.values[at].filled)
        for at in ends
    )


@lru_cache(maxsize=100_000)
def _cleaned(text: str) -> str:
    return "" if says_nothing(text) else " ".join(clean_text(text).splitlines())


def _without_side(heading: str) -> frozenset[str]:
    return parse_heading(heading).ideas - {"arr", "dep", "origin", "destination"}

"""Walk a table's rows, passing over titles and totals, and pick out each row's cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from tbp.data.files.lost_cells import DAMAGED, NO_VALUE, formula_problem
from tbp.data.importers.codes import code_of
from tbp.data.importers.columns import EPOCH_DATE
from tbp.data.importers.layout import Layout, side_in
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import (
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

_MARKS = {"cancelled", "diverted", "reached", "codeshare", "service"}
_NO_TIME_IN_1970 = re.compile(rf"{EPOCH_DATE.pattern}\d\d?:[03]0(?!:?[1-9]).*")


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
                if self._layout.undated_1970 and self._of_1970:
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


@lru_cache(maxsize=100_000)
def _cleaned(text: str) -> str:
    return "" if says_nothing(text) else " ".join(clean_text(text).splitlines())


def _without_side(heading: str) -> frozenset[str]:
    return parse_heading(heading).ideas - {"arr", "dep", "origin", "destination"}

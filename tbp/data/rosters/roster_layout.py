"""Work out how a roster is laid out: which cells hold numbers, and what labels each of them."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from tbp.data.rosters.roster_cells import (
    day_in_title,
    hours_in,
    is_clock,
    is_closed,
    is_day,
    is_number,
    spans_in,
)
from tbp.data.rosters.roster_words import PEOPLE, RATE, area_key, role_of, without_kind
from tbp.data.tables.grid import HEADER_SEARCH_ROWS
from tbp.data.tables.row_kinds import speaks_of_total

SAMPLE_ROWS, MOST_TIMED_TITLES = 200, 3
NUMBER = "number"
"""A list's column has this role if its heading does not say what its numbers are."""

_BEGINS_A_VALUE = set("0123456789xX✓")
_NO_TIMES = "it has no times; give it columns 'from' and 'to', or hours along one edge"
_UNIT = re.compile(r"[(\[]\D*[)\]]|-?|hh?:mm|people|persons|bags ?/ ?\w+", re.IGNORECASE)

Labels = dict[str, str]
"""They are the texts that give a number its `area`, `day`, `time` and `end`."""


@dataclass
class RosterLayout:
    """A layout places a roster's columns. A list has its numbers in one, and a grid in many."""

    top: int
    """It is the row of headings, or -1 if there is none."""
    headings: list[str]
    title: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    """These columns say something of their row, by role."""
    across: dict[int, Labels] = field(default_factory=dict)
    """These are a grid's columns, each with what its headings say."""
    given: Labels = field(default_factory=dict)
    """The title or the sheet's name says this of all rows, until a line says otherwise."""
    lacking: str = ""
    """It says why this is no roster, if it is none."""

    def has(self, role: str) -> bool:
        return role in self.columns or any(role in its for its in self.across.values())


def find_layout(rows: list[list[str]], name: str, areas: Collection[str]) -> RosterLayout:
    """Return the first layout that is a whole roster's, or else the one that comes nearest."""
    keys = set(map(area_key, areas))
    tops = [at for at, row in enumerate(rows[:HEADER_SEARCH_ROWS]) if len(_filled(row)) > 1]
    tried, doubted = [], None
    # Headings stand above the shifts, so a long table need not be tried row by row.
    timed = [at for at in tops if any(map(is_clock, rows[at]))]
    last = timed[MOST_TIMED_TITLES] if len(timed) > MOST_TIMED_TITLES else len(rows)
    for top in (at for at in tops if at <= last):
        search = _Search(rows, top, name, keys)
        layout, time = search.layout, search.layout.columns.get("time")
        if time is not None and is_clock(layout.headings[time]):
            if top != tops[0]:
                continue
            layout = _Search([[], *rows[top:]], 0, name, keys).layout
            layout.top = top - 1
        if not layout.lacking and (doubted or not search.begins_with_headings()):
            return layout if not doubted or top == tops[tops.index(doubted.top) + 1] else doubted
        doubted = doubted or (None if layout.lacking or layout.top != top else layout)
        tried.append(layout)
    nothing = RosterLayout(-1, [], [], lacking="it has no table")
    return doubted or max(tried, key=lambda one: len(one.columns), default=nothing)


def is_totals(row: list[str], keys: Collection[str]) -> bool:
    """Say whether a row begins with a word such as Total that is no area's name."""
    first = next(filter(None, row), "")
    return any(speaks_of_total(c) and area_key(c) not in keys for c in (first, *row[:2]))


def is_units(row: list[str]) -> bool:
    """Say whether a row has nothing but units, such as (people), hh:mm or a dash."""
    return any(row) and all(_UNIT.fullmatch(cell) for cell in row)


def _filled(row: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, row)))


class _Search:
    """This search gives each column a role, taking one row for the headings."""

    def __init__(self, rows: list[list[str]], top: int, name: str, keys: set[str]) -> None:
        below = rows[top + 1 : top + SAMPLE_ROWS]
        self.body = [r for r in below if sum(map(bool, r)) > 1 and not is_totals(r, keys)]
        units = [row for row in self.body[:1] if is_units(row)]
        self.body = [row for row in self.body if row[1:] != rows[top][1:] and row not in units]
        width = max(map(len, [rows[top], *self.body]))
        self.body = [row + [""] * (width - len(row)) for row in self.body]
        self.headings, self.keys = rows[top] + [""] * (width - len(rows[top])), keys
        self.above = [row for row in rows[:top] if any(row)]
        self.layout = RosterLayout(top, self.headings, [cell for row in units for cell in row])
        self.free = [at for at in range(width) if self.headings[at] or self.cells(at)]
        self.roles = ["" if self.is_area(text) else role_of(text) for text in self.headings]
        first = self.body[0] if self.body else []
        if not any(c[:1] in _BEGINS_A_VALUE or spans_in(c)[0] or self.is_area(c) for c in first):
            self.layout.lacking = "it has no rows of shifts under its headings"
            return
        corner = self.free[0]
        self.labelled = [at for at in self.free if at != corner and self.is_label(at)]
        self.find_sides()
        self.free = [at for at in self.free if not self.is_sum(at)]
        self.find_numbers()
        self.read_title(name, corner)
        lacking = self.what_lacks()
        self.layout.lacking = lacking if lacking == _NO_TIMES else self.layout.lacking or lacking

    def cells(self, at: int) -> list[str]:
        return [row[at] for row in self.body if not is_closed(row[at])]

    def mostly(self, at: int, fits: Callable[[str], object]) -> bool:
        cells = self.cells(at)
        return sum(bool(fits(cell)) for cell in cells) > len(cells) / 2

    def is_area(self, text: str) -> bool:
        return bool(text) and area_key(text) in self.keys

    def is_label(self, at: int) -> bool:
        """Say whether a heading is an area, a day or a time, as those of a grid's columns are."""
        text = self.headings[at]
        if self.mostly(at, lambda cell: is_clock(cell) and not spans_in(cell)[0]):
            return False
        # 'To' and 'Do' are Thursday only beside other weekdays.
        is_alone = len(text) < 3 and sum(map(is_day, self.headings)) < 2
        return self.is_area(text) or (is_day(text) and not is_alone) or bool(hours_in(text))

    def begins_with_headings(self) -> bool:
        """Say whether the first row has words above all columns of numbers, as under a title."""
        under = [[row[at] for row in self.body if row[at]] for at in range(len(self.headings))]
        firsts = [its[0] for its in under if its[1:] and all(map(is_number, its[1:4]))]
        return bool(firsts) and not any(is_number(cell) or is_closed(cell) for cell in firsts)

    def take(self, role: str, *tests: Callable[[int], object]) -> None:
        """Give a role to the first free column that passes a test, trying the surest test first."""
        side = [at for at in self.free if at not in self.labelled]
        at = next((at for test in tests for at in side if test(at)), None)
        if at is not None and role not in self.layout.columns:
            self.layout.columns[role] = at
            self.free.remove(at)

    def find_sides(self) -> None:
        roles, mostly, columns = self.roles, self.mostly, self.layout.columns
        self.take("time", lambda at: roles[at] == "start" and mostly(at, hours_in))
        self.take(
            "day",
            lambda at: mostly(at, lambda cell: is_day(cell) and any(map(str.isdigit, cell))),
            lambda at: mostly(at, is_day) and roles[at] in ("day", "") and not self.of_areas(at),
            lambda at: roles[at] == "day" and self.cells(at) and not mostly(at, is_clock),
        )
        times_across = any(is_clock(self.headings[at]) for at in self.labelled)
        self.take(
            "time",
            lambda at: roles[at] not in ("end", "other", PEOPLE, RATE) and mostly(at, is_clock),
            lambda at: roles[at] == "time" and mostly(at, hours_in) and not times_across,
            lambda at: not (roles[at] or times_across) and self.counts_hours(at),
        )
        if "time" in columns and not mostly(columns["time"], lambda cell: spans_in(cell)[0]):
            self.take(
                "end",
                lambda at: roles[at] == "end" and self.cells(at),
                lambda at: at == columns["time"] + 1 and not roles[at] and self.of_ends(at),
            )
        self.take("area", self.of_areas)
        if not any(self.is_area(self.headings[at]) for at in self.labelled):
            self.take("area", lambda at: roles[at] == "area" and self.names_areas(at))
        self.take("basis", lambda at: roles[at] == "basis")
        self.take("name", lambda at: roles[at] == "name")
        self.take("name", lambda at: roles[at] == PEOPLE and mostly(at, lambda c: c[0].isalpha()))

    def of_ends(self, at: int) -> bool:
        """Say whether a column has times, counting 1300 as one only beside a start like 0500."""
        is_bare = any(len(cell) == 4 and cell.isdigit() for cell in self.cells(at - 1))
        return self.mostly(at, lambda c: is_clock(c) or (is_bare and len(c) == 4 and hours_in(c)))

    def of_areas(self, at: int) -> bool:
        named = self.roles[at] == "area"
        return self.mostly(at, lambda cell: self.is_area(cell) and (named or not is_number(cell)))

    def names_areas(self, at: int) -> bool:
        """Tell a column 'Hall' of halls that are numbered from a column 'Hall 1' of numbers."""
        alike = sum(self.roles[other] == "area" for other in self.free)
        is_plain = alike == 1 and not any(map(str.isdigit, self.headings[at]))
        return bool(self.cells(at)) and (is_plain or not self.mostly(at, is_number))

    def counts_hours(self, at: int) -> bool:
        """Say whether the first column counts 5, 6, 7 and so on, with no areas beside it."""
        cells = self.cells(at)
        if at != self.free[0] or len(set(cells)) < 3 or not all(map(hours_in, cells)):
            return False
        return not any(self.mostly(other, str.isalpha) for other in self.free) or bool(
            self.labelled
        )

    def is_sum(self, at: int) -> bool:
        """Say whether a grid's last column adds up the others, whatever it is headed."""
        if at != self.free[-1] or at in self.labelled or "area" in self.layout.columns:
            return False
        try:
            rows = [[float(r[n].replace(",", ".") or 0) for n in self.free] for r in self.body]
        except ValueError:
            return False
        return len(self.free) > 2 and all(abs(sum(row[:-1]) - row[-1]) < 1e-6 for row in rows)

    def find_numbers(self) -> None:
        """Place a list's column of numbers, or else a grid's columns."""
        roles, columns = self.roles, self.layout.columns
        upper = self.upper_headings()
        plain = [at for at in self.free if at not in self.labelled and at not in upper]
        for kind in (PEOPLE, RATE):
            named = [at for at in plain if roles[at] == kind and self.cells(at)]
            named = [at for at in named if without_kind(self.headings[at]) == self.headings[at]]
            named = [at for at in named if not speaks_of_total(self.headings[at])] or named
            if len(named) > 1:
                self.lacks_choice(named)
            elif named and not (self.labelled and self.mostly(self.labelled[0], is_number)):
                self.take(kind, named.__contains__)
        numbers = [
            at
            for at in self.free
            if (at in self.labelled or at in upper or self.mostly(at, is_number))
            and (at in self.labelled or roles[at] not in ("other", "time", "day"))
            and (self.is_area(self.headings[at]) or not speaks_of_total(self.headings[at]))
        ]
        is_list = bool(columns.keys() & {PEOPLE, RATE})
        areas_across = any(self.is_area(self.headings[at]) for at in numbers)
        if not areas_across and (is_list or self.labelled or len(numbers) < 2):
            texts = [at for at in self.free if not roles[at] and at not in numbers]
            texts = [at for at in texts if self.body[0][at] and not self.mostly(at, is_clock)]
            texts.sort(key=lambda at: len(set(self.cells(at))))
            self.take("area", texts[:1].__contains__)
        if is_list:
            return
        across = {at: self.labels_of(at, upper.get(at, "")) for at in numbers}
        self.layout.across = {at: labels for at, labels in across.items() if labels}
        if not self.layout.across and "name" not in columns:
            if len(numbers) > 1:
                self.lacks_choice(numbers)
            self.take(NUMBER, numbers.__contains__)

    def lacks_choice(self, places: list[int]) -> None:
        rivals = " or ".join(repr(self.headings[at]) for at in places[:4])
        self.layout.lacking = f"its people could be {rivals}; head only one of them 'people'"

    def upper_headings(self) -> dict[int, str]:
        """Return the headings in a row above, each of which is merged over several columns."""
        row = self.above[-1] if self.above else []
        first = min((at for at in self.free if self.mostly(at, is_number)), default=len(row))
        named = [cell for cell in row[first:] if cell and not speaks_of_total(cell)]
        repeats = len(_filled(self.headings[first:])) < sum(map(bool, self.headings[first:]))
        if len(set(named)) < 2 or not row[first] or not repeats:
            return {}
        self.above.pop()
        last = {at: next(filter(None, reversed(row[: at + 1])), "") for at in self.free}
        return {at: text for at, text in last.items() if at >= first and not speaks_of_total(text)}

    def labels_of(self, at: int, upper: str) -> Labels:
        labels: Labels = {}
        columns = self.layout.columns
        for text in filter(None, (self.headings[at], upper)):
            if self.is_area(text) and "area" not in columns:
                labels["area"] = text
            elif is_day(text) and not ("day" in columns and hours_in(text)):
                labels["day"] = text
            elif hours_in(text) and "time" not in columns:
                labels["time"] = text
            elif "area" not in columns and role_of(without_kind(text)) not in (PEOPLE, RATE):
                labels["area"] = text
        # Beside columns of times or days, one that is headed otherwise is no area.
        others = [self.headings[other] for other in self.labelled]
        is_odd = labels.keys() == {"area"} and others and all(map(is_day, others))
        return {} if is_odd else labels

    def read_title(self, name: str, corner: int) -> None:
        layout = self.layout
        layout.title += [cell for row in self.above for cell in row if cell]
        places = [[self.headings[corner]], *map(_filled, reversed(self.above))]
        if not layout.has("day"):
            days = [*map(day_in_title, places), name if is_day(name) else ""]
            layout.given["day"] = next(filter(None, days), "")
        if not layout.has("area"):
            named = [text for row in (*places, [name]) for text in row if self.is_area(text)]
            layout.given["area"] = next(iter(named), "")

    def what_lacks(self) -> str:
        layout = self.layout
        labels = [tuple(sorted(its.items())) for its in layout.across.values()]
        times = [its["time"] for its in layout.across.values() if "time" in its]
        # Bare numbers that are few or in no order are a row of people, and no hours.
        hours = [int(time) for time in times[:3] if time.isdigit()]
        if hours and max(hours) < 20 and (len(hours) < 3 or hours != sorted(set(hours))):
            return _NO_TIMES
        if twice := next((its for its in labels if labels.count(its) > 1), None):
            return f"two columns are headed {twice[0][1]!r}; put its days one below the other"
        cells = [cell for at in layout.across for cell in self.cells(at)]
        spans = [spans_in(cell) for cell in cells]
        if not (layout.has("time") or any(hours for hours, _ in spans)):
            return _NO_TIMES
        in_cells = any(self.is_area(rest) for _, rest in spans if not is_number(rest))
        if not (layout.has("area") or layout.given.get("area") or in_cells):
            return "it names no areas; give it a column 'area', or areas along one edge"
        if not (layout.across or layout.columns.keys() & {PEOPLE, RATE, NUMBER, "name"}):
            return "it has no numbers; give it a column 'people', or 'name' for a row a person"
        return ""

"""Describe how one table is laid out: where its headings are, its shape, and its columns' roles."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

from tbp.data import limits
from tbp.data.files.sheets import Sheet
from tbp.data.importers.candidates import fitting_columns
from tbp.data.importers.codes import code_of, service_in_words
from tbp.data.importers.columns import ColumnSample
from tbp.data.importers.known_source import KnownSource
from tbp.data.importers.roles import (
    OTHER_SIDE,
    SIDE_OF_LIST,
    SIDES,
    TIMES,
    Side,
    role_label,
    role_of,
    split_role,
)
from tbp.data.importers.statuses import side_named, yes_or_no
from tbp.data.importers.vocabulary import count_known, parse_heading
from tbp.data.tables.cells import clean_text
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import find_header_row, plain_name
from tbp.data.tables.row_kinds import speaks_of_total
from tbp_core.day import Problem, listed, quoted

TOP_ROWS, MOST_HINTED = 230, 5
HOW_TO_SAY = "Say so on the Data page, or in a profile (--profile)"
# In a row with two flights or two airports, these could be about either.
_OF_ONE_END = {*TIMES, "delay", "actual_date"}


@dataclass(frozen=True)
class TablePreview:
    """A preview is the top of a sheet: its title, its headings and its first rows."""

    sheet: Sheet
    titles: list[list[str]]
    """These rows stand above the headings."""
    headings: list[str]
    """Each is distinct, and none is empty."""
    top: list[list[str]]
    values: list[ColumnSample]
    memo: dict[Hashable, Any] = field(default_factory=dict, compare=False, repr=False)
    """It keeps what took a pass over all the rows, for the next date or the next choice."""

    def body(self) -> Iterator[list[str]]:
        """Yield the rows that may be data, each with a cell for every heading."""
        width, above = len(self.headings), len(self.titles)
        rows = islice(self.sheet.rows(), above, None)
        header = next(rows, [])
        for row in rows:
            filled = list(filter(None, row))
            if len(set(filled)) > 1 and row != header and not speaks_of_total(filled[0]):
                yield row + [""] * (width - len(row))

    def counts(self, *columns: int) -> list[Counter[str]]:
        """Count the cells of some columns in the whole table."""
        if new := {at: Counter[str]() for at in columns if ("counts", at) not in self.memo}:
            for row in self.body():
                for at, counter in new.items():
                    counter[row[at].strip()] += 1
            self.memo.update({("counts", at): counter for at, counter in new.items()})
        return [self.memo["counts", at] for at in columns]

    @cached_property
    def has_both_lists(self) -> bool:
        """Say whether titles or headings speak of arrivals, and further down of departures."""
        sides = set()
        for row in islice(self.sheet.rows(), 2 * limits.FLIGHTS):
            text = " ".join(row).strip()
            if len(set(filter(None, row))) == 1 or not any(map(str.isdigit, text)):
                sides.add(side_in(text))
        return sides >= set(SIDES)


@dataclass(frozen=True)
class Layout:
    """A layout says what one table's rows are, and which of its columns has which role."""

    table: TablePreview
    shape: str
    """It is one of SHAPES, or "" for a list that does not say which way its flights go."""
    columns: dict[str, int]
    guessed: frozenset[str]
    """These roles were told from the cells alone."""
    source: KnownSource
    shape_from_profile: bool
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """They are the meanings that hold for this table alone, by field and by `code_of` a cell."""
    doubts: tuple[Doubt, ...] = ()
    """The layout follows their answers."""
    doubted: frozenset[str] = frozenset()
    """The doubts decide these roles."""
    undated_1970: bool = False
    """A time on the first day of 1970 is a time of day."""
    flights_elsewhere: bool = False
    """It has a bag log's scans, and another table has each tag's onward flight."""

    @property
    def label(self) -> str:
        return self.table.sheet.label

    def places(self, side: Side) -> dict[str, int]:
        """Return where each field of one side's flight is."""
        return self._places[side]

    @cached_property
    def _places(self) -> dict[Side, dict[str, int]]:
        return {side: self._places_of(side) for side in SIDES}

    def _places_of(self, side: Side) -> dict[str, int]:
        roles = [(*split_role(role), at) for role, at in self.columns.items()]
        own = {name: at for its_side, name, at in roles if its_side == side}
        shared = {name: at for its_side, name, at in roles if its_side is None}
        if self.shape in ("legs", "turns") and "scheduled" in own:
            unclear = _OF_ONE_END | ({"stand", "terminal"} if self.shape == "legs" else set())
            shared = {name: at for name, at in shared.items() if name not in unclear}
        return shared | own

    def columns_of(self, *fields: str) -> list[int]:
        return [at for role, at in self.columns.items() if split_role(role)[1] in fields]

    def meaning(self, name: str, cell: str) -> str:
        """Return what a cell of a coded field other than the status means, or "" if unknown."""
        if name in self.codes and (meant := self.codes[name].get(code_of(cell))):
            return meant
        if name == "service":
            return service_in_words(cell)
        if name != "direction":
            return {True: "yes", False: "no", None: ""}[yes_or_no(cell)]
        if side := side_named(cell):
            return side
        flag_of = side_in(self.table.headings[self.columns[name]])
        if flag_of and (flag := yes_or_no(cell)) is not None:
            return flag_of if flag else OTHER_SIDE[flag_of]
        return ""

    def asking(self, doubt: Doubt, answers: Mapping[str, str], *roles: str) -> tuple["Layout", str]:
        """Add a doubt that decides some roles, and return the answer to go by."""
        asked = replace(self, doubts=(*self.doubts, doubt), doubted=self.doubted | set(roles))
        said = answers.get(doubt.key, "")  # one that is no option is refused when it is asked
        return asked, said if said in doubt.options else doubt.answer

    def candidates(self, role: str) -> dict[str, str]:
        """Return the headings of the columns whose cells fit a role, each with an example cell.

        The likeliest is first, and those that have another role are last.
        """
        table, taken = self.table, [at for its, at in self.columns.items() if its != role]
        found = fitting_columns(role, table.headings, table.values, taken)
        return {table.headings[at]: table.values[at].filled[0] for at in found}

    def with_examples(self, columns: Sequence[int], link: str = "and") -> str:
        """List some columns for a message, each with its first cell."""
        table = self.table
        named = [
            f"{quoted(table.headings[at])} (like {quoted(table.values[at].filled[0])})"
            for at in columns
        ]
        return f" {link} ".join(filter(None, [", ".join(named[:-1]), *named[-1:]]))

    def hint(self, role: str) -> str:
        """Return the end of a message that offers the unused columns that fit a role."""
        table, spare = self.table, self.spare()
        fitting = [
            at for at in fitting_columns(role, table.headings, table.values, ()) if at in spare
        ]
        if not fitting:
            return ""
        which = "one of " if len(fitting) > 1 else ""
        return f"; is it {which}{self.with_examples(fitting[:MOST_HINTED], 'or')}? {HOW_TO_SAY}"

    def spare(self) -> dict[int, str]:
        """Return the headings without a role, by their places."""
        return {
            at: h for at, h in enumerate(self.table.headings) if at not in self.columns.values()
        }

    def missing(self) -> list[Problem]:
        """Report each role that the table lacks and cannot be read without."""
        sides = [SIDE_OF_LIST[self.shape]] if self.shape in SIDE_OF_LIST else SIDES
        need = "flight" if self.shape == "connections" else "scheduled"
        roles = [
            role_of(side if self.shape in ("legs", "turns", "connections") else None, name)
            for side in sides
            for name in ([need] if "airline" in self.places(side) else [need, "flight"])
            if name not in self.places(side)
        ]
        if self.shape == "bag_log":
            roles = [] if self.flights_elsewhere else ["departure_flight"]
            roles += ["at_event", "tag"] * bool({"event", "at_event"} & self.columns.keys())
            roles = [role for role in roles if role not in self.columns]
        extra = {"legs": ("origin", "destination"), "movements": ("direction",)}
        roles += [role for role in extra.get(self.shape, ()) if role not in self.columns]
        row = len(self.table.titles) + 1
        if lacks := [name for role, name in self.source.needed_headings.items() if role in roles]:
            cause = f"looks like {self.source.label}, but lacks {listed(lacks)}"
            return [Problem(self.label, cause, row)]
        nothing = "; add one, or name it on the Data page or in a profile (--profile)"
        if void := [at for at in self.spare() if self.table.values[at].placeholders]:
            nothing = f", as {self.with_examples(void[:1])} cannot be a schedule{nothing}"
        if self.shape == "bag_log" and "departure_flight" in roles:
            if (flown := self.columns.get("flown_flight")) is not None:
                heading = quoted(self.table.headings[flown])
                cause = f"has the flight flown ({heading}) but not the one first booked, so it"
                cause += " cannot show who missed. Add that, or name this as the departure's flight"
                return [Problem(self.label, f"{cause}. {HOW_TO_SAY}", row)]
            nothing += ". If another table has each tag's flights, add that one too"
        cause = "no column was recognised as the "
        return [
            Problem(self.label, cause + role_label(role) + (self.hint(role) or nothing), row, role)
            for role in dict.fromkeys(roles)
        ]


def preview_of(sheet: Sheet) -> TablePreview:
    """Read the top of a sheet, and find its headings."""
    rows = [list(map(clean_text, row)) for row in islice(sheet.long_rows(), TOP_ROWS)] or [[]]
    at = find_header_row(rows, count_known)
    top = [row for row in rows[at + 1 :] if sum(map(bool, row)) > 1 and row != rows[at]]
    top = [row for row in top if not speaks_of_total(next(filter(None, row)))]
    width = max((n + 1 for n, cell in enumerate(rows[at]) if cell), default=0)
    headings = _distinct(_with_groups(rows[at][:width], rows[at - 1] if at else []))
    top = [(row + [""] * width)[:width] for row in top]
    values = [ColumnSample([row[n] for row in top]) for n in range(width)]
    return TablePreview(sheet, rows[:at], headings, top, values)


def side_in(text: str) -> Side | None:
    """Return the one side that a name such as 'yyz_arrivals_2024' speaks of."""
    ideas = parse_heading(text.replace(".", " ")).ideas & {"arr", "dep"}
    return None if len(ideas) != 1 else "arrival" if "arr" in ideas else "departure"


def _with_groups(headings: list[str], above: list[str]) -> list[str]:
    """Give a heading that stands twice the side written over it, or else a side by its turn."""
    twice = {name for name, count in Counter(headings).items() if name and count == 2}
    group, named = "", []
    over = {side_named(cell) for cell in above if len(cell) > 2} >= set(SIDES)
    turn = bool(twice) and set(map(side_in, headings)) >= set(SIDES)
    for at, name in enumerate(headings):
        if over and at < len(above) and above[at]:
            group = above[at] if side_named(above[at]) else ""
        elif turn and not over:
            sides = [side for side in map(side_in, headings) if side]
            first = sides[0] if name not in headings[:at] else sides[-1]
            group = first.capitalize() if name in twice else ""
        named.append(f"{group} {name}".strip() if name and not side_in(name) else name)
    return named


def _distinct(headings: Sequence[str]) -> list[str]:
    seen, names = set[str](), []
    for at, heading in enumerate(headings, 1):
        name = " ".join(heading.split())
        while not plain_name(name) or plain_name(name) in seen:
            name = f"{name} column {at}".strip()
        seen.add(plain_name(name))
        names.append(name)
    return names

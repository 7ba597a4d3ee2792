"""Work out how one table is laid out: where its headings are, its shape, and its columns' roles."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from tbp.data import limits
from tbp.data.files.sheets import Sheet
from tbp.data.importers.columns import ColumnSample, guess_by_contents, guess_columns
from tbp.data.importers.known_source import KnownSource
from tbp.data.importers.profile import Profile
from tbp.data.importers.roles import (
    SIDE_OF_LIST,
    SIDES,
    TIMES,
    Side,
    role_label,
    role_of,
    split_role,
)
from tbp.data.importers.ssim_schedule import SSIM_SCHEDULE
from tbp.data.importers.statuses import side_named
from tbp.data.importers.us_on_time import US_ON_TIME
from tbp.data.importers.vocabulary import count_known, parse_heading
from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import find_header_row, plain_name
from tbp.data.tables.row_kinds import speaks_of_total
from tbp.data.tables.spelling import DAY_SECONDS, time_or_none
from tbp_core.day import Problem, listed, quoted

KNOWN_SOURCES = [SSIM_SCHEDULE, US_ON_TIME]
TOP_ROWS = 230
_CONNECTIONS = re.compile(r"conn|transfer|umsteig|correspond|conex|ticket|itiner|中转")
# In a row with two flights or two airports, these could be about either.
_OF_ONE_END = {*TIMES, "delay", "actual_date"}
_ONLY_OF_CONNECTIONS = {"bags", "passengers"}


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

    @property
    def label(self) -> str:
        return self.table.sheet.label

    def places(self, side: Side) -> dict[str, int]:
        """Return where each field of one side's flight is."""
        roles = [(*split_role(role), at) for role, at in self.columns.items()]
        own = {name: at for its_side, name, at in roles if its_side == side}
        shared = {name: at for its_side, name, at in roles if its_side is None}
        if self.shape in ("legs", "turns") and "scheduled" in own:
            unclear = _OF_ONE_END | ({"stand"} if self.shape == "legs" else set())
            shared = {name: at for name, at in shared.items() if name not in unclear}
        return shared | own

    def columns_of(self, *fields: str) -> list[int]:
        return [at for role, at in self.columns.items() if split_role(role)[1] in fields]

    def with_guessed_shape(self, shape: str) -> "Layout":
        """Give a shape to a list that does not say which way its flights go."""
        columns = _for_shape(shape, self.columns, {})
        return replace(self, shape=shape, columns=columns, guessed=self.guessed | {"shape"})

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
        extra = {"legs": ("origin", "destination"), "movements": ("direction",)}
        roles += [role for role in extra.get(self.shape, ()) if role not in self.columns]
        row = len(self.table.titles) + 1
        if lacks := [name for role, name in self.source.needed_headings.items() if role in roles]:
            cause = f"looks like {self.source.label}, but lacks {listed(lacks)}"
            return [Problem(self.label, cause, row)]
        spare = list(map(quoted, self.spare().values()))
        hint = f"; is it one of {listed(spare, 8)}?" if spare else ""
        causes = {
            role: f"no column was recognised as the {role_label(role)}{hint}" for role in roles
        }
        return [Problem(self.label, cause, row, role) for role, cause in causes.items()]


def preview_of(sheet: Sheet) -> TablePreview:
    """Read the top of a sheet, and find its headings."""
    rows = [list(map(clean_text, row)) for row in islice(sheet.rows(), TOP_ROWS)] or [[]]
    at = find_header_row(rows, count_known)
    top = [row for row in rows[at + 1 :] if sum(map(bool, row)) > 1 and row != rows[at]]
    top = [row for row in top if not speaks_of_total(next(filter(None, row)))]
    width = max((n + 1 for n, cell in enumerate(rows[at]) if cell), default=0)
    headings = _distinct(_with_groups(rows[at][:width], rows[at - 1] if at else []))
    top = [(row + [""] * width)[:width] for row in top]
    values = [ColumnSample([row[n] for row in top]) for n in range(width)]
    return TablePreview(sheet, rows[:at], headings, top, values)


def decide_layout(table: TablePreview, profile: Profile) -> Layout:
    """Find a table's shape and roles: from the profile, else its headings, else its cells."""
    choice = profile.choice_for(table.sheet.name, table.headings)
    names = list(map(plain_name, table.headings))
    mapped = {r: names.index(plain_name(h)) for r, h in choice.columns.items() if h}
    columns = guess_columns(table.headings, table.values, profile.airport)
    found = ((one, one.find_columns(table.headings, table.values)) for one in KNOWN_SOURCES)
    source, fixed = next((pair for pair in found if pair[1]), (KnownSource(), {}))
    if fixed:
        given = {*fixed, "date"} if "year" in fixed else set(fixed)
        kept = {"flight", "airline", "date", "status", "stand", "actual"} - given
        columns = {r: at for r, at in columns.items() if split_role(r)[1] in kept} | fixed
    columns = {role: at for role, at in columns.items() if at not in mapped.values()} | mapped
    guessed = {} if fixed else guess_by_contents(columns, table.values)
    guessed = {role: at for role, at in guessed.items() if role not in choice.columns}
    if _named_side(table):  # its A and D may well be concourses
        guessed.pop("direction", None)
    shape = choice.shape or source.shape or _shape(table, columns | guessed)
    columns = _for_shape(shape, columns | guessed, mapped)
    if shape == "turns":  # here the 'arrival airport' is where the arrival came from
        ends = {"origin": "destination", "destination": "origin"}
        turned = [
            r for r in ends.keys() & columns.keys() - mapped if side_in(table.headings[columns[r]])
        ]
        columns = {ends[r] if r in turned else r: at for r, at in columns.items()}
    columns = {role: at for role, at in columns.items() if choice.columns.get(role) != ""}
    return Layout(table, shape, columns, frozenset(guessed), source, bool(choice.shape))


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


def _shape(table: TablePreview, columns: dict[str, int]) -> str:
    def both(name: str) -> bool:
        return all(role_of(side, name) in columns for side in SIDES)

    def constant(role: str) -> bool:
        cells = table.values[columns[role]].filled
        return len(set(cells)) == 1 and len(cells) > 1

    fields = {split_role(role)[1] for role in columns}
    if both("flight"):
        arrivals = table.values[columns["arrival_flight"]].filled
        repeats = len(set(arrivals)) < 0.7 * len(arrivals) and bool(fields & _ONLY_OF_CONNECTIONS)
        named = _CONNECTIONS.search(table.sheet.name.casefold())
        return "turns" if both("scheduled") and not (named or repeats) else "connections"
    if not fields & {*TIMES, "flight"}:
        return f"{side}s" if (side := side_in(table.sheet.name)) else "unused"
    if "direction" in columns:
        return "movements"
    ends = {"origin", "destination"} <= columns.keys()
    timed = {side for side, name in map(split_role, columns) if side and name in TIMES}
    if len(timed) == 1 and "scheduled" not in columns:
        return f"{timed.pop()}s"
    if named_side := _named_side(table):
        return f"{named_side}s"
    if ends and (both("scheduled") or constant("origin") == constant("destination")):
        return "legs"
    if ends:
        return "departures" if constant("origin") else "arrivals"
    if "origin" in columns or "destination" in columns:
        return "arrivals" if "origin" in columns else "departures"
    if both("scheduled"):
        return "legs" if _leaves_first(table, columns) else "turns"
    return f"{timed.pop()}s" if len(timed) == 1 else "departures" if "makeup" in columns else ""


def _named_side(table: TablePreview) -> Side | None:
    sheet = table.sheet
    said = [sheet.name, sheet.key, *map(" ".join, table.titles), sheet.file.stem]
    return next(filter(None, map(side_in, said)), None)


def _leaves_first(table: TablePreview, columns: dict[str, int]) -> bool:
    """Tell legs, which depart and then arrive, from turns, which do the reverse."""
    times = [map(time_or_none, table.values[columns[f"{s}_scheduled"]].cells) for s in SIDES]
    ahead = []
    for came, left in zip(*times, strict=True):
        if came and left and came.seconds is not None and left.seconds is not None:
            gap = came.seconds - left.seconds
            if came.dated and left.dated and came.day_first == left.day_first:
                ahead.append(gap > 0)
            else:
                ahead.append(gap % DAY_SECONDS < DAY_SECONDS / 2)
    return sum(ahead) > 0.7 * len(ahead)


def _for_shape(shape: str, columns: dict[str, int], mapped: dict[str, int]) -> dict[str, int]:
    """Keep only the roles that this shape has a use for. In a plain list they have no side."""
    if shape == "unused":
        return {}
    if shape == "connections":
        useful = {"flight", "airline", "date", "scheduled", *_ONLY_OF_CONNECTIONS}
        return {role: at for role, at in columns.items() if split_role(role)[1] in useful}
    useless = _ONLY_OF_CONNECTIONS | ({"direction"} if shape not in ("movements", "") else set())
    if "date" in columns or "day" not in columns:
        useless |= {"year", "month", "day"}
    columns = {role: at for role, at in columns.items() if split_role(role)[1] not in useless}
    if side := SIDE_OF_LIST.get(shape):
        ranked = sorted(columns, key=lambda role: (role in mapped, split_role(role)[0] == side))
        return {split_role(r)[1]: columns[r] for r in ranked if split_role(r)[0] in (side, None)}
    return columns

"""Turn a table's rows into movements: the airport's arrivals and departures, still as text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import islice

from tbp.data import limits
from tbp.data.importers.layout import Layout
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import (
    OTHER_SIDE,
    SIDE_OF_LIST,
    SIDES,
    Side,
)
from tbp.data.importers.row_reader import RowReader
from tbp.data.tables.cells import clean_text
from tbp.data.tables.spelling import says_nothing
from tbp_core.day import Problem, quoted

HUB_END = {"arrival": "destination", "departure": "origin"}
FAR_END = {"arrival": "origin", "departure": "destination"}
MOST_MOVEMENTS = limits.ROWS // 5
HOW_TO_DECODE = "say what it means on the Data page, or in a profile (--profile)"
_BETWEEN_CELLS = "\0"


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


def source_of(movements: Iterable[Movement]) -> str:
    """Name the table that some movements are from, for a message."""
    labels = {one.layout.label for one in movements}
    return labels.pop() if len(labels) == 1 else "the files"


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

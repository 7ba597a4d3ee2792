"""Read drive and belt times from a user's own sheet: a list, or a matrix either way round."""

import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from statistics import median
from typing import NamedTuple

from tbp.data.files.sheets import Sheet
from tbp.data.importers.report import ImportReport
from tbp.data.setups.places import PIER, TERMINAL, covers, kind_named, place_called
from tbp.data.setups.setup import USUAL
from tbp.data.setups.setup_checks import area_key
from tbp.data.setups.time_blocks import BELTS, NO_WAY, SECONDS, TimeBlock, is_area
from tbp.data.tables.cells import parse_number
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import plain_name
from tbp.data.tables.measures import UnitReader, decide_unit_reader
from tbp.data.tables.units import spelt_duration, unit_in_title, units_in
from tbp_core.day import Entry, Problem, as_given, quoted

SURELY_MINUTES, SURELY_SECONDS = 20, 90
"""A usual time without a unit is in minutes below the first, and in seconds above the second."""

_DISTANCE = re.compile(r"distance|entfernung|\bmet(?:re|er)s?\b|\bkm\b|\bfeet\b|[(\[]m[)\]]")
_FINENESS = {TERMINAL: 0, PIER: 1}


class _Cell(NamedTuple):
    """A cell is one time as the sheet has it. An area of "" stands for every area."""

    place: str
    area: str
    text: str
    row: int
    heading: str


@dataclass
class TimesRead:
    """These are a block's minutes by place and area, and the piers of the terminals it names."""

    minutes: dict[tuple[str, str], float] = field(default_factory=dict)
    terminals: dict[str, list[str]] = field(default_factory=dict)
    areas: list[str] = field(default_factory=list)
    figures: dict[int, list[str]] = field(default_factory=dict)


def read_times(
    block: TimeBlock,
    sheet: Sheet,
    areas: Collection[str],
    answers: Mapping[str, str],
    report: ImportReport,
) -> TimesRead:
    """Read a block, adding its faults to the report's errors."""
    read = TimesRead(figures=block.figures)
    if cause := _obstacle(block, sheet):
        report.errors.append(Problem(sheet.label, cause))
        return read
    cells = _cells(block, sheet, areas, read, report)
    read.areas = list(dict.fromkeys(cell.area for cell in cells if cell.area))
    reader, rows = _unit_reader(block, cells, sheet, answers, report), dict[tuple[str, str], int]()
    for place, area, text, row, heading in (cell for cell in cells if cell.text):
        try:
            if not place:
                raise ValueError("the row does not say which stand, pier or terminal it is for")
            minutes = math.inf if text.casefold() in NO_WAY else round(reader.read(text) / 60, 9)
            if read.minutes.setdefault((place, area), minutes) != minutes:
                raise ValueError(f"{quoted(place)} has another time in row {rows[place, area]}")
            rows.setdefault((place, area), row)
        except ValueError as error:
            report.errors.append(Problem(sheet.label, str(error), row, heading or None))
    if shut := [f"{p} and {a}" for (p, a), time in read.minutes.items() if math.isinf(time)]:
        report.note(sheet.label, f"there is no way between {'; '.join(shut[:8])}")
    return read


def _obstacle(block: TimeBlock, sheet: Sheet) -> str:
    """Say why a block cannot be read as times, if it cannot."""
    if not (block.timed and block.labels):
        return "needs a column of places, and one of times such as 4 or '4 min'"
    headings = [block.headings[at] for at in block.timed]
    if twice := [heading for heading in headings if heading and headings.count(heading) > 1]:
        return f"has {quoted(twice[0])} twice; put a second table under the first, not beside it"
    said = " ".join([*block.title, *headings, sheet.name.replace("_", " ")]).casefold()
    spelt = any(spelt_duration(cell) is not None for cell in block.column(block.timed[0]))
    if _DISTANCE.search(said) and not (spelt or unit_in_title(block.title, SECONDS)):
        return "seems to hold distances; give times, and name their unit, as in '4 min'"
    return ""


def _column_of_areas(block: TimeBlock, sheet: Sheet, keys: Collection[str]) -> int | None:
    """Find the column that names the areas, or return None if they stand along the top."""
    headings, timed, labels = block.headings, block.timed, block.labels
    if any(area_key(headings[at]) in keys for at in timed):
        return None
    for at in labels:
        named = set(map(area_key, block.column(at)))
        if is_area(headings[at]) or 2 * len(named.intersection(keys)) > len(named):
            return at
    plain = [at for at in labels if kind_named(headings[at]) is None]
    if plain and len(labels) > 1 and _names_a_time(headings[timed[0]], timed):
        return plain[0 if block.says(sheet) == BELTS else -1]  # from and to, in that order

    def are_places(names: list[str]) -> bool:
        return all(len(name) <= 2 or kind_named(name) for name in names)

    on_top = plain and are_places([headings[at] for at in timed])
    return plain[0] if on_top and not are_places(block.column(plain[0])) else None


def _places_in(row: list[str], places: list[int], headings: list[str]) -> list[str]:
    """Name a row's places, the finest first. Two columns of one kind are a range's ends."""
    kinds = {at: kind_named(headings[at]) for at in places if row[at]}
    if len(kinds) == 2 and len(set(kinds.values())) == 1:
        (first, kind), (last, _) = kinds.items()
        return [place_called("-".join(dict.fromkeys((row[first], row[last]))), kind)]
    return [place_called(row[at], kind) for at, kind in kinds.items()]


def _cells(
    block: TimeBlock, sheet: Sheet, areas: Collection[str], read: TimesRead, report: ImportReport
) -> list[_Cell]:
    """List a block's times, in whichever way it is laid out, and account for its columns."""
    headings, timed, keys = block.headings, block.timed, set(map(area_key, areas))
    side = _column_of_areas(block, sheet, keys)
    places = [at for at in block.labels if at != side]
    places = [at for at in places if kind_named(headings[at]) is not None] or places[:1]
    places.sort(key=lambda at: -_FINENESS.get(kind_named(headings[at]) or "", 2))
    is_list = bool(places) and (side is not None or _names_a_time(headings[timed[0]], timed))
    timed = timed[:1] if is_list else timed
    roles = dict.fromkeys(timed, "the time" if is_list else "an area" if places else "a place")
    roles |= dict.fromkeys(places, "the place") | ({} if side is None else {side: "the area"})
    for at, heading in enumerate(headings):
        if heading and at in roles:
            report.entries.append(Entry("column", sheet.label, f"{quoted(heading)} is {roles[at]}"))
        elif heading:
            report.entries.append(Entry("unused", sheet.label, f"the column {quoted(heading)}"))
    cells, terminal = [], ""
    for number, row in block.rows.items():
        named = _places_in(row, places, headings)
        # A terminal may stand once for its piers, as a merged cell does when saved as CSV.
        terminal = next((name for name in named if kind_named(name) == TERMINAL), terminal)
        if len(places) > 1 and terminal and named[:1] not in ([], [terminal], [USUAL]):
            its = read.terminals.setdefault(terminal, [])
            its += [] if named[0] in its else [named[0]]
        for at in timed:
            if places:
                area = row[side] if side is not None else "" if is_list else headings[at]
                cells.append(_Cell("".join(named[:1]), area, row[at], number, headings[at]))
            else:
                for_all = _names_a_time(headings[at], timed)
                place = USUAL if for_all else place_called(headings[at], None)
                cells.append(_Cell(place, row[side or 0], row[at], number, headings[at]))
    return cells


def _names_a_time(heading: str, timed: list[int]) -> bool:
    """Tell whether a lone column of times is headed as such, and not by an area or a place."""
    words = re.search(r"time|durat|dauer|zeit|drive|belt", heading.casefold())
    return len(timed) == 1 and bool(words or units_in(heading, SECONDS))


def _unit_reader(
    block: TimeBlock,
    cells: list[_Cell],
    sheet: Sheet,
    answers: Mapping[str, str],
    report: ImportReport,
) -> UnitReader:
    """Go by the units that are named. Bare numbers go by their size, or are asked about."""
    texts = list(dict.fromkeys(c.text for c in cells if c.text.casefold() not in ("", *NO_WAY)))
    first, corner = block.timed[0], [block.headings[at] for at in block.labels]
    heading = block.headings[first] if len({cell.heading for cell in cells}) == 1 else ""
    title = [*block.title, *corner, sheet.name.replace("_", " ")]
    reader = decide_unit_reader(SECONDS, texts, heading, title, sheet.decimal_comma)
    notes = [note for note in reader.notes if not note.startswith("no unit")]
    bare = []
    for text in texts:
        with suppress(ValueError):
            bare.append(parse_number(text, SECONDS, sheet.decimal_comma))
    if bare and not (units_in(heading, SECONDS) or unit_in_title(title, SECONDS)):
        unit = "minutes" if (usual := median(bare)) < 60 else "seconds"
        if SURELY_MINUTES <= usual <= SURELY_SECONDS:
            doubt = Doubt(
                key=f"unit-of-{plain_name(block.says(sheet)) or 'times'}",
                source=sheet.label,
                question=f"Its usual time is {as_given(usual)}, and no unit is named.",
                options={"minutes": "they are minutes", "seconds": "they are seconds"},
                answer=unit,
            )
            unit = report.ask(doubt, answers)
        else:
            notes.append(
                f"no unit is named, so numbers such as {as_given(usual)} are read as {unit}"
            )
        reader = replace(reader, factor=60 if unit == "minutes" else 1)
    for note in notes:
        report.note(sheet.label, note)
    return reader


def without_missing_pairs(
    minutes: Mapping[tuple[str, str], float], areas: Collection[str]
) -> dict[tuple[str, str], float]:
    """Close the pairs that a day's own table leaves out, unless a coarser entry has them."""
    places = dict.fromkeys(place for place, _ in minutes)
    single = [place for place in places if place != USUAL and kind_named(place) is None]
    return dict(minutes) | {
        (place, area): math.inf
        for place in single
        for area in areas
        if (place, area) not in minutes
        if not any((other, area) in minutes and covers(other, place) for other in places)
    }

"""Read drive and belt times from a user's own sheet: a list, or a matrix either way round."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from statistics import median
from typing import NamedTuple

from tbp.data.files.sheets import Sheet
from tbp.data.importers.report import ImportReport
from tbp.data.rosters.reading import cleaned
from tbp.data.setups.places import EXACT, PIER, TERMINAL, covers, kind_named, place_called
from tbp.data.setups.setup import USUAL
from tbp.data.setups.setup_checks import area_key
from tbp.data.tables.cells import parse_number
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import find_header_row, plain_name
from tbp.data.tables.measures import UnitReader, decide_unit_reader
from tbp.data.tables.row_kinds import EMPTY, HEADER, TOTALS, UNITS, USED, is_total
from tbp.data.tables.units import is_unit, unit_in_title, units_in
from tbp_core.day import TABLES, Entry, Problem, quoted

DRIVES, BELTS = "drive_times", "belt_times"
MOST_ROWS = 200_000
SURELY_MINUTES, SURELY_SECONDS = 20, 90
"""A usual time without a unit is in minutes below the first, and in seconds above the second."""

_SECONDS = TABLES[DRIVES].columns[-1]
_WORDS = {
    DRIVES: re.compile(r"driv|\btugs?\b|\btow|fahr|schlepp|roulage|trajet|conduc|\broad"),
    BELTS: re.compile(r"belt|convey|f[öo]e?rder|\bband|sort|tapis|cinta|\bbhs\b|in.?system"),
}
_MAKEUP = re.compile(r"make.?up|chute|carousel|lateral|\bmu\b")
_AREA = re.compile(
    r"(?:to |from )?(?:in.?feed|in.?feed.?areas?|areas?|hall(?:e|en|s)?|bereich|eingabe)"
)
_NO_WAY = ("-", "–", "—", "x", "n/a", "none", "no", "closed")
_FINENESS = {TERMINAL: 0, PIER: 1}


class _Cell(NamedTuple):
    """A cell is one time as the sheet has it. An area of "" stands for every area."""

    place: str
    area: str
    text: str
    row: int
    heading: str


@dataclass
class TimeBlock:
    """A block is one table of times. A sheet may have several, one under another."""

    title: list[str]
    headings: list[str]
    rows: dict[int, list[str]] = field(default_factory=dict)

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows.values() if row[at]]

    @cached_property
    def timed(self) -> list[int]:
        """Return the places of the columns of times, once all rows are in."""
        filled = [at for at in range(len(self.headings)) if self.column(at)]
        named = [at for at in filled if _names_rows(self.headings[at])]
        return [
            at
            for at in (filled if named else filled[1:])
            if at not in named and not is_total(self.headings[at])
            if not _numbers(self.headings[at])
            if 2 * sum(map(_is_time, self.column(at)[:50])) >= len(self.column(at)[:50])
        ]

    @property
    def labels(self) -> list[int]:
        """Return the places of the columns that may say what a row is for."""
        return [
            at
            for at, heading in enumerate(self.headings)
            if at not in self.timed and self.column(at)
            if _names_rows(heading) or (at < min(self.timed, default=1) and not _numbers(heading))
        ]

    def says(self, sheet: Sheet) -> str:
        """Say whether it holds drive or belt times, or return "" if no word of it tells."""
        corner = [self.headings[at] for at in self.labels]
        values = [self.headings[at] for at in self.timed] if len(self.timed) == 1 else []
        for words in (self.title, [*corner, *values], [sheet.name], [sheet.file.stem]):
            text = " ".join(words).casefold().replace("_", " ")
            if len(kinds := [kind for kind, word in _WORDS.items() if word.search(text)]) == 1:
                return kinds[0]
        if _MAKEUP.search(text := " ".join(corner).casefold()):
            return BELTS
        return DRIVES if kind_named(text) == EXACT else ""


@dataclass
class TimesRead:
    """These are a block's minutes by place and area, and the piers of the terminals it names."""

    minutes: dict[tuple[str, str], float] = field(default_factory=dict)
    terminals: dict[str, list[str]] = field(default_factory=dict)
    areas: list[str] = field(default_factory=list)


def _is_area(heading: str) -> bool:
    return bool(_AREA.fullmatch(heading.casefold()))


def _names_rows(heading: str) -> bool:
    """Tell 'Pier' or 'From stand', under which places stand, from 'Pier A', which is one."""
    is_one = re.search(r"\d|\b\w\b", heading.replace("(s)", ""))
    return _is_area(heading) or (kind_named(heading) is not None and not is_one)


def _numbers(heading: str) -> bool:
    return heading.casefold().rstrip(".") in ("#", "no", "nr", "id")


def _is_time(text: str) -> bool:
    with suppress(ValueError):
        return text.casefold() in _NO_WAY or UnitReader(_SECONDS, True).read(text) >= 0
    return False


def blocks_in(
    sheet: Sheet, areas: Collection[str], most: int = MOST_ROWS
) -> tuple[list[TimeBlock], Counter[str]]:
    """Split a sheet into its tables, and count what its rows under the first headings are."""
    rows = cleaned(list(islice(sheet.rows(), most))) or [[]]
    keys = set(map(area_key, areas))

    def known(cells: list[str]) -> int:
        placed = any(kind_named(cell) is not None for cell in cells[:1])
        return placed + sum(_is_area(cell) or area_key(cell) in keys for cell in cells[1:])

    top = find_header_row(rows, known)
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    title = [cell for row in rows[:top] for cell in row if cell]
    blocks, fates, title = [TimeBlock(title, rows[top])], Counter[str](), []
    for number, row in enumerate(rows[top + 1 :], top + 2):
        filled, block = [cell for cell in row if cell], blocks[-1]
        if not filled:
            fate = EMPTY
        elif not block.rows and is_unit(filled[-1], _SECONDS):
            fate, block.title = UNITS, [*block.title, filled[-1]]
        elif len(set(filled)) == 1 and not _is_time(filled[-1]):
            fate, title = "title or remark", [*title, filled[0]]
        elif _is_header(row, block):
            if row != block.headings or (title and title != block.title[-len(title) :]):
                blocks.append(TimeBlock(title, row))
            fate, title = HEADER, []
        elif is_total(filled[0]) and area_key(filled[0]) not in keys:
            fate = TOTALS
        else:
            fate, block.rows[number], title = USED, row, []
        fates[fate] += 1
    return [block for block in blocks if block.rows], fates


def _is_header(row: list[str], block: TimeBlock) -> bool:
    """Tell a row that repeats the headings, or begins another table, from a row of times."""
    filled = [cell for cell in row if cell]
    if len(set(filled) & set(block.headings) - {""}) >= max(2, len(filled) - 1):
        return row == block.headings or not any(map(_is_time, filled))
    return False


def holds_times(sheet: Sheet, areas: Collection[str]) -> bool:
    """Tell whether a sheet has places by areas with a time in each cell, whatever it is called."""
    for block in blocks_in(sheet, areas, 200)[0]:
        if timed := block.timed:
            names = [*block.headings, *block.column(0)]
            placed = any(kind_named(block.headings[at]) is not None for at in block.labels)
            ours = set(map(area_key, areas)) & set(map(area_key, names))
            compact = timed[0] <= 4 and len(list(filter(None, block.headings))) <= len(timed) + 4
            by_area = len(timed) > 1 or any(map(_is_area, block.headings))
            if compact and (block.says(sheet) or ((placed or ours) and by_area)):
                return True
    return False


def read_times(
    block: TimeBlock,
    sheet: Sheet,
    areas: Collection[str],
    answers: Mapping[str, str],
    report: ImportReport,
) -> TimesRead:
    """Read a block, adding its faults to the report's errors."""
    read = TimesRead()
    if not (block.timed and block.labels):
        cause = "needs a column of places, and one of times such as 4 or '4 min'"
        report.errors.append(Problem(sheet.label, cause))
        return read
    cells = _cells(block, sheet, areas, read, report)
    read.areas = list(dict.fromkeys(cell.area for cell in cells if cell.area))
    reader, rows = _unit_reader(block, cells, sheet, answers, report), dict[tuple[str, str], int]()
    for place, area, text, row, heading in (cell for cell in cells if cell.text):
        try:
            if not place:
                raise ValueError("the row does not say which stand, pier or terminal it is for")
            minutes = math.inf if text.casefold() in _NO_WAY else round(reader.read(text) / 60, 9)
            if read.minutes.setdefault((place, area), minutes) != minutes:
                raise ValueError(f"{quoted(place)} has another time in row {rows[place, area]}")
            rows.setdefault((place, area), row)
        except ValueError as error:
            report.errors.append(Problem(sheet.label, str(error), row, heading or None))
    if shut := [f"{p} and {a}" for (p, a), time in read.minutes.items() if math.isinf(time)]:
        report.note(sheet.label, f"there is no way between {'; '.join(shut[:8])}")
    return read


def _cells(
    block: TimeBlock, sheet: Sheet, areas: Collection[str], read: TimesRead, report: ImportReport
) -> list[_Cell]:
    """List a block's times, in whichever way it is laid out, and account for its columns."""
    headings, timed, keys = block.headings, block.timed, set(map(area_key, areas))
    labels = block.labels

    def has_areas(at: int) -> bool:
        named = set(map(area_key, block.column(at)))
        return _is_area(headings[at]) or 2 * len(named & keys) > len(named)

    on_top = any(area_key(headings[at]) in keys for at in timed)
    side = None if on_top else next(filter(has_areas, labels), None)
    if side is None and not on_top and all(kind_named(headings[at]) for at in timed):
        side = labels[0]
    places = [at for at in labels if at != side]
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
    cells = []
    for number, row in block.rows.items():
        named = [place_called(row[at], kind_named(headings[at])) for at in places if row[at]]
        if len(named) > 1 and kind_named(named[-1]) == TERMINAL:
            its = read.terminals.setdefault(named[-1], [])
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
    return len(timed) == 1 and bool(words or units_in(heading, _SECONDS))


def _unit_reader(
    block: TimeBlock,
    cells: list[_Cell],
    sheet: Sheet,
    answers: Mapping[str, str],
    report: ImportReport,
) -> UnitReader:
    """Go by the units that are named. Bare numbers go by their size, or are asked about."""
    texts = list(dict.fromkeys(c.text for c in cells if c.text.casefold() not in ("", *_NO_WAY)))
    first, corner = block.timed[0], [block.headings[at] for at in block.labels]
    heading = block.headings[first] if len({cell.heading for cell in cells}) == 1 else ""
    title = [*block.title, *corner, sheet.name.replace("_", " ")]
    reader = decide_unit_reader(_SECONDS, texts, heading, title, sheet.decimal_comma)
    notes = [note for note in reader.notes if not note.startswith("no unit")]
    bare = []
    for text in texts:
        with suppress(ValueError):
            bare.append(parse_number(text, _SECONDS, sheet.decimal_comma))
    if bare and not (units_in(heading, _SECONDS) or unit_in_title(title, _SECONDS)):
        unit = "minutes" if (usual := median(bare)) < 60 else "seconds"
        if SURELY_MINUTES <= usual <= SURELY_SECONDS:
            doubt = Doubt(
                key=f"unit-of-{plain_name(block.says(sheet)) or 'times'}",
                source=sheet.label,
                question=f"Its usual time is {usual:g}, and no unit is named.",
                options={"minutes": "they are minutes", "seconds": "they are seconds"},
                answer=unit,
            )
            unit = report.ask(doubt, answers)
        else:
            notes.append(f"no unit is named, so numbers such as {usual:g} are read as {unit}")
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

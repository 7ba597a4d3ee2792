"""Find the tables of times in a sheet, and tell their columns of times from those of names."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from tbp.data.files.sheets import Sheet
from tbp.data.rosters.reading import cleaned
from tbp.data.setups.figure_sheets import figure_in
from tbp.data.setups.places import PIER, TERMINAL, kind_named
from tbp.data.setups.setup_checks import area_key
from tbp.data.tables.grid import find_header_row
from tbp.data.tables.measures import UnitReader
from tbp.data.tables.row_kinds import EMPTY, HEADER, TOTALS, UNITS, USED, is_total
from tbp.data.tables.units import is_unit
from tbp_core.day import TABLES

DRIVES, BELTS = "drive_times", "belt_times"
MOST_ROWS = 200_000

SECONDS = TABLES[DRIVES].columns[-1]
_WORDS = {
    DRIVES: re.compile(r"driv|\btugs?\b|\btow|fahr|schlepp|roulage|trajet|conduc|\broad"),
    BELTS: re.compile(r"belt|convey|f[öo]e?rder|\bband|sort|tapis|cinta|\bbhs\b|in.?system"),
}
_MAKEUP = re.compile(r"make.?up|chute|carousel|lateral|\bmu\b")
_AREA = re.compile(
    r"(?:to |from )?(?:in.?feed|in.?feed.?areas?|areas?|hall(?:e|en|s)?|bereich|eingabe)"
)
_COUNT = re.compile(
    r"^(?:number of|no\.? of|count|anzahl|distance|length|width|entfernung|x|y|lat|lon|lng|"
    r"latitude|longitude|easting|northing)\b"
)
_FILLERS = ("from", "to", "von", "bis", "name", "no", "nr", "number", "id", "s")
_REMARK = re.compile(r" ?[(\[]([^()\[\]]*)[)\]]$")
NO_WAY = ("-", "–", "—", "x", "n/a", "none", "no", "closed")


@dataclass
class TimeBlock:
    """A block is one table of times. A sheet may have several, one under another."""

    title: list[str]
    headings: list[str]
    rows: dict[int, list[str]] = field(default_factory=dict)
    figures: dict[int, list[str]] = field(default_factory=dict)
    """These rows, by their numbers, give a single figure such as the close-out."""

    def __post_init__(self) -> None:
        """Move a unit from a heading such as 'North (min)' to the title."""
        for at, heading in enumerate(self.headings):
            found = _REMARK.search(heading)
            if found and found.start() and (found[1] == "m" or is_unit(found[1], SECONDS)):
                self.headings = [
                    *self.headings[:at],
                    heading[: found.start()],
                    *self.headings[at + 1 :],
                ]
                self.title = [*self.title, found[0].strip()]

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows.values() if row[at]]

    @cached_property
    def timed(self) -> list[int]:
        """Return the places of the columns of times, once all rows are in."""
        filled = [at for at in range(len(self.headings)) if self.column(at)]
        named = list(filter(self._names_rows, filled))
        return [
            at
            for at in (filled if named else filled[1:])
            if at not in named and not is_total(self.headings[at])
            if not _is_no_time(self.headings[at])
            if self._has_times(at)
        ]

    def _has_times(self, at: int) -> bool:
        cells = self.column(at)[:50]
        return 2 * sum(map(_is_time, cells)) >= len(cells)

    def _names_rows(self, at: int) -> bool:
        """Tell 'From stand', over stands that may be numbers, from an area called 'Pier hall'."""
        heading = self.headings[at]
        words = [word for word in re.findall(r"\w+", heading.casefold()) if word not in _FILLERS]
        only_a_kind = kind_named("".join(words)) is not None and not re.search(r"\d", heading)
        by_cells = kind_named(heading) is not None and not self._has_times(at)
        return is_area(heading) or only_a_kind or by_cells

    @property
    def labels(self) -> list[int]:
        """Return the places of the columns that may say what a row is for."""
        return [
            at
            for at, heading in enumerate(self.headings)
            if at not in self.timed and self.column(at)
            if self._names_rows(at)
            or (at < min(self.timed, default=1) and not _is_no_time(heading))
        ]

    def says(self, sheet: Sheet) -> str:
        """Say whether it holds drive or belt times, or return "" if no word of it tells."""
        corner = [self.headings[at] for at in self.labels]
        values = [self.headings[at] for at in self.timed] if len(self.timed) == 1 else []
        for words in (self.title, [*corner, *values], [sheet.name], [sheet.file.stem]):
            text = " ".join(words).casefold().replace("_", " ")
            if len(kinds := [kind for kind, word in _WORDS.items() if word.search(text)]) == 1:
                return kinds[0]
        return BELTS if _MAKEUP.search(" ".join(corner).casefold()) else ""


def is_area(heading: str) -> bool:
    """Tell whether a heading says that areas stand under it."""
    return bool(_AREA.fullmatch(heading.casefold()))


def _is_no_time(heading: str) -> bool:
    """Tell a column that numbers the rows, or counts or measures something else."""
    text = heading.casefold()
    return text.rstrip(".") in ("#", "no", "nr", "id") or bool(_COUNT.search(text))


def _is_time(text: str) -> bool:
    with suppress(ValueError):
        return text.casefold() in NO_WAY or UnitReader(SECONDS, True).read(text) >= 0
    return False


def blocks_in(
    sheet: Sheet, areas: Collection[str], most: int = MOST_ROWS
) -> tuple[list[TimeBlock], Counter[str]]:
    """Split a sheet into its tables, and count what its rows under the first headings are."""
    rows = cleaned(list(islice(sheet.rows(), most))) or [[]]
    keys = set(map(area_key, areas))

    def known(cells: list[str]) -> int:
        placed = any(kind_named(cell) is not None for cell in cells[:1])
        return placed + sum(is_area(cell) or area_key(cell) in keys for cell in cells[1:])

    top = find_header_row(rows, known)
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    title = [cell for row in rows[:top] for cell in row if cell]
    blocks, fates, title = [TimeBlock(title, rows[top])], Counter[str](), []
    for number, row in enumerate(rows[top + 1 :], top + 2):
        filled, block = [cell for cell in row if cell], blocks[-1]
        if not filled:
            fate = EMPTY
        elif not block.rows and is_unit(filled[-1], SECONDS) and not _is_time(filled[-1]):
            fate, block.title = UNITS, [*block.title, filled[-1]]
        elif len(set(filled)) == 1 and not _is_time(filled[-1]):
            fate, title = "title or remark", [*title, filled[0]]
        elif figure_in(filled):
            fate, block.figures[number] = "used as a figure", filled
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
            by_area = len(timed) > 1 or any(map(is_area, block.headings))
            if compact and (block.says(sheet) or ((placed or ours) and by_area)):
                return True
        elif block.says(sheet) and kind_named(block.headings[0]) in (PIER, TERMINAL):
            return True  # so that its reader says what is wrong with its cells
    return False

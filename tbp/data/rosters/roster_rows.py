"""Go through a roster's rows, and list each number with its area, day and hours."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta

from tbp.data.rosters.roster import DAY_MINUTES
from tbp.data.rosters.roster_cells import (
    day_in_title,
    hours_in,
    is_closed,
    is_dated,
    is_day,
    is_number,
    minutes_in,
    spans_in,
)
from tbp.data.rosters.roster_layout import NUMBER, Labels, RosterLayout, is_totals, is_units
from tbp.data.rosters.roster_words import PEOPLE, RATE, area_key
from tbp.data.tables.date_rules import passing_of_midnight
from tbp.data.tables.row_kinds import DATE, EMPTY, HEADER, TOTALS, UNITS, USED
from tbp.data.tables.spelling import time_or_none
from tbp_core.day import Problem, quoted

REMARK, NO_SHIFT, AREA_LINE = "remark", "without a shift", "line that names an area"


@dataclass(frozen=True)
class Slot:
    """A slot is one number of a roster with all that labels it, and the place where it stood."""

    row: int
    heading: str
    area: str
    day: str
    start: int
    end: int | None
    number: str
    """It is as written, or 1 for a person."""
    is_person: bool = False
    last_day: str = ""
    """It is the date of the end, if that has one."""


@dataclass
class RosterRows:
    """This reader turns the rows under a roster's headings into slots, and accounts for each."""

    file: str
    layout: RosterLayout
    keys: Collection[str]
    slots: list[Slot] = field(default_factory=list)
    fates: list[str] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def read(self, rows: list[list[str]]) -> None:
        layout, held = self.layout, dict(self.layout.given)
        width = len(layout.headings)
        last = max(at for at, row in enumerate(rows) if sum(map(bool, row)) > 1)
        for at in range(layout.top + 1, len(rows)):
            row = rows[at] + [""] * (width - len(rows[at]))
            fate = self._other_fate(row, held, is_last=at == last)
            self.fates.append(fate or self._read_row(at + 1, row, held))
        self._end_slots()

    def _other_fate(self, row: list[str], held: Labels, *, is_last: bool) -> str:
        """Say what a row is that holds no shifts. One that heads a block changes what is `held`."""
        layout, filled = self.layout, list(dict.fromkeys(filter(None, row)))
        if not filled:
            return EMPTY
        corner = row.index(filled[0])
        if layout.top >= 0 and row[corner + 1 :] == layout.headings[corner + 1 :] and filled[1:]:
            self._heads_block(filled[0], held)
            return HEADER
        if is_totals(row, self.keys):
            return TOTALS
        if not self.slots and is_units(row):
            return UNITS
        sides = [at for role, at in layout.columns.items() if role not in (PEOPLE, RATE, NUMBER)]
        if is_last and not any(row[at] for at in sides) and all(map(is_number, filled)):
            return TOTALS
        is_time = corner == layout.columns.get("time") and hours_in(filled[0])
        if len(filled) == 1 and (is_day(filled[0]) or not (is_time or is_number(filled[0]))):
            return self._heads_block(filled[0], held) or REMARK
        used = [row[at] for at in (*layout.columns.values(), *layout.across)]
        if not any(char.isdigit() for cell in used for char in cell) and not layout.across:
            return NO_SHIFT if any(map(is_closed, used)) else ""
        return ""

    def _heads_block(self, text: str, held: Labels) -> str:
        if area_key(text) in self.keys:
            held["area"] = text
            return AREA_LINE
        # A long line is a remark, even if it mentions a day.
        if len(text.split()) <= 4 and (day := day_in_title([text])):
            held["day"] = day
            return DATE
        return ""

    def _read_row(self, number: int, row: list[str], held: Labels) -> str:
        layout, before = self.layout, len(self.slots)
        own = {role: row[at] for role, at in layout.columns.items()}
        # An empty cell under an area or a day is what a merged cell becomes in a CSV file.
        held |= {role: own[role] for role in ("area", "day") if own.get(role)}
        labels = {"time": own.get("time", ""), "end": own.get("end", ""), **held}
        amount = next((role for role in (RATE, PEOPLE, NUMBER) if own.get(role)), None)
        cells = [(at, row[at], labels | its) for at, its in layout.across.items()]
        if not layout.across:
            if is_closed(labels["time"]) and is_closed(own[amount] if amount else ""):
                return NO_SHIFT
            roles = [role for role in (amount, PEOPLE, RATE, NUMBER, "name") if role in own]
            at = layout.columns[str(roles[0])]
            cells = [(at, "x" if roles[0] == "name" else row[at], labels)]
        for at, text, its in cells:
            try:
                self.slots += list(self._slots(number, layout.headings[at], text, its))
            except ValueError as error:
                self.errors.append(Problem(self.file, str(error), number))
        return USED if len(self.slots) > before else NO_SHIFT

    def _slots(self, row: int, heading: str, text: str, labels: Labels) -> Iterator[Slot]:
        """Yield what one cell says, or raise ValueError with the cause."""
        area, day, time = (labels.get(role, "") for role in ("area", "day", "time"))
        spans, rest = spans_in(text)
        is_person = "name" in self.layout.columns and text.casefold() in ("x", "✓")
        if rest and not is_number(rest) and area_key(rest) in self.keys:
            area, rest, is_person = rest, "", True
        if spans:
            is_person = not is_number(rest)
        elif not time and is_closed(text):
            return
        elif not self.layout.has("time"):
            raise ValueError(f"{quoted(text)} under {quoted(heading)} is no shift like 05:00-13:00")
        if not area and is_closed(text) and not is_person:
            return
        if not area:
            raise ValueError("names no area")
        if not (text or self.layout.across):
            raise ValueError(f"{quoted(heading)} is empty; write 0 if nobody works")
        number = "1" if is_person else "0" if is_closed(rest) else rest
        slot = Slot(row, heading, area, day, 0, None, number, is_person)
        if spans:
            yield from (replace(slot, start=start, end=end) for start, end in spans)
        else:
            yield self._timed(slot, time, labels["end"])

    def _timed(self, slot: Slot, time: str, end_text: str) -> Slot:
        if (hours := hours_in(time)) is None:
            cause = f"{quoted(time)} is no time like 05:00, and no shift like 05:00-13:00"
            raise ValueError(cause if time else "has no time")
        end = hours.end
        if end is None and "end" in self.layout.columns:
            # A spreadsheet holds 24:00 as the number 1.
            is_whole_day = end_text == "1" and time.startswith(("0.", "0,"))
            if (end := DAY_MINUTES if is_whole_day else minutes_in(end_text)) is None:
                raise ValueError(f"the end {quoted(end_text)} is no time like 13:00")
        first, last = (text if is_dated(text) else "" for text in (time, end_text))
        return replace(slot, start=hours.start, end=end, day=first or slot.day, last_day=last)

    def _end_slots(self) -> None:
        """Carry an edge of times on past midnight, and end each slot where the next begins."""
        series = defaultdict(list)
        for slot in self.slots:
            dated = time_or_none(slot.day)
            series[area_key(slot.area), dated[:2] if dated else slot.day].append(slot)
        is_edge = self.layout.across and self.layout.has("time")
        self.slots = []
        for slots in series.values():
            times = list(dict.fromkeys(slot.start for slot in slots))
            if (is_edge or slots[0].end is None) and len(times) > 2:
                turn, _ = passing_of_midnight([timedelta(minutes=time) for time in times])
                later = times[turn:] if turn else []
                slots = [_a_day_later(slot) if slot.start in later else slot for slot in slots]
            self.slots += self._ended(slots)

    def _ended(self, slots: list[Slot]) -> Iterator[Slot]:
        times = sorted({slot.start for slot in slots})
        step = times[-1] - times[-2] if len(times) > 1 else 60
        ends = dict(
            zip(times, [*times[1:], min(times[-1] + step, times[0] + DAY_MINUTES)], strict=True)
        )
        first_rows: dict[int, int] = {}
        for slot in slots:
            if slot.end is not None:
                yield slot
                continue
            self.notes = [
                "a number holds until the next time, and the last as long as the one before"
            ]
            first = first_rows.setdefault(slot.start, slot.row)
            if first != slot.row and "name" not in self.layout.columns:
                cause = f"has the same time and day as row {first}; say which day each is for"
                self.errors.append(Problem(self.file, cause, slot.row))
            if slot.start < ends[slot.start]:
                yield replace(slot, end=ends[slot.start])


def _a_day_later(slot: Slot) -> Slot:
    end = None if slot.end is None else slot.end + DAY_MINUTES
    return replace(slot, start=slot.start + DAY_MINUTES, end=end)

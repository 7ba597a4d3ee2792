"""Read each movement's times from the texts of its row."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from tbp.data.importers.movements import Movement, airport_code
from tbp.data.importers.roles import OTHER_SIDE, TIMES, Side
from tbp.data.importers.time_zones import WallTime, Zone
from tbp.data.importers.us_on_time import BEYOND_THE_DATE_LINE
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.date_rules import DAY, MOST_EARLY, MOST_NOTICE, first_from
from tbp.data.tables.spelling import DateOrder, ParsedTime, read_spelling, split_words_and_time
from tbp_core.day import Problem, quoted

MINUTE = timedelta(minutes=1)
# A leg's departure delay shows when to expect it, so it gets less room than MOST_EARLY.
EARLIEST_LEG_MINUTES = 180
USUAL_BLOCK_MINUTES, DATE_LINE_MINUTES = 480, 20 * 60
# A real 00:00 is this near to its schedule. Further off, it stands for 'no time'.
MIDNIGHT_DELAYS = -45, 180
_TIME_EXAMPLE = "time like 08:04 or 2026-03-09 08:04"


class UnreadableCell(Exception):
    """A row has a cell that cannot be read. `near` is roughly its date, if that is known."""

    def __init__(self, problem: Problem, near: date | None = None) -> None:
        self.problem, self.near = problem, near


class MissingDate(UnreadableCell):
    """A table's times have no date, so no one row is at fault."""


def _parse_with_words(text: str) -> ParsedTime:
    """Parse a time that may have words before it, as in 'At gate 08:34'."""
    return read_spelling(split_words_and_time(text)[1] or text)


@dataclass
class TimeResolver:
    """A time resolver reads and dates the times of one table's movements."""

    order: DateOrder
    usual_date: date | None
    """Times without a date are put on this one."""
    zone: Zone = field(default_factory=Zone)
    placeholders: list[Movement] = field(default_factory=list)
    """These had a midnight as their actual time that stands for none."""
    _in_utc: dict[tuple[str, Side], bool] = field(default_factory=dict)

    def due(self, one: Movement) -> WallTime | None:
        """Return its scheduled time, or for an unscheduled flight whatever time it has."""
        name = next((name for name in TIMES if one.cell(name)), None)
        if name is None:
            return None
        day = self._day(one, one.cells, one.side)
        parsed = self._parse(one, one.cells, name, one.side, day)
        if parsed.seconds is None:
            cause = f"{quoted(one.cell(name))} is a date without a time"
            raise UnreadableCell(one.problem(name, cause), parsed.on(self.order))
        other = OTHER_SIDE[one.side]
        own_date = one.cell("date") and f"{one.side}_date" in one.layout.columns
        alone = not one.first_half.get("scheduled") or "scheduled" in one.layout.columns
        if parsed.dated or own_date or alone:
            return self._on(one, name, parsed, day)
        # The row is dated by its other half: a leg's departure, or a turn's arrival.
        day = self._day(one, one.first_half, other)
        before = self._on(one, name, self._parse(one, one.first_half, "scheduled", other, day), day)
        wall_time = self._on(one, name, parsed, before.wall.date())
        if parsed.says_day:
            return wall_time
        if one.side == "departure":
            return wall_time.later(wall_time.wall < before.wall)
        # Time zones differ by less than half a day, so the block time tells the arrival's date.
        east = airport_code(one.cell("origin")) in BEYOND_THE_DATE_LINE
        west = airport_code(one.cell("destination")) in BEYOND_THE_DATE_LINE
        block = self._number(one, one.cells, "block_minutes")
        block = USUAL_BLOCK_MINUTES if block is None else block
        block += DATE_LINE_MINUTES * (west - east)
        return wall_time.later(round((before.wall + block * MINUTE - wall_time.wall) / DAY))

    def time(self, one: Movement, name: str, due: WallTime, text: str = "") -> datetime | None:
        """Return one of its other times as an instant, dated from its schedule if need be."""
        if not (text := text or one.cell(name)):
            return None
        parsed = self._parse(one, {name: text}, name, one.side)
        scheduled, day = self.zone.instant(due), due.wall.date()
        if name == "actual" and one.cell("actual_date") and not parsed.dated:
            told = self._parse(one, one.cells, "actual_date", one.side)
            parsed = told._replace(seconds=parsed.seconds, offset=parsed.offset)
        if parsed.says_day:
            day = self._day(one, one.cells, one.side) or day
        wall_time = self._on(one, name, parsed, day)
        if wall_time.offset is None and not self._is_utc(one, "scheduled"):
            wall_time = wall_time._replace(offset=None if self.zone.airport else due.offset)
        if not (parsed.dated or parsed.says_day):
            tried = self.zone.instant(wall_time)
            moved = first_from(scheduled + self._soonest(one, name), tried) - tried
            wall_time = wall_time.later(moved.days)
        instant = self.zone.instant(wall_time)
        if name == "actual" and not parsed.seconds and instant != scheduled:
            late, stated = (instant - scheduled) / MINUTE, self._number(one, one.cells, "delay")
            usual = MIDNIGHT_DELAYS[0] <= late <= MIDNIGHT_DELAYS[1]
            if parsed.seconds is None or not (usual if stated is None else stated):
                self.placeholders.append(one)
                return None
        return instant

    def actual(self, one: Movement, due: WallTime) -> datetime | None:
        """Return its actual time, by its clock time or by its stated delay."""
        by_clock, scheduled = self.time(one, "actual", due), self.zone.instant(due)
        delays = (self._number(one, one.cells, name) for name in ("delay", "diverted_delay"))
        late = next((minutes for minutes in delays if minutes is not None), None)
        if late is None or self.placeholders[-1:] == [one]:
            return by_clock
        by_delay = scheduled + late * MINUTE
        if one.layout.source.delay_overrules_clock or "actual" not in one.cells:
            return by_delay
        undated = by_clock and not _parse_with_words(one.cell("actual")).dated
        return by_delay if by_clock and undated and not (by_delay - by_clock) % DAY else by_clock

    def _soonest(self, one: Movement, name: str) -> timedelta:
        if name == "seen_at":
            return -MOST_NOTICE
        if one.layout.shape != "legs":
            return -MOST_EARLY
        late = self._number(one, one.first_half, "delay")
        if late is None and one.first_half.get("actual") and one.first_half.get("scheduled"):
            left, due = (
                self._parse(one, one.first_half, n, "departure").seconds or 0
                for n in ("actual", "scheduled")
            )
            late = ((left - due) / 60 + EARLIEST_LEG_MINUTES) % 1440 - EARLIEST_LEG_MINUTES
        return ((late or 0) - EARLIEST_LEG_MINUTES) * MINUTE

    def _day(self, one: Movement, cells: dict[str, str], side: Side) -> date | None:
        if not cells.get("date"):
            return None
        parsed = self._parse(one, cells, "date", side)
        if not parsed.dated:
            cause = f"{quoted(cells['date'])} is not a date like 2026-03-09"
            raise UnreadableCell(one.problem("date", cause, side))
        return parsed.on(self.order)

    def _parse(
        self, one: Movement, cells: dict[str, str], name: str, side: Side, near: date | None = None
    ) -> ParsedTime:
        try:
            parsed = _parse_with_words(cells[name])
        except ValueError:
            like = "date like 2026-03-09" if "date" in name else _TIME_EXAMPLE
            cause = f"{quoted(cells[name])} is not a {like}"
            raise UnreadableCell(one.problem(name, cause, side), near) from None
        if parsed.dated and parsed.on(self.order) is None:
            cause = f"{quoted(cells[name])} is no date if read {self.order}, as the others are"
            raise UnreadableCell(one.problem(name, cause, side), near)
        return parsed

    def _on(self, one: Movement, name: str, parsed: ParsedTime, day: date | None) -> WallTime:
        if (day := parsed.on(self.order) or day or self.usual_date) is None:
            cause = f"{quoted(one.cell(name))} has no date; choose one, or add a date column"
            raise MissingDate(one.problem(name, cause))
        offset = 0 if parsed.offset is None and self._is_utc(one, name) else parsed.offset
        return WallTime(datetime.combine(day, time()) + timedelta(0, parsed.seconds or 0), offset)

    def _is_utc(self, one: Movement, name: str) -> bool:
        """Say whether its heading, or a title such as 'All times UTC', says so."""
        if (name, one.side) not in self._in_utc:
            titles = " ".join(cell for row in one.layout.table.titles for cell in row)
            own = parse_heading(one.heading(name)).ideas & {"utc", "local"}
            above = parse_heading(titles).ideas & {"utc", "local"}
            self._in_utc[name, one.side] = (own or above) == {"utc"}
        return self._in_utc[name, one.side]

    def _number(self, one: Movement, cells: dict[str, str], name: str) -> float | None:
        if not cells.get(name):
            return None
        with suppress(ValueError):
            if abs(number := float(cells[name].replace(",", ".").replace("−", "-"))) < 1e5:
                return number
        side: Side = "departure" if cells is one.first_half else one.side
        raise UnreadableCell(one.problem(name, f"{quoted(cells[name])} is not a number", side))

"""Each movement's times, from the texts of its row."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from tbp.data.importers.clocks import Written, Zone
from tbp.data.importers.roles import OTHER_SIDE, TIMES, Side
from tbp.data.importers.rows import Movement, airport_code
from tbp.data.importers.us_on_time import BEYOND_THE_DATE_LINE
from tbp.data.importers.vocabulary import wording_of
from tbp.data.tables.date_rules import DAY, MOST_EARLY, MOST_NOTICE, first_from
from tbp.data.tables.spelling import DateOrder, Spelling, read_spelling, split_words_and_time
from tbp_core.day.problems import Problem, quoted

MINUTE = timedelta(minutes=1)
# A leg's departure delay shows when to expect it, so it gets less room than MOST_EARLY.
EARLIEST_LEG_MINUTES = 180
USUAL_BLOCK_MINUTES, DATE_LINE_MINUTES = 480, 20 * 60
# A real 00:00 is this near to its schedule. Further off, it stands for 'no time'.
MIDNIGHT_DELAYS = -45, 180
_TIME_EXAMPLE = "time like 08:04 or 2026-03-09 08:04"


class Unreadable(Exception):
    def __init__(self, problem: Problem, near: date | None = None) -> None:
        self.problem, self.near = problem, near


class Undated(Unreadable):
    """No one row is at fault."""


def spelt(text: str) -> Spelling:
    """Also with words before it, as in 'At gate 08:34'."""
    return read_spelling(split_words_and_time(text)[1] or text)


@dataclass
class Timer:
    """For the movements of one table."""

    order: DateOrder
    usual_date: date | None
    """For times that have none."""
    zone: Zone = field(default_factory=Zone)
    placeholders: list[Movement] = field(default_factory=list)
    """Those whose actual time was a midnight that stands for none."""
    _in_utc: dict[tuple[str, Side], bool] = field(default_factory=dict)

    def due(self, one: Movement) -> Written | None:
        """Its scheduled time, or for an unscheduled flight whatever time it has."""
        name = next((name for name in TIMES if one.cell(name)), None)
        if name is None:
            return None
        day = self._day(one, one.cells, one.side)
        spelling = self._spelling(one, one.cells, name, one.side, day)
        if spelling.seconds is None:
            cause = f"{quoted(one.cell(name))} is a date without a time"
            raise Unreadable(one.problem(name, cause), spelling.on(self.order))
        other = OTHER_SIDE[one.side]
        own_date = one.cell("date") and f"{one.side}_date" in one.layout.columns
        alone = not one.leaving.get("scheduled") or "scheduled" in one.layout.columns
        if spelling.dated or own_date or alone:
            return self._on(one, name, spelling, day)
        # The row is dated by its other half: a leg's departure, or a turn's arrival.
        day = self._day(one, one.leaving, other)
        before = self._on(one, name, self._spelling(one, one.leaving, "scheduled", other, day), day)
        written = self._on(one, name, spelling, before.wall.date())
        if spelling.says_day:
            return written
        if one.side == "departure":
            return written.later(written.wall < before.wall)
        # Time zones differ by less than half a day, so the block time tells the arrival's date.
        east = airport_code(one.cell("origin")) in BEYOND_THE_DATE_LINE
        west = airport_code(one.cell("destination")) in BEYOND_THE_DATE_LINE
        block = self._number(one, one.cells, "block_minutes")
        block = USUAL_BLOCK_MINUTES if block is None else block
        block += DATE_LINE_MINUTES * (west - east)
        return written.later(round((before.wall + block * MINUTE - written.wall) / DAY))

    def time(self, one: Movement, name: str, due: Written, text: str = "") -> datetime | None:
        """One of its other times as an instant, dated from its schedule if need be."""
        if not (text := text or one.cell(name)):
            return None
        spelling = self._spelling(one, {name: text}, name, one.side, None)
        scheduled, day = self.zone.instant(due), due.wall.date()
        if name == "actual" and one.cell("actual_date") and not spelling.dated:
            told = self._spelling(one, one.cells, "actual_date", one.side, None)
            spelling = told._replace(seconds=spelling.seconds, offset=spelling.offset)
        if spelling.says_day:
            day = self._day(one, one.cells, one.side) or day
        written = self._on(one, name, spelling, day)
        if written.offset is None and not self._is_utc(one, "scheduled"):
            written = written._replace(offset=None if self.zone.airport else due.offset)
        if not (spelling.dated or spelling.says_day):
            tried = self.zone.instant(written)
            moved = first_from(scheduled + self._soonest(one, name), tried) - tried
            written = written.later(moved.days)
        instant = self.zone.instant(written)
        if name == "actual" and not spelling.seconds and instant != scheduled:
            late, stated = (instant - scheduled) / MINUTE, self._number(one, one.cells, "delay")
            usual = MIDNIGHT_DELAYS[0] <= late <= MIDNIGHT_DELAYS[1]
            if spelling.seconds is None or not (usual if stated is None else stated):
                self.placeholders.append(one)
                return None
        return instant

    def actual(self, one: Movement, due: Written) -> datetime | None:
        """By its clock time or its stated delay."""
        by_clock, scheduled = self.time(one, "actual", due), self.zone.instant(due)
        delays = (self._number(one, one.cells, name) for name in ("delay", "diverted_delay"))
        late = next((minutes for minutes in delays if minutes is not None), None)
        if late is None or self.placeholders[-1:] == [one]:
            return by_clock
        by_delay = scheduled + late * MINUTE
        if one.layout.is_us or "actual" not in one.cells:
            return by_delay
        undated = by_clock and not spelt(one.cell("actual")).dated
        return by_delay if by_clock and undated and not (by_delay - by_clock) % DAY else by_clock

    def _soonest(self, one: Movement, name: str) -> timedelta:
        if name == "seen_at":
            return -MOST_NOTICE
        if one.layout.shape != "legs":
            return -MOST_EARLY
        late = self._number(one, one.leaving, "delay")
        if late is None and one.leaving.get("actual") and one.leaving.get("scheduled"):
            left, due = (
                self._spelling(one, one.leaving, n, "departure", None).seconds or 0
                for n in ("actual", "scheduled")
            )
            late = ((left - due) / 60 + EARLIEST_LEG_MINUTES) % 1440 - EARLIEST_LEG_MINUTES
        return ((late or 0) - EARLIEST_LEG_MINUTES) * MINUTE

    def _day(self, one: Movement, cells: dict[str, str], side: Side) -> date | None:
        if not cells.get("date"):
            return None
        spelling = self._spelling(one, cells, "date", side, None)
        if not spelling.dated:
            cause = f"{quoted(cells['date'])} is not a date like 2026-03-09"
            raise Unreadable(one.problem("date", cause, side))
        return spelling.on(self.order)

    def _spelling(
        self, one: Movement, cells: dict[str, str], name: str, side: Side, near: date | None
    ) -> Spelling:
        try:
            spelling = spelt(cells[name])
        except ValueError:
            like = "date like 2026-03-09" if "date" in name else _TIME_EXAMPLE
            cause = f"{quoted(cells[name])} is not a {like}"
            raise Unreadable(one.problem(name, cause, side), near) from None
        if spelling.dated and spelling.on(self.order) is None:
            cause = f"{quoted(cells[name])} is no date if read {self.order}, as the others are"
            raise Unreadable(one.problem(name, cause, side), near)
        return spelling

    def _on(self, one: Movement, name: str, spelling: Spelling, day: date | None) -> Written:
        if (day := spelling.on(self.order) or day or self.usual_date) is None:
            cause = f"{quoted(one.cell(name))} has no date; choose one, or add a date column"
            raise Undated(one.problem(name, cause))
        offset = 0 if spelling.offset is None and self._is_utc(one, name) else spelling.offset
        return Written(datetime.combine(day, time()) + timedelta(0, spelling.seconds or 0), offset)

    def _is_utc(self, one: Movement, name: str) -> bool:
        """By its heading, or by a title such as 'All times UTC'."""
        if (name, one.side) not in self._in_utc:
            titles = " ".join(cell for row in one.layout.table.titles for cell in row)
            own = wording_of(one.heading(name)).ideas & {"utc", "local"}
            above = wording_of(titles).ideas & {"utc", "local"}
            self._in_utc[name, one.side] = (own or above) == {"utc"}
        return self._in_utc[name, one.side]

    def _number(self, one: Movement, cells: dict[str, str], name: str) -> float | None:
        if not cells.get(name):
            return None
        with suppress(ValueError):
            if abs(number := float(cells[name].replace(",", ".").replace("−", "-"))) < 1e5:
                return number
        side: Side = "departure" if cells is one.leaving else one.side
        raise Unreadable(one.problem(name, f"{quoted(cells[name])} is not a number", side))

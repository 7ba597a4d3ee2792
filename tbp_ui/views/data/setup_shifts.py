"""Turn the people's and the drivers' shifts into the form's rows, and back."""

import calendar
import re
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby, pairwise

from tbp.data import (
    DAY_MINUTES,
    GIVEN,
    LATEST_END,
    MOST_PEOPLE,
    Figure,
    On,
    Roster,
    RosterShift,
    count_of_drivers,
    days_named,
    driver_shifts,
    drivers_as_text,
    hours_in,
    hours_in_words,
)
from tbp_core.day import quoted
from tbp_ui.views.data.setup_cells import Faults, TypedRow, figures_in

DAYS, HOURS, DRIVERS = "days", "hours", "drivers"
_AS_SHOWN = re.compile(r"(\d{2,3}):([0-5]\d)-(\d{2,3}):([0-5]\d)", re.ASCII)

_Line = tuple[int, int, tuple[tuple[str, float], ...]]
"""It is a start, an end, and the people in each area that has any."""


def shift_rows(roster: Roster | None, area_ids: Mapping[str, str]) -> list[TypedRow]:
    """List the usual shifts. Weekdays that have the same ones share their rows."""
    if roster is None:
        return []
    alike: dict[tuple[bool, tuple[_Line, ...]], list[int]] = {}
    for on in (on for on in roster.days if not isinstance(on, date)):
        days = alike.setdefault((on is None, _lines(roster.shifts_on(on))), [])
        days += [] if on is None else [on]
    rows: list[TypedRow] = []
    for (_, lines), days in alike.items():
        for start, end, people in lines:
            figures = {area_ids[area]: Figure(count, roster.basis) for area, count in people}
            texts = {DAYS: weekdays_in_words(days), HOURS: hours_in_words(start, end)}
            rows.append(TypedRow.of(f"shift-{len(rows)}", figures, **texts))
    return rows


def roster_of(
    rows: Sequence[TypedRow], areas: Mapping[str, str], dated: Roster | None, faults: Faults
) -> Roster | None:
    """Read the rows, and add the `dated` shifts. It is given only if all of its people are."""
    shifts: list[RosterShift] = []
    bases = {dated.basis} if dated else set()
    for row in rows:
        named = row.text(HOURS) or row.text(DAYS)
        where = f"People, {quoted(named)}" if named else "People"
        if not figures_in(row, areas):
            if named and areas and not row.was:
                faults.add(row, HOURS, f"{where}: the shift has no people; give some, or remove it")
            continue
        if not (days := days_named(row.text(DAYS)) if row.text(DAYS) else (None,)):
            cause = f"{quoted(row.text(DAYS))} is not days like Mon-Fri or Sat, Sun"
            faults.add(row, DAYS, f"{where}: {cause}")
        if not (span := _span(row.text(HOURS))):
            faults.add(row, HOURS, f"{where}: a shift needs hours like 05:00-13:00")
        for key, area in areas.items():
            if not (people := faults.figure(row, key, f"{where}, {area}")):
                continue
            if not 0 <= people.value <= MOST_PEOPLE:
                faults.add(row, key, f"{where}, {area}: there cannot be {row.text(key)} people")
            elif span:
                shifts += [RosterShift(area, *span, people.value, on) for on in days]
                bases.add(people.basis)
    typed_days = {shift.on for shift in shifts}
    shifts += [shift for shift in (dated.shifts if dated else ()) if shift.on not in typed_days]
    return Roster(tuple(shifts), min(bases - {GIVEN}, default=GIVEN)) if shifts else None


def driver_rows(drivers: str) -> list[TypedRow]:
    """List the drivers' shifts."""
    return [
        TypedRow(f"drivers-{at}", {HOURS: hours_in_words(start, end), DRIVERS: str(count)})
        for at, (start, end, count) in enumerate(driver_shifts(drivers))
    ]


def drivers_typed(rows: Sequence[TypedRow], faults: Faults) -> str:
    """Read the rows of drivers. A lone number with no hours holds all day."""
    shifts, rows = [], [row for row in rows if row.cells]
    for row in rows:
        hours = row.text(HOURS)
        where = f"Drivers, {quoted(hours)}" if hours else "Drivers"
        span = _span(hours) if hours or len(rows) > 1 else (0, DAY_MINUTES)
        if not span or span[1] - span[0] > DAY_MINUTES:
            faults.add(row, HOURS, f"{where}: a shift needs hours like 05:00-13:00")
        elif not row.text(DRIVERS):
            faults.add(row, DRIVERS, f"{where}: the shift has no drivers; give some, or remove it")
        else:
            try:
                shifts.append((*span, count_of_drivers(row.text(DRIVERS))))
            except ValueError as error:
                faults.add(row, DRIVERS, f"{where}: {error}")
    try:
        return drivers_as_text(shifts)
    except ValueError as error:
        faults.add(rows[0], DRIVERS, f"Drivers: {error}")
        return ""


def weekdays_in_words(days: Sequence[On]) -> str:
    """Write weekdays as in Mon-Wed, Sat."""
    numbers = [day for day in days if isinstance(day, int)]
    runs = [[day for _, day in run] for _, run in groupby(enumerate(numbers), _run_key)]
    ends = (dict.fromkeys([run[0], run[-1]]) for run in runs)
    return ", ".join("-".join(calendar.day_abbr[day] for day in both) for both in ends)


def _run_key(numbered: tuple[int, int]) -> int:
    return numbered[1] - numbered[0]


def _lines(shifts: Sequence[RosterShift]) -> tuple[_Line, ...]:
    """Cut a day wherever the people in any area change."""
    lines = []
    for start, end in pairwise(sorted({edge for one in shifts for edge in (one.start, one.end)})):
        people = tuple((one.area, one.people) for one in shifts if one.start <= start < one.end)
        lines += [(start, end, people)] if people else []
    return tuple(lines)


def _span(text: str) -> tuple[int, int] | None:
    if found := _AS_SHOWN.fullmatch(text):  # it may count on past 24:00, as a sheet never does
        start, end = (60 * int(found[at]) + int(found[at + 1]) for at in (1, 3))
    elif (hours := hours_in(text)) and hours.end is not None:
        start, end = hours.start, hours.end
    else:
        return None
    end += DAY_MINUTES if end <= start else 0
    return (start, end) if start < end <= LATEST_END else None

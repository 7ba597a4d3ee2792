"""Give a day the parts of a set-up that only learning fills, and read them back from a day."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import pandas as pd

from tbp.data.dispatchers.day_habit import learnt_habit, set_habit
from tbp.data.setups.curve_points import POINTS, CurvePoints
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.setup import ErrorRows, Setup
from tbp.data.tables.figures import LEARNT, setup_row
from tbp_core.day import TABLES, Day
from tbp_core.model import MissedCurve

LEARNT_FROM, ESTIMATE_ERRORS = "learnt_from", "estimate_errors"
CURVE, CURVE_CLOSEOUT = "missed_curve", "missed_curve_closeout"
"""These rows have the curve's minutes and chances, and the close-out that the day counts from."""


def set_learnt(edit: DayEdit, setup: Setup) -> None:
    """Put in the habit, the errors of estimates and the dates that they were learnt from."""
    set_habit(edit, setup.habit)
    if edit.rows.pop(ESTIMATE_ERRORS, None):
        edit.clear("uncertainty")
    if setup.estimate_errors and edit.tables["uncertainty"].empty:  # a day's own table stays
        columns = [column.name for column in TABLES["uncertainty"].columns]
        edit.tables["uncertainty"] = pd.DataFrame(setup.estimate_errors, None, columns, float)
        edit.record(ESTIMATE_ERRORS, "set-up", LEARNT)
    edit.rows.pop(LEARNT_FROM, None)
    if setup.learnt_from:
        edit.record(LEARNT_FROM, " ".join(map(str, setup.learnt_from)), LEARNT)


def set_curve(edit: DayEdit, points: CurvePoints | None) -> None:
    """Record the curve with the day's close-out, so that a corrected one does not count twice."""
    for name in (CURVE, CURVE_CLOSEOUT):
        edit.rows.pop(name, None)
    if points:
        edit.record(CURVE, " ".join(map(repr, (*points.minutes, *points.chances))), LEARNT)
        edit.record(CURVE_CLOSEOUT, usual_closeout(edit.tables["departures"]), LEARNT)


def usual_closeout(departures: pd.DataFrame) -> float:
    """Return the close-out that most departures have."""
    return float(departures["closeout_minutes"].mode()[0]) if len(departures) else 0.0


def with_learnt_parts(setup: Setup, day: Day) -> Setup:
    """Return the set-up with the curve, habit, errors and dates that the day was built with."""
    errors = error_rows(day.tables["uncertainty"]) if setup_row(day, ESTIMATE_ERRORS) else ()
    return replace(
        setup, missed_curve=_points_of(day), habit=learnt_habit(day), estimate_errors=errors,
        learnt_from=_dates_of(day),
    )  # fmt: skip


def error_rows(table: pd.DataFrame) -> ErrorRows:
    """Return an `uncertainty` table as a set-up holds it."""
    rows = table.to_dict("records")
    return tuple({str(k): float(v) for k, v in row.items() if pd.notna(v)} for row in rows)


def learnt_curve(day: Day) -> MissedCurve | None:
    """Return the curve of missed bags that was learnt for the day's airport, if there is one."""
    if (points := _points_of(day)) and (closeout := setup_row(day, CURVE_CLOSEOUT)):
        with suppress(ValueError):
            return points.curve(float(closeout[0]))
    return None


def learnt_from(day: Day) -> bool:
    """Tell whether the day's set-up was learnt from this very date, which is then no evidence."""
    return day.date.date() in _dates_of(day)


def _words(day: Day, name: str) -> list[str]:
    return (setup_row(day, name) or ("",))[0].split()


def _points_of(day: Day) -> CurvePoints | None:
    with suppress(ValueError):
        numbers = tuple(map(float, _words(day, CURVE)))
        points = CurvePoints(numbers[:POINTS], numbers[POINTS:])
        return points if points.is_sound else None
    return None


def _dates_of(day: Day) -> tuple[date, ...]:
    with suppress(ValueError):
        return tuple(map(date.fromisoformat, _words(day, LEARNT_FROM)))
    return ()

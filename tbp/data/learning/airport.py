"""Learn an airport's set-up from days with bag logs. docs/learning.md explains each step."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from tbp.data.dispatchers.habit_fit import learn_habit
from tbp.data.fitting.estimate_log import EstimateLog, log_of_day
from tbp.data.fitting.fit import LEAST_FLIGHTS_A_LEAD, fit_log
from tbp.data.learning.drives import NEXT, learn_drives
from tbp.data.learning.evidence import Evidence, gather
from tbp.data.learning.findings import Finding, Learning
from tbp.data.learning.missed import LEAST_OF_EACH, fit_curve, outcomes, surprise_at
from tbp.data.learning.replayed import Replayed
from tbp.data.learning.time_tables import learn_times, with_old_times
from tbp.data.learning.unloading import container_minutes
from tbp.data.rosters.roster_words import PERSON_RATE
from tbp.data.setups.applying import CLOSEOUT
from tbp.data.setups.curve_points import CurvePoints, half_minutes
from tbp.data.setups.day_drivers import drivers_of
from tbp.data.setups.day_layout import BELT, DRIVE
from tbp.data.setups.day_learnt import error_rows, usual_closeout
from tbp.data.setups.keeping_learnt import replaced_in
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_checks import checked
from tbp.data.tables.figures import ASSUMED, LEARNT, Figure, figure_of, setup_row
from tbp_core.day import Day, InputError, Problem
from tbp_core.model import MissedCurve

LEAST_BAGS_FOR_A_RATE = 100
UNLIKE = 0.15
"""An area whose people seem faster or slower than the others' by more than this is named."""
WORSE_FIT = 0.1
"""Drivers do not fit a log if they make its outcomes more surprising by this share."""


def learn_airport(
    days: Iterable[Day], setup: Setup, estimates: Sequence[EstimateLog] = ()
) -> Learning:
    """Learn what these days' bag logs and these logs of estimates tell, or raise InputError.

    The days are gone through once, and only a few are held.
    """
    if not setup.areas:
        cause = "has no infeed areas, and the log names none; add a roster or times that name them"
        raise InputError([Problem("the set-up", cause)])
    seen = gather(days, setup)
    learning = Learning(setup, sorted(seen.dates))
    if seen.dates:
        _learn_rate(learning, seen)
        learning = _with_times(learning, seen)
        replayed = [Replayed.of(day, checked(learning.setup, setup.name)) for day in seen.held]
        _learn_curve(learning, replayed)
        _learn_habit(learning, [one.day for one in replayed])
    elif not estimates:
        raise InputError([Problem(setup.name, "has no day with a bag log to learn from")])
    _learn_estimates(learning, seen.held, estimates)
    if len(seen.held) < len(seen.dates):
        learning.untold.append(
            f"The chance of a miss, the habit and the containers rest on {len(seen.held)} of the "
            f"{len(seen.dates)} days, spread evenly over them."
        )
    new = learning.setup
    dates = (*seen.dates, *(setup.learnt_from if _any_survives(setup, new) else ()))
    new = replace(new, learnt_from=dates, replaced=replaced_in(setup, new))
    learning.setup = checked(new, setup.name)
    return learning


def _learn_rate(learning: Learning, seen: Evidence) -> None:
    if not seen.has_people:
        learning.untold.append("A person's rate needs a roster in people for these days.")
        return
    areas = pd.concat(seen.spells).groupby("area").sum()
    bags, minutes = areas["bags"].sum(), areas["person_minutes"].sum()
    if bags < LEAST_BAGS_FOR_A_RATE:
        learning.untold.append("A person's rate needs more bags with their times at a busy area.")
        return
    learning.set_figure(PERSON_RATE, bags / minutes, bags)
    busy = areas[areas["bags"] >= LEAST_BAGS_FOR_A_RATE]
    rates = busy["bags"] / busy["person_minutes"]
    for area, rate in rates[(rates / rates.median() - 1).abs() > UNLIKE].items():
        learning.untold.append(
            f"All areas get one rate, but at {area} it is {rate:,.1f}. Check its roster."
        )


def _with_times(learning: Learning, seen: Evidence) -> Learning:
    rides = with_old_times(pd.concat(seen.rides), learning.setup, BELT, seen.places[BELT])
    if rides.empty:
        learning.untold.append(
            "Belt times need each bag's area, and its times there and at the make-up."
        )
    learn_times(learning, BELT, rides, seen.places[BELT])
    if not any(map(len, seen.reaches)):
        lacking = "inbound flight, area and time there" if seen.has_gate_times else "real on-block"
        learning.untold.append(f"Drives and unloading need each bag's {lacking}.")
        return learning
    # The containers are timed under drives, and the drives once more under those containers.
    reaches, trial = pd.concat(seen.reaches), learning.copy()
    learn_drives(trial, reaches, seen.places[DRIVE])
    setup = checked(trial.setup, trial.setup.name)
    if found := container_minutes([Replayed.of(day, setup) for day in seen.held]):
        learning.set_figure(NEXT, *found)
    else:
        learning.untold.append(
            "The time for each further container did not show: that needs flights of several "
            "trips, with pauses between them."
        )
    learn_drives(learning, reaches, seen.places[DRIVE])
    return learning


def _learn_curve(learning: Learning, days: Sequence[Replayed]) -> None:
    bags, setup, day = outcomes(days), learning.setup, days[0].day
    if (points := fit_curve(bags)) is None:
        stays = "as learnt" if setup.missed_curve else "assumed"
        learning.untold.append(
            f"The chance of a miss needs {LEAST_OF_EACH} bags that missed and {LEAST_OF_EACH} that "
            f"flew, with their inbound flights. It stays {stays}."
        )
        return
    points = _under_drivers(learning, days, bags, points)
    closeout = usual_closeout(day.tables["departures"])
    old = setup.missed_curve.curve(closeout) if setup.missed_curve else MissedCurve()
    basis, new = LEARNT if setup.missed_curve else ASSUMED, points.curve(closeout)
    half, was = (round(half_minutes(curve) + closeout, 1) for curve in (new, old))
    learning.findings += [
        Finding("half_missed_minutes", "Half miss if at the make-up", "min before off-block",
                half, Figure(was, basis), len(bags)),
        Finding("astray_percent", "Miss however early they are", "%",
                round(100 * new.floor, 2), Figure(100 * old.floor, basis), len(bags)),
    ]  # fmt: skip
    learning.setup = replace(setup, missed_curve=points)
    if setup_row(day, CLOSEOUT) and figure_of(day, CLOSEOUT).basis == ASSUMED:
        learning.untold.append(
            "The close-out stays assumed. Missed bags no longer depend on it, but late ones do."
        )


def _under_drivers(
    learning: Learning, days: Sequence[Replayed], bags: pd.DataFrame, unlimited: CurvePoints
) -> CurvePoints:
    """Fit the curve again with the waits for a driver, or replays would count those twice."""
    if not any(drivers_of(one.day) for one in days):
        return unlimited
    waiting = outcomes([one.with_drivers() for one in days])
    points = fit_curve(waiting)
    if points and surprise_at(waiting, points) <= (1 + WORSE_FIT) * surprise_at(bags, unlimited):
        return points
    learning.untold.append(
        "With the set-up's drivers, trips would wait longer than the log allows for, so the chance "
        "of a miss was learnt without waits. Check their shifts: they look too few."
    )
    return unlimited


def _learn_habit(learning: Learning, days: Sequence[Day]) -> None:
    if habit := learn_habit(days):
        learning.setup = replace(learning.setup, habit=habit)
        learning.habit_bags = sum(
            int((day.tables["logged_bags"]["area"] != "").sum()) for day in days
        )
    else:
        learning.untold.append("The dispatchers' habit needs the area at which each bag went in.")


def _learn_estimates(learning: Learning, days: Sequence[Day], logs: Sequence[EstimateLog]) -> None:
    """Fit the errors of estimates, but never to those that tbp made up."""
    told = (day for day in days if (day.tables["updates"]["field"] == "on_block").any())
    own = [log for log in map(log_of_day, told) if not log.synthetic]
    if logs or sum(len(log.actual) for log in own) >= LEAST_FLIGHTS_A_LEAD:
        learning.estimates = fit_log(EstimateLog.joined([*own, *logs]))
        rows = error_rows(learning.estimates.table)
        learning.setup = replace(learning.setup, estimate_errors=rows)
    else:
        learning.untold.append(
            "The errors of arrival estimates need the real estimates of at least "
            f"{LEAST_FLIGHTS_A_LEAD} flights, as they changed."
        )


def _any_survives(old: Setup, new: Setup) -> bool:
    """Tell whether anything that was learnt earlier is still in the set-up."""

    def parts(setup: Setup) -> list[object]:
        figures = *setup.figures.values(), *setup.drives.values(), *setup.belts.values()
        return [setup.missed_curve, setup.habit, *(one for one in figures if one.basis == LEARNT)]

    # What is learnt anew is another object, even if it has the same value.
    return bool({id(part) for part in parts(old) if part} & set(map(id, parts(new))))

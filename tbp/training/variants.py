"""Give an exercise's day other delays and estimates, so that memory is no help.

Only those variants are served whose mark holds and whose lesson matters.
"""

import secrets
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from tbp.data import default_settings
from tbp.experiments import redraw_day
from tbp.training.exercise import Exercise
from tbp.training.mark_scale import MarkScale
from tbp.training.stretch import build_stretch
from tbp.training.vetting import Vetting
from tbp_core.day import Account, Day, InputError, Problem, flight_key
from tbp_core.replay import DisruptionError, Timeline

MINUTES_BEFORE, MINUTES_AFTER = 120, 90
"""Flights scheduled further than this from the exercise cannot touch it, and are left out."""
FIRST_EXAM_VARIANT = 10**6
"""Variants from this number on are drawn in secret. Those below serve for trials."""
MOST_TRIES, MOST_MINUTES = 60, 2400
"""The search for a variant ends after so many, or after so many minutes of them."""
TRIAL_VARIANTS, LEAST_FIT = 8, 2

UNPLAYABLE = "with other delays no flight arrives in it, or a disruption no longer fits"

_warnings: dict[tuple[str, Exercise], str] = {}


def variant_of(day: Day, exercise: Exercise, number: int) -> Day:
    """Redraw the day around an exercise, with `number` as the seed. Variant 0 is the day itself."""
    if number == 0:
        return day
    redrawn = redraw_day(day_around(day, exercise), seed=number, delays=True)
    return replace(redrawn, warnings=(), account=Account())


def day_around(day: Day, exercise: Exercise) -> Day:
    """Cut a day down to the flights that can touch an exercise. Its variants stay the same."""
    tables = dict(day.tables)
    arrivals, containers, updates = tables["arrivals"], tables["containers"], tables["updates"]
    bags = tables["bags"]
    due = (arrivals["scheduled"] - day.date) / pd.Timedelta(minutes=1)
    named = {flight_key(flight) for event in exercise.disruptions for flight in event.flights}
    near = due.between(exercise.start - MINUTES_BEFORE, exercise.end + MINUTES_AFTER)
    tables["arrivals"] = arrivals[near | arrivals["flight"].map(flight_key).isin(named)]
    flights = tables["arrivals"]["flight"]
    tables["containers"] = containers[containers["arrival"].isin(flights)]
    tables["bags"] = bags[bags["container"].isin(tables["containers"]["container"])]
    about_arrivals = updates["field"].isin(["on_block", "stand"]) | (
        (updates["field"] == "cancelled") & (updates["value"] == "arrival")
    )
    tables["updates"] = updates[~about_arrivals | updates["flight"].isin(flights)]
    tables = {name: table.reset_index(drop=True) for name, table in tables.items()}
    around = replace(day, tables=tables)
    # An exercise's minutes count from the date of the middle arrival, which must stay.
    return around if len(tables["bags"]) and around.date == day.date else day


def draw_variant(day: Day, exercise: Exercise) -> int:
    """Draw a fit variant in secret, or else a playable one, whose debrief tells any doubt."""
    playable = []
    for tried in range(1, MOST_TRIES + 1):
        number = FIRST_EXAM_VARIANT + secrets.randbelow(10**12)
        fault = why_unfit(day, exercise, number)
        if not fault:
            return number
        if fault != UNPLAYABLE:
            playable.append(number)
        long_enough = tried * (exercise.end - exercise.start) >= MOST_MINUTES
        if playable and (long_enough or _is_hopeless(day, exercise)):
            break
    if not playable:
        raise InputError([Problem(exercise.title, f"{UNPLAYABLE}; make it longer")])
    return playable[0]


def _is_hopeless(day: Day, exercise: Exercise) -> bool:
    """Tell whether to give up at once. An exercise with a topic was made to have fit variants."""
    return not exercise.teaches and bool(luck_warning(day, exercise))


def variant_scale(day: Day, exercise: Exercise, number: int) -> MarkScale:
    """Build a variant's scale, or raise DisruptionError if the exercise does not fit it."""
    timeline = Timeline.of(variant_of(day, exercise, number))
    # Past the cache, which a search would fill with variants that nobody plays.
    return MarkScale(
        build_stretch(timeline, exercise, (), None, default_settings(day).missed_curve)
    )


def why_unfit(day: Day, exercise: Exercise, number: int) -> str:
    """Say why a variant should not be served, or nothing if it should."""
    try:
        return Vetting(variant_scale(day, exercise, number)).fault(exercise.teaches)
    except DisruptionError:
        return UNPLAYABLE


def luck_warning(
    day: Day, exercise: Exercise, report: Callable[[float], None] = lambda _: None
) -> str:
    """Say why an exercise cannot tell skill from luck, or nothing if enough of its variants can.

    It calls `report` with the share of the variants that it has tried.
    """
    key = day.digest, replace(exercise.task, title="")
    if key not in _warnings:
        _warnings[key] = "" if exercise.guided else _commonest_fault(day, exercise, report)
    return _warnings[key]


def _commonest_fault(day: Day, exercise: Exercise, report: Callable[[float], None]) -> str:
    faults: Counter[str] = Counter()
    for number in range(1, TRIAL_VARIANTS + 1):
        report((number - 1) / TRIAL_VARIANTS)
        faults[why_unfit(day, exercise, number)] += 1
        if faults[""] >= LEAST_FIT:
            return ""
    del faults[""]
    return faults.most_common(1)[0][0]

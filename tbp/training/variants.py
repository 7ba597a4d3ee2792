"""Give an exercise's day other delays and estimates, so that memory is no help.

Only those variants are served whose mark holds and whose lesson matters.
"""

import secrets
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice

import pandas as pd

from tbp.data import default_settings
from tbp.experiments import redraw_day
from tbp.training.exercise import Exercise
from tbp.training.feedback import PASS_MARK
from tbp.training.mark_scale import MarkScale
from tbp.training.scripted_trainees import ALL_ROUND, LESSONS, LessonPlayers, play_exercise
from tbp.training.stretch import FULL_SEARCH, ROUGH_SEARCH, build_stretch
from tbp_core.day import Account, Day, InputError, Problem, flight_key
from tbp_core.replay import DisruptionError, Timeline

MINUTES_BEFORE, MINUTES_AFTER = 120, 90
"""Flights scheduled further than this from the exercise cannot touch it, and are left out."""
FIRST_EXAM_VARIANT = 10**6
"""Practice counts up from 0, and stays below."""
PASS_MARGIN = 10
"""The lesson must get so many marks above the pass, as a person reads bars less exactly."""
MOST_TRIES, MOST_MINUTES = 60, 900
"""The search for a variant ends after so many, or after so many minutes of them."""
TRIAL_VARIANTS, LEAST_FIT = 6, 2

UNPLAYABLE = "with other delays no flight arrives in it, or a disruption no longer fits"
NOT_NEEDED = "one can pass without the lesson"
NOT_ENOUGH = "even a careful dispatcher does not pass it safely"

_unfit_reasons: dict[tuple[str, Exercise, int], str] = {}


def variant_of(day: Day, exercise: Exercise, number: int) -> Day:
    """Redraw the day around an exercise, with `number` as the seed. Variant 0 is the day itself."""
    if number == 0:
        return day
    around = _around(day, exercise)
    # An exercise's minutes count from the date of the middle arrival, which must stay.
    usable = len(around.tables["bags"]) and around.date == day.date
    redrawn = redraw_day(around if usable else day, seed=number, delays=True)
    return replace(redrawn, warnings=(), account=Account())


def _around(day: Day, exercise: Exercise) -> Day:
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
    return replace(day, tables=tables)


def choose_variant(day: Day, exercise: Exercise, exam: bool, after: int | None) -> tuple[int, Day]:
    """Return the number and the day of an exam's variant, or of the next one for practice."""
    number = exam_variant(day, exercise) if exam else practice_variant(day, exercise, after)
    return number, variant_of(day, exercise, number)


def practice_variant(day: Day, exercise: Exercise, after: int | None = None) -> int:
    """Choose the next variant of a fixed sequence. With no topic, it starts at the day itself."""
    if exercise.guided:
        return 0
    first = 1 if exercise.teaches else 0
    return _first_fit_variant(day, exercise, count(first if after is None else after + 1))


def exam_variant(day: Day, exercise: Exercise) -> int:
    """Choose a variant at random from those that practice never serves."""
    numbers = (FIRST_EXAM_VARIANT + secrets.randbelow(10**9) for _ in count())
    return _first_fit_variant(day, exercise, numbers)


def variant_scale(day: Day, exercise: Exercise, number: int) -> MarkScale:
    """Build a variant's scale, or raise DisruptionError if the exercise does not fit it."""
    timeline = Timeline.of(variant_of(day, exercise, number))
    # Past the cache, which a search would fill with variants that nobody plays.
    return MarkScale(
        build_stretch(timeline, exercise, (), None, default_settings(day).missed_curve)
    )


def why_unfit(day: Day, exercise: Exercise, number: int) -> str:
    """Say why a variant should not be served, or nothing if it should."""
    key = day.digest, replace(exercise, title="", brief="", lesson=""), number
    if key not in _unfit_reasons:
        try:
            _unfit_reasons[key] = _why_unfit(variant_scale(day, exercise, number))
        except DisruptionError:
            _unfit_reasons[key] = UNPLAYABLE
    return _unfit_reasons[key]


def luck_warning(day: Day, exercise: Exercise) -> str:
    """Say why an exercise cannot tell skill from luck, or nothing if enough of its variants can."""
    faults: Counter[str] = Counter()
    for number in range(TRIAL_VARIANTS):
        faults[why_unfit(day, exercise, number)] += 1
        if faults[""] >= LEAST_FIT:
            return ""
    del faults[""]
    return faults.most_common(1)[0][0]


def _why_unfit(scale: MarkScale) -> str:
    stretch = scale.stretch
    lesson = LESSONS.get(stretch.exercise.teaches, LessonPlayers(ALL_ROUND))
    if scale.too_little_at_stake:
        return scale.doubt
    unskilled = lesson.unlearnt and play_exercise(stretch, lesson.unlearnt)
    if unskilled and round(scale.mark_of(unskilled)) >= PASS_MARK:
        return NOT_NEEDED
    # Two searches must agree, which they do not in a jam so deep that the mark is partly luck.
    attempt = play_exercise(stretch, lesson.learnt)
    marks = (scale.mark_of(attempt, effort) for effort in (ROUGH_SEARCH, FULL_SEARCH))
    if any(mark < PASS_MARK + PASS_MARGIN for mark in marks):
        return NOT_ENOUGH
    return scale.doubt


def _first_fit_variant(day: Day, exercise: Exercise, numbers: Iterable[int]) -> int:
    """Return the first fit variant, or else the first playable. Its debrief tells any doubt."""
    tries = min(MOST_TRIES, MOST_MINUTES // (exercise.end - exercise.start))
    if not exercise.teaches:
        tries = 1 if luck_warning(day, exercise) else tries // 3
    playable = []
    for number in islice(numbers, MOST_TRIES):
        fault = why_unfit(day, exercise, number)
        if not fault:
            return number
        if fault != UNPLAYABLE:
            playable.append(number)
        if len(playable) >= tries:
            break
    if not playable:
        raise InputError([Problem(exercise.title, f"{UNPLAYABLE}; make it longer")])
    return playable[0]

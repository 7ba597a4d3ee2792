"""Choose and keep an exercise's variant, and store a new attempt at it."""

import threading
from collections.abc import Sequence

from tbp.data import samples
from tbp.training import Exercise, Stretch, choose_variant, stretch_of
from tbp_core.day import InputError, Problem
from tbp_core.replay import DisruptionError
from tbp_ui.background.open_days import open_day
from tbp_ui.storage import records
from tbp_ui.storage.days import keep_variant, kept_day_name
from tbp_ui.storage.records import Setup
from tbp_ui.views.training.day_log import log_of

_choosing = threading.Lock()


def checked_stretch(exercise: Exercise) -> Stretch:
    """Build an exercise's stretch. Raise InputError if its day is not here or does not fit it."""
    if exercise.day not in samples() and not kept_day_name(exercise.day):
        cause = f"its day, {exercise.day!r}, is neither a sample nor loaded on this computer"
        raise InputError([Problem(exercise.title, cause)])
    day = open_day(exercise.day)
    try:
        return stretch_of(day.timeline, exercise, curve=day.missed_curve)
    except DisruptionError as error:
        raise InputError([Problem(exercise.title, str(error))]) from None


def set_up(exercise: Exercise, *, exam: bool, speed: int, played: Sequence[Setup] = ()) -> Setup:
    """Choose and keep a variant: at random for an exam, else the next after those `played`."""
    checked_stretch(exercise)
    day = open_day(exercise.day).day
    practised = [one.variant for one in played if one.exercise == exercise and not one.exam]
    with _choosing:  # or a class that starts together would each do the same work
        variant, redrawn = choose_variant(day, exercise, exam, max(practised, default=None))
        day_id = keep_variant(redrawn)
    return Setup(exercise=exercise, day=day_id, exam=exam, speed=speed, variant=variant)


def begin_attempt(owner: str, setup: Setup, round_id: int | None = None) -> int:
    """Store a new attempt with its starting state, and return its id."""
    day = open_day(setup.day)
    stretch = stretch_of(day.timeline, setup.exercise, curve=day.missed_curve)
    start = log.start_of(stretch) if (log := log_of(setup)) else stretch.named_start
    return records.start_attempt(owner, setup, round_id, start)

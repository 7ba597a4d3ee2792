"""Choose and keep an exercise's variant, and store a new attempt at it."""

from collections.abc import Sequence
from contextlib import suppress

from tbp.data import samples
from tbp.training import Course, Exercise, Stretch, stretch_of, variant_of
from tbp_core.day import InputError, Problem
from tbp_core.replay import DisruptionError
from tbp_ui.access import sharing
from tbp_ui.background.open_days import open_day
from tbp_ui.background.variant_stock import VariantStock
from tbp_ui.storage import records
from tbp_ui.storage.days import keep_variant, kept_day_name
from tbp_ui.storage.records import Setup
from tbp_ui.storage.saved_files import course_exercises
from tbp_ui.views.training.day_log import log_of

MOST_IN_STOCK = 40
"""A class has at most so many variants of one exercise drawn ahead."""

_stock = VariantStock()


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
    """Draw a variant in secret and keep it, unless the day is to be played as it happened."""
    checked_stretch(exercise)
    day = open_day(exercise.day).day
    if _as_it_happened(exercise, played) and not exam:
        variant = 0
    else:
        if sharing():  # a draw in the server's own process would slow the other desks
            _stock.order(day, exercise)
        variant = _stock.take(day, exercise)
    day_id = keep_variant(variant_of(day, exercise, variant))
    return Setup(exercise=exercise, day=day_id, exam=exam, speed=speed, variant=variant)


def _as_it_happened(exercise: Exercise, played: Sequence[Setup]) -> bool:
    """Tell whether it is the guide, or a first play of one with no topic that no round has."""
    seen = [one.exercise.task for one in (*played, records.current_round()) if one]
    return exercise.guided or not (exercise.teaches or exercise.task in seen)


def draw_ahead(exercise: Exercise) -> None:
    """Have a variant drawn for the course's next exercise and one for a retry, to save a wait."""
    most = MOST_IN_STOCK if sharing() else 1
    later = Course(course_exercises(), []).after(exercise)
    for wanted in (one for one in (later, exercise) if one and not one.guided):
        with suppress(InputError):  # whoever starts it is told
            _stock.order(open_day(wanted.day).day, wanted, most)


def begin_attempt(owner: str, setup: Setup, round_id: int | None = None) -> int:
    """Store a new attempt with its starting state, and return its id."""
    day = open_day(setup.day)
    stretch = stretch_of(day.timeline, setup.exercise, curve=day.missed_curve)
    start = log.start_of(stretch) if (log := log_of(setup)) else stretch.named_start
    return records.start_attempt(owner, setup, round_id, start)

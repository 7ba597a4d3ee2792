"""Set an exercise up, and begin an attempt: a trainee's own, or one in the instructor's round."""

import threading
from collections.abc import Sequence

import streamlit as st

from tbp.data import samples
from tbp.training import Exercise, Stretch, choose_variant, stretch_of
from tbp_core.day import InputError, Problem
from tbp_core.replay import DisruptionError
from tbp_ui.access import Visitor, current_visitor
from tbp_ui.background.open_days import open_day
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.days import keep_variant, kept_day_name
from tbp_ui.storage.records import Round, SavedAttempt, Setup
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.labels import mode_of, span_of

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
    start = stretch_of(day.timeline, setup.exercise, curve=day.missed_curve).named_start
    return records.start_attempt(owner, setup, round_id, start)


def start_button(
    view: View,
    label: str,
    exercise: Exercise,
    mine: Sequence[SavedAttempt],
    mode: tuple[bool, int],
    *,
    key: str,
    primary: bool = False,
) -> None:
    """Offer an attempt in `mode` (exam or not, and speed). The guide is self-paced practice."""
    if not st.button(label, key=key, type="primary" if primary else "secondary"):
        return
    exam, speed = (False, 0) if exercise.guided else mode
    try:
        with st.spinner("Setting up the exercise"):
            setup = set_up(exercise, exam=exam, speed=speed, played=mine)
            view.attempt = begin_attempt(current_visitor().token, setup)
    except InputError as error:
        show_text(f"It could not be started. {error}", "notice")
    else:
        st.rerun()


def show_round(view: View, visitor: Visitor, mine: Sequence[SavedAttempt], round_: Round) -> None:
    """Show the round's exercise, with a button to begin it or to go on."""

    @catch_errors
    def start() -> None:
        # Read again here, as a second tab may have begun in the meantime.
        taken = [a for a in records.attempts("owner", visitor.token) if a.round == round_.id]
        resume = taken and not taken[0].finished
        view.attempt = taken[0].id if resume else begin_attempt(visitor.token, round_, round_.id)

    st.subheader("Set by your instructor", anchor=False)
    taken = [attempt for attempt in mine if attempt.round == round_.id]
    with st.container(border=True, key="round"):
        about = f"{span_of(round_.exercise)} · {mode_of(round_)}"
        show("exercise", title=round_.exercise.title, about=about, brief=round_.exercise.brief)
        label = "Begin" if not taken else "Continue" if not taken[0].finished else "Try again"
        if round_.exam:
            show_text("You have one attempt. Your mark comes when the exam closes.", "quiet")
        elif label == "Try again":
            show_text("You know these flights now, so another try counts as a repeat.", "quiet")
        st.button(label, type="primary", on_click=start)

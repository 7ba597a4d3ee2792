"""Offer to begin an attempt: a trainee's own, or one in the instructor's round."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from tbp.training import Exercise
from tbp_core.day import InputError
from tbp_ui.access import Visitor, current_visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.history import course_of
from tbp_ui.views.training.labels import mode_of, span_of, speed_for
from tbp_ui.views.training.setting_up import begin_attempt, draw_ahead, set_up

CARD_WIDTH = 420
ABANDONING = (
    "You have an unfinished attempt at this exercise. For your sign-off it counts as not passed "
    "until you finish it."
)
SHARED_FLIGHTS = (
    "Everyone gets the same flights, so an attempt can pass and rank, but does not count towards "
    "a sign-off."
)
SECOND_NAME = (
    "This round has been played in this browser under another name, so your attempt is a repeat, "
    "with no pass and no rank. If that was not you, your instructor can clear the flag."
)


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
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    placed = [a for a in mine if a.is_for_sign_off and a.exercise.task == exercise.task]
    if placed and not placed[0].finished and not course_of(mine).is_done(exercise):
        with st.popover(label, type=kind, key=f"{key}-ask"), st.container(width=CARD_WIDTH):
            show_text(ABANDONING)
            resume = view, "attempt", placed[0].id
            with st.container(horizontal=True):
                st.button("Continue it", f"{key}-on", type="primary", on_click=setattr, args=resume)
                pressed = st.button("Start another", key=key)
    else:
        pressed = st.button(label, key=key, type=kind)
    if not pressed:
        return
    exam, speed = (False, 0) if exercise.guided else (mode[0], speed_for(exercise, mode[1]))
    try:
        with st.spinner("Setting up the exercise"):
            setup = set_up(exercise, exam=exam, speed=speed, played=mine)
            view.attempt = begin_attempt(current_visitor().token, setup)
    except InputError as error:
        show_text(f"It could not be started. {error}", "notice")
    else:
        draw_ahead(exercise)
        view.tab = ""
        st.rerun()


def show_round(view: View, visitor: Visitor, mine: Sequence[SavedAttempt], round_: Round) -> None:
    """Show the round's exercise, with a button to begin it or to go on."""

    @catch_errors
    def start() -> None:
        # Read again here, as a second tab may have begun in the meantime.
        taken = [a for a in records.attempts("owner", visitor.token) if a.round == round_.id]
        resume = taken and not taken[0].finished
        view.attempt = taken[0].id if resume else begin_attempt(visitor.token, round_, round_.id)

    taken = [attempt for attempt in mine if attempt.round == round_.id]
    label = "Begin" if not taken else "Continue" if not taken[0].finished else "Try again"
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="round"):
        with st.container(gap=None):
            about = f"{span_of(round_.exercise)} · {mode_of(round_)}"
            show_text("Set by your instructor", "strong")
            show("exercise", title=round_.exercise.title, about=about, brief=round_.exercise.brief)
            if terms := _terms_of(round_, visitor, mine):
                show_text(terms, "quiet")
        st.button(label, key="round-start", type="primary", on_click=start)


def _terms_of(round_: Round, visitor: Visitor, mine: Sequence[SavedAttempt]) -> str:
    """Say beforehand what an attempt in the round can count for."""
    if round_.exam:
        return "You have one attempt. Your mark comes when the exam closes."
    if round_.exercise.guided:
        return ""
    seen = [a for a in mine if (a.exercise, a.day) == (round_.exercise, round_.day)]
    if seen and seen[0].round == round_.id and not seen[0].finished:
        return seen[0].why_practice or SHARED_FLIGHTS
    if seen:
        return "You know these flights now, so another try is a repeat, with no pass and no rank."
    if records.played_under_another_name(visitor.token, round_.id):
        return SECOND_NAME
    return SHARED_FLIGHTS

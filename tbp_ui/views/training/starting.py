"""Offer to begin an attempt: a trainee's own, or one in the instructor's round."""

from collections.abc import Sequence

import streamlit as st

from tbp.training import Exercise
from tbp_core.day import InputError
from tbp_ui.access import Visitor, current_visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.labels import mode_of, span_of
from tbp_ui.views.training.setting_up import begin_attempt, set_up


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

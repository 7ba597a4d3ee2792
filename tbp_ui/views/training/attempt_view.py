"""Show an open attempt: at the desk, in its debrief, or replaying one of its moments."""

from dataclasses import replace

import streamlit as st

from tbp.training import Attempt
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.debrief import ReviewedDecision, show_debrief
from tbp_ui.views.training.desk_bar import show_desk_buttons
from tbp_ui.views.training.labels import mode_of
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.set_round import start_button
from tbp_ui.views.training.standing import course_of
from tbp_ui.views.training.station import show_replay, show_station, take_actions

NEWS_EVERY_SECONDS = 3.0
AIDED = "No pass, after help or a rewind"
GUIDE_DONE = "The guide is done, whatever its mark. Every exercise ends in a debrief like this one."
RETRY = "A retry has other delays and estimates."
_MOMENT = "moment"


def show_attempt(view: View, opened: OpenAttempt) -> None:
    """Apply the trainee's actions, move the clock on, and show the attempt as it then stands."""
    with opened.lock:
        take_actions(opened)
        opened.catch_up()
        saved, level = opened.saved, 0
        moment: tuple[int, ReviewedDecision, Attempt] | None = st.session_state.get(_MOMENT)
        moment = moment if moment and moment[0] == saved.id else None
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key="attempt-bar"
        ):
            heading = st.container(key="attempt-title")
            if moment:
                _moment_buttons(view, opened, moment[1])
            elif not saved.finished:
                level = show_desk_buttons(view, opened)
            elif saved.round is None:
                _show_next_buttons(view, saved)
            if not (moment or (saved.exam and not saved.finished)):
                st.button("Your course", on_click=lambda: setattr(view, "attempt", None))
        with heading:  # after the buttons, as they may have cost the pass
            show("exercise", exercise=replace(saved.exercise, brief=""), about=_about(opened))
        if moment:
            show_replay(opened, *moment[1:])
        elif saved.finished:
            if saved.exercise.guided:
                show_text(GUIDE_DONE, "notice")
            show_debrief(opened, catch_errors(lambda review: _replay(opened, review)))
        else:
            _show_task(saved)
            show_station(opened, opened.attempt, level)
            if saved.speed and not (opened.paused or opened.class_paused):
                to_next_minute = 60 * (1 - saved.minute % 1) / saved.speed
                refresh_soon(max(0.05, min(to_next_minute, NEWS_EVERY_SECONDS)))


def _about(opened: OpenAttempt) -> str:
    saved = opened.saved
    aided = not (saved.unaided or saved.exercise.guided or saved.on_earlier_scale)
    return " · ".join(filter(None, [mode_of(saved), AIDED if aided else "", opened.day.day.origin]))


def _show_task(saved: SavedAttempt) -> None:
    """Show the lesson, and the brief until the clock moves or for as long as there is no lesson."""
    exercise = saved.exercise
    lesson = "" if saved.exam else exercise.lesson
    briefing = int(saved.minute) == exercise.start or not lesson
    show("exercise_at_desk", brief=exercise.brief if briefing else "", lesson=lesson)


def _show_next_buttons(view: View, saved: SavedAttempt) -> None:
    mine = records.attempts("owner", saved.owner) if saved.name else records.attempts("name", None)
    exercise, mode = saved.exercise, (saved.exam, saved.speed)
    course = course_of(mine)
    later, done = course.after(exercise), course.is_done(exercise)
    if not exercise.guided:
        show_text(RETRY, "quiet")
    start_button(view, "Try again", exercise, mine, mode, key="again", primary=not done)
    if later:
        start_button(view, "Next exercise", later, mine, mode, key="onward", primary=done)


def _replay(opened: OpenAttempt, review: ReviewedDecision) -> None:
    st.session_state[_MOMENT] = opened.saved.id, review, opened.at(review.minute)


def _moment_buttons(view: View, opened: OpenAttempt, review: ReviewedDecision) -> None:
    @catch_errors
    def leave(*, retry: bool) -> None:
        if retry:
            view.attempt = records.branch(opened.saved, review.minute)
        st.session_state[_MOMENT] = None

    if not opened.saved.exam:
        show_text("A retry from here is a rewind, and cannot pass.", "quiet")
        st.button("Retry from here", type="primary", on_click=lambda: leave(retry=True))
    st.button("Back to the debrief", on_click=lambda: leave(retry=False))

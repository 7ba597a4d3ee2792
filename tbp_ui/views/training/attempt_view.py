"""Show a trainee's open attempt: the bar of buttons, and under it the desk or the debrief."""

from collections.abc import Callable

import streamlit as st

from tbp.training import Stretch, prepare_marking
from tbp_core.day import clock
from tbp_core.replay import Disruption
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task
from tbp_ui.components.controls import choose_segment
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.debrief import end_replay, replayed_decision, show_debrief
from tbp_ui.views.training.disruption_form import disruption_form
from tbp_ui.views.training.history import course_of
from tbp_ui.views.training.labels import HELP_LEVELS, mode_of
from tbp_ui.views.training.open_attempt import HandedIn, OpenAttempt, open_attempt
from tbp_ui.views.training.starting import CARD_WIDTH, start_button
from tbp_ui.views.training.station import is_coached, show_station, take_actions

NEWS_EVERY_SECONDS = 3.0
GUIDE_DONE = "The guide is done, whatever its mark. Every exercise ends in a debrief like this one."
HANDED_IN = "Your mark and your debrief appear here when the instructor closes the exam."
LATE = "The round has ended. You can finish for practice, with a debrief but no pass and no rank."
DISRUPT_WARNING = "With a disruption of your own, this attempt cannot count as a pass."
LEAVE_WARNING = (
    "Leaving the desk stops the clock. This exercise is meant against it, so the attempt could no "
    "longer count as a pass."
)
HELP_WARNING = (
    "With help this attempt still gets a mark and a debrief, but **it cannot count as a pass**. "
    "You can have a warning when a choice looks costly, the reason too, or the optimiser's answer."
)

_scales: SharedWork[Task[object]] = SharedWork(32)


def show_attempt(view: View, attempt: int, offer_round: Callable[[], None] | None = None) -> None:
    """Apply the trainee's actions, move the clock on, and show the attempt as it then stands.

    `offer_round` shows a round that is waiting for the trainee.
    """
    opened = open_attempt(attempt)
    if (minute := records.load_attempt(attempt).cut_short_at) is not None:
        show_text(
            f"Cut short: the exam closed while you were at {clock(minute)}. The flights that were "
            "left went where they were planned, and count towards the mark.",
            "notice",
        )
    with opened.lock:
        take_actions(opened)
        try:
            opened.catch_up()
        except HandedIn:
            st.subheader("Your exam is handed in", anchor=False)
            show_text(HANDED_IN, "lead")
            return
        saved = opened.saved
        with st.container(key="above-attempt"):
            if saved.finished and offer_round and not replayed_decision(saved):
                offer_round()
            elif saved.late and not saved.finished and saved.retry_of is None:
                show_text(LATE, "notice warning")
        level = _show_bar(view, opened, offer_round)
        if saved.finished:
            if saved.exercise.guided and not replayed_decision(saved):
                show_text(GUIDE_DONE, "notice")
            show_debrief(opened)
            return
        _show_task(saved)
        show_station(opened, opened.attempt, level)
        _prepare_scale(opened.attempt.stretch)
        if saved.running_speed and not (opened.paused or opened.class_paused):
            to_next_minute = 60 * (1 - saved.minute % 1) / saved.speed
            refresh_soon(max(0.05, min(to_next_minute, NEWS_EVERY_SECONDS)))


def _prepare_scale(stretch: Stretch) -> None:
    """Work out the scale of marks during play, so that no trainee waits for it at the end."""
    _scales.find_or_add(stretch, lambda: Task(lambda _: prepare_marking(stretch)).start())


def _show_bar(view: View, opened: OpenAttempt, offer_round: Callable[[], None] | None) -> int:
    """Show the title and the buttons, and return the level of help."""
    saved, level = opened.saved, 0
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="attempt-bar"):
        heading, review = st.container(key="attempt-title"), replayed_decision(saved)
        if offer_round and (review or not saved.finished):
            _show_round_button(saved, offer_round)
        if review:
            _show_replay_buttons(view, opened, review.minute)
        elif not saved.finished:
            level = _show_desk_buttons(view, opened)
        else:
            _show_next_buttons(view, saved, primary=offer_round is None)
        if not (review or (saved.exam and not saved.finished)):
            _show_way_back(view, opened)
    with heading:  # after the buttons, as they may have cost the pass
        about = mode_of(saved), _stakes_of(opened.saved), opened.day.day.origin
        show("exercise", title=saved.exercise.title, about=" · ".join(filter(None, about)))
    return level


def _stakes_of(saved: SavedAttempt) -> str:
    """Say in a few words what an attempt counts for."""
    if saved.exercise.guided or saved.on_earlier_scale:
        return ""
    if saved.has_earlier_mark:
        return "Marked on the earlier scale"
    if saved.why_practice:
        return f"No pass: {', '.join(saved.practice_causes)}"
    if saved.is_for_sign_off:
        return "Counts for a sign-off"
    if saved.doubt:
        return ""
    return f"No sign-off {'in a practice round' if saved.round else 'on these known flights'}"


def _show_round_button(saved: SavedAttempt, offer_round: Callable[[], None]) -> None:
    """Offer the round from the bar, so that the desk does not move under the trainee's hand."""
    with (
        st.popover("A round is set", type="primary", key="round-offer"),
        st.container(width=CARD_WIDTH),
    ):
        if saved.exam and not saved.finished:
            show_text("Finish your exam first. The round is then offered above its debrief.")
        else:
            offer_round()
            if not saved.finished:
                show_text("This attempt waits for you in your course.", "quiet")


def _show_way_back(view: View, opened: OpenAttempt) -> None:
    saved = opened.saved

    @catch_errors
    def leave() -> None:
        with opened.lock:
            opened.note_pause()
        view.attempt = None

    running = saved.exercise.speed and not (saved.awaits_start or opened.class_paused)
    if saved.finished or saved.why_practice or not running:
        st.button("Your course", on_click=setattr, args=(view, "attempt", None))
        return
    with st.popover("Your course"), st.container(width=CARD_WIDTH):
        show_text(LEAVE_WARNING)
        st.button("Leave anyway", on_click=leave)


def _show_task(saved: SavedAttempt) -> None:
    """Show the lesson, and the brief until the clock moves or for as long as there is no lesson."""
    exercise = saved.exercise
    lesson = "" if saved.exam else exercise.lesson
    briefing = int(saved.minute) == exercise.start or not lesson
    show("exercise_at_desk", brief=exercise.brief if briefing else "", lesson=lesson)


def _show_next_buttons(view: View, saved: SavedAttempt, *, primary: bool) -> None:
    """Show how far the sign-off is, and outside a round the ways to go on."""
    mine = records.attempts("owner", saved.owner) if saved.name else records.attempts("name", None)
    exercise, mode = saved.exercise, (saved.exam, saved.speed)
    course = course_of(mine)
    later, done = course.after(exercise), course.is_done(exercise)
    if not exercise.guided:
        show_text(
            course.standing(exercise) if done else f"Sign-off: {course.standing(exercise)}",
            "strong",
        )
    if saved.round is not None:
        return
    start_button(view, "Try again", exercise, mine, mode, key="again", primary=primary and not done)
    if later:
        onward = primary and done
        start_button(view, "Next exercise", later, mine, mode, key="onward", primary=onward)


def _show_replay_buttons(view: View, opened: OpenAttempt, minute: int) -> None:
    @catch_errors
    def retry() -> None:
        view.attempt = records.branch(opened.saved, minute)
        end_replay()

    if not opened.saved.exam:
        show_text("A retry from here is a rewind, and cannot pass.", "quiet")
        st.button("Retry from here", type="primary", on_click=retry)
    st.button("Back to the debrief", on_click=end_replay)


def _show_desk_buttons(view: View, opened: OpenAttempt) -> int:
    """Show the buttons that the attempt's mode allows, and return the level of help."""
    saved, held = opened.saved, opened.class_paused

    @catch_errors
    def finish(*, leave: bool = False) -> None:
        with opened.lock:
            opened.finish()
        if leave:
            view.attempt = None

    if is_coached(saved):
        st.button("Skip the guide", on_click=lambda: finish(leave=True), disabled=held)
        return 0
    level = 0 if saved.exam else _choose_help(opened, held=held)
    if not saved.exam and saved.round is None:
        count = len(opened.attempt.stretch.disruptions)
        with st.popover("Disrupt", key=f"disrupt-{count}", on_change="rerun", disabled=held) as box:
            if box.open:
                _show_own_disruption(opened)
    with st.popover("Finish", disabled=held):
        st.write("The flights that you have not decided go to their nearest areas.")
        st.button("Finish now", type="primary", on_click=finish, disabled=held)
    return level


def _show_own_disruption(opened: OpenAttempt) -> None:
    saved, attempt = opened.saved, opened.attempt

    @catch_errors
    def announce(event: Disruption) -> None:
        records.inject(event, attempt=saved.id)

    label = "Announce it now"
    if not (saved.why_practice or saved.exercise.guided):
        show_text(DISRUPT_WARNING, "notice warning")
        label = "Announce it, and give up the pass"
    timeline, existing = attempt.stretch.timeline, attempt.stretch.disruptions
    disruption_form("own", timeline, attempt.minute, label, announce, existing=existing)


def _choose_help(opened: OpenAttempt, *, held: bool) -> int:
    saved, asked = opened.saved, f"asked-help-{opened.saved.id}"
    if not saved.why_practice and asked not in st.session_state:
        with st.popover("Help", disabled=held):
            st.markdown(HELP_WARNING, width=380)
            with st.container(horizontal=True):
                for level, name in list(enumerate(HELP_LEVELS))[1:]:
                    st.button(name, on_click=st.session_state.update, args=({asked: level},))
        return 0
    default = st.session_state.get(asked, min(saved.help, 1))
    levels, key = range(len(HELP_LEVELS)), f"help-{saved.id}"
    chosen: int = choose_segment(
        "Help", levels, default, key, format_func=HELP_LEVELS.__getitem__, disabled=held
    )
    opened.use_help(chosen)
    return chosen

"""Let the instructor set a class an exercise, follow it, disrupt it, and close it."""

from dataclasses import dataclass

import streamlit as st

from tbp.training import Exercise, luck_warning, shipped_exercises
from tbp_core.day import InputError, listed
from tbp_ui.access import current_visitor, sharing
from tbp_ui.background.open_days import open_day
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.download import download_button
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records, roster
from tbp_ui.storage.records import Round
from tbp_ui.storage.saved_files import all_exercises
from tbp_ui.view import View, current_view
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.instructor.announcing import show_announced, show_announcing
from tbp_ui.views.training.instructor.leaderboard import show_leaderboard
from tbp_ui.views.training.instructor.links import show_trainee_link
from tbp_ui.views.training.instructor.results_export import class_workbook
from tbp_ui.views.training.instructor.sign_offs import show_sign_offs
from tbp_ui.views.training.instructor.trainees import show_trainees, show_waiting
from tbp_ui.views.training.instructor.watching import show_pause_button
from tbp_ui.views.training.labels import choose_mode, details_of, label_of, mode_of, speed_for
from tbp_ui.views.training.open_attempt import open_attempt
from tbp_ui.views.training.setting_up import checked_stretch, set_up

CLASS, TRAINEES = "class", "trainees"
_NOT_SET = "not-set"


@dataclass(frozen=True)
class Refusal:
    """A refusal says why an exercise was not set: an error, or a warning that can be overruled."""

    exercise: Exercise
    error: str = ""
    warning: str = ""


def show_classroom(view: View) -> None:
    """Show the Class tab: its rounds and their results, or in their place its trainees."""
    _show_bar(view)
    if view.tab == TRAINEES:
        show_trainees()
        show_sign_offs()
        return
    if sharing():
        refresh_soon(2.0)
        _show_setting()
    _mark_those_cut_short()
    if rounds := {round_.id: round_ for round_ in records.rounds()}:
        _show_rounds(rounds)
        return
    joined = [trainee.name for trainee in roster.trainees() if trainee.state != "listed"]
    show_text(f"Joined: {', '.join(joined) or 'nobody yet'}.", "quiet")
    _show_download()


def _show_bar(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="class-bar"):
        if sharing():
            show_trainee_link()
            show_pause_button()
        else:
            st.markdown("To run a class, start tbp with `tbp app --share`. It prints the links.")
        if view.tab == TRAINEES:
            st.button("Back to the rounds", on_click=setattr, args=(view, "tab", CLASS))
        else:
            st.button("Trainees", on_click=setattr, args=(view, "tab", TRAINEES))
        if sharing() and records.class_is_paused():
            show_text("Every desk is paused.", "caption")


def _show_setting() -> None:
    with st.container(border=True, key="set-round"):
        if current := records.current_round():
            st.session_state[_NOT_SET] = None
            _show_current(current)
            if current.warning:
                show_text(_luck_notice(current.warning), "notice warning")
        else:
            _set_exercise()


def _show_current(round_: Round) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        about = f"{details_of(round_.exercise)} · Set now · {mode_of(round_)}"
        show("exercise", title=round_.exercise.title, about=about, brief=round_.exercise.brief)
        attempts = records.attempts("round", round_.id)
        working = sorted({str(attempt.name) for attempt in attempts if not attempt.finished})
        if not round_.exam:
            _offer_to_end(working)
            return
        with st.popover("Close the exam"):
            if working:
                show_text(f"Still working, and marked as they stand: {listed(working, 12)}.")
            show_text("Marks and debriefs open, and this variant is never played again.")
            st.button("Close it now", type="primary", on_click=catch_errors(records.end_round))
    if not roster.seated_in(round_.id):
        show_text(
            "Nobody is admitted yet. Admit trainees as they join, or give out codes under "
            "Trainees.",
            "notice",
        )
    show_waiting()


def _offer_to_end(working: list[str]) -> None:
    """Offer to end a practice round, and ask first if that costs anyone their pass."""
    end = catch_errors(records.end_round)
    if not working:
        st.button("End this round", on_click=end)
        return
    with st.popover("End this round"):
        show_text(f"Still working, and then without a pass or a rank: {listed(working, 12)}.")
        st.button("End it now", type="primary", on_click=end)


def _set_exercise() -> None:
    exercises = all_exercises()
    with st.container(horizontal=True, vertical_alignment="center"):
        at = st.selectbox(
            "Exercise",
            range(len(exercises)),
            format_func=lambda at: f"{at + 1}. {label_of(exercises[at])}",
            label_visibility="collapsed",
            width=470,
        )
        exam, speed = choose_mode("class")
        pressed = st.button("Set for the class", type="primary")
    exercise = exercises[at]
    show_text(exercise.brief, "quiet")
    if pressed:
        _try_to_set(exercise, exam, speed)
    refused: Refusal | None = st.session_state.get(_NOT_SET)
    if refused and refused.exercise == exercise:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show_text(
                f"Not set. {refused.error or _luck_notice(refused.warning)}", "notice warning"
            )
            despite = refused.warning and st.button("Set it anyway")
        if despite:
            _try_to_set(exercise, exam, speed, refused.warning)
            refresh_soon(0.01)


def _try_to_set(exercise: Exercise, exam: bool, speed: int, accepted: str = "") -> None:
    """Start a round, unless the exercise has a warning that the instructor has not accepted."""
    st.session_state[_NOT_SET] = None
    try:
        with st.spinner("Choosing a variant that the class has not seen"):
            if not (accepted or exercise in shipped_exercises()):
                checked_stretch(exercise)
                if warning := luck_warning(open_day(exercise.day).day, exercise):
                    st.session_state[_NOT_SET] = Refusal(exercise, warning=warning)
                    return
            played = [*records.rounds(), *records.class_attempts()]
            setup = set_up(exercise, exam=exam, speed=speed_for(exercise, speed), played=played)
            records.start_round(setup, accepted)
        current_view().round_id = None
        refresh_soon(0.01)
    except InputError as error:
        st.session_state[_NOT_SET] = Refusal(exercise, error=str(error))


def _luck_notice(warning: str) -> str:
    return f"This exercise cannot tell skill from luck, as {warning}. Judge nobody by its marks."


def _mark_those_cut_short() -> None:
    """Mark them here and not in the closing button, so that a restart between loses nothing."""
    due = [a for a in records.class_attempts() if a.cut_short_at is not None and not a.finished]
    with st.container():
        for at, saved in enumerate(due):
            try:
                with st.spinner(f"Marking the unfinished attempts: {at + 1} of {len(due)}"):
                    opened = open_attempt(saved.id)
                    with opened.lock:
                        opened.sync()
            except InputError as error:
                show_text(f"{saved.name}’s attempt is not marked yet. {error}.", "notice")


def _show_rounds(rounds: dict[int, Round]) -> None:
    def label(at: int) -> str:
        round_ = rounds[at]
        kind = "Exam" if round_.exam else "Round"
        return f"{kind} {at}: {label_of(round_.exercise)}, {round_.started_at[:16]}"

    left, right = st.columns([5, 2], gap="large")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            at = st.selectbox(
                "Round", list(rounds), format_func=label, label_visibility="collapsed",
                **bind_choice("round_id", among=rounds),
            )  # fmt: skip
            chosen = rounds[at]
            sealed = chosen.exam and not chosen.ended
            st.button(
                "Class debrief",
                disabled=sealed,
                help="It opens when the exam closes." if sealed else None,
                on_click=current_visitor().project,
                args=(at,),
            )
            _show_download()
        attempts = records.attempts("round", at)
        if not chosen.ended:
            show_announced(chosen, attempts)
        elif chosen.warning:
            show_text(_luck_notice(chosen.warning), "notice warning")
        show_leaderboard(chosen, attempts)
    if sharing() and not chosen.ended:
        with right:
            show_announcing(chosen, attempts)


def _show_download() -> None:
    download_button("Download all results", class_workbook, "results.xlsx", key="results")

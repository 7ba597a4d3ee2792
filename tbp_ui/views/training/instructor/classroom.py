"""Let the instructor set a class an exercise, follow it, disrupt it, and close it."""

from collections.abc import Sequence

import streamlit as st

from tbp.analysis import describe_disruption
from tbp.training import stretch_of
from tbp_core.day import InputError, clock, counted, listed
from tbp_core.replay import Disruption
from tbp_ui.access import current_visitor, sharing
from tbp_ui.background.open_days import open_day
from tbp_ui.components.download import download_button
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records, roster
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.storage.saved_files import all_exercises
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.disruption_form import disruption_form
from tbp_ui.views.training.instructor.leaderboard import show_leaderboard
from tbp_ui.views.training.instructor.links import show_trainee_link
from tbp_ui.views.training.instructor.results_export import class_workbook
from tbp_ui.views.training.instructor.trainees import show_trainees, show_waiting
from tbp_ui.views.training.instructor.watching import show_pause_button
from tbp_ui.views.training.labels import choose_mode, details_of, label_of, mode_of
from tbp_ui.views.training.open_attempt import open_attempt
from tbp_ui.views.training.setting_up import set_up

CLASS, TRAINEES = "class", "trainees"


def show_classroom(view: View) -> None:
    """Show the Class tab: its rounds and their results, or in their place its trainees."""
    _show_bar(view)
    if view.tab == TRAINEES:
        show_trainees()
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
        label, part = (
            ("Back to the rounds", CLASS) if view.tab == TRAINEES else ("Trainees", TRAINEES)
        )
        st.button(label, on_click=setattr, args=(view, "tab", part))
        if not sharing():
            st.markdown("To run a class, start tbp with `tbp app --share`. It prints the links.")
            return
        show_trainee_link()
        show_pause_button()
        if records.class_is_paused():
            show_text("Every desk is paused.", "caption")


def _show_setting() -> None:
    with st.container(border=True, key="set-round"):
        if current := records.current_round():
            st.session_state["not-set"] = None
            _show_current(current)
        else:
            _set_exercise()


def _show_current(round_: Round) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        about = f"{details_of(round_.exercise)} · Set now · {mode_of(round_)}"
        show("exercise", title=round_.exercise.title, about=about, brief=round_.exercise.brief)
        if not round_.exam:
            st.button("End this round", on_click=catch_errors(records.end_round))
            return
        with st.popover("Close the exam"):
            attempts = records.attempts("round", round_.id)
            if working := [str(attempt.name) for attempt in attempts if not attempt.finished]:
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
    show_text(exercises[at].brief, "quiet")
    if pressed:
        st.session_state["not-set"] = None
        try:
            with st.spinner("Choosing a variant that the class has not seen"):
                played = [*records.rounds(), *records.class_attempts()]
                records.start_round(set_up(exercises[at], exam=exam, speed=speed, played=played))
            refresh_soon(0.01)
        except InputError as error:
            st.session_state["not-set"] = at, str(error)
    if (problem := st.session_state.get("not-set")) and problem[0] == at:
        show_text(problem[1], "notice")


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
                "Round", list(rounds), format_func=label, key=f"round-{len(rounds)}",
                label_visibility="collapsed", persist_state="session",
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
        show_leaderboard(chosen, attempts)
    if sharing() and not chosen.ended:
        with right:
            _disrupt(chosen, attempts)


def _show_download() -> None:
    download_button("Download all results", class_workbook, "results.xlsx", key="results")


def _disrupt(round_: Round, attempts: Sequence[SavedAttempt]) -> None:
    st.subheader("Disrupt everyone", anchor=False)
    exercise, injected = round_.exercise, records.injected(round_id=round_.id)
    furthest = max((int(a.minute) for a in attempts if not a.finished), default=exercise.start)
    show_text(
        f"It is announced at {clock(furthest)}, where the furthest trainee is, so that all meet it "
        "at the same minute.",
        "quiet",
    )
    agreed = True
    with st.container():
        if finished := {attempt.owner for attempt in attempts if attempt.finished}:
            show_text(
                f"This would split the class: {counted(len(finished), 'trainee')} finished without "
                "it, and cannot be ranked with those who meet it.",
                "notice",
            )
            agreed = st.checkbox("Split the class", key=f"split-{round_.id}-{len(injected)}")

    @catch_errors
    def announce(event: Disruption) -> None:
        if not agreed:
            raise NotAllowed("Some have finished. Tick “Split the class” to announce it anyway")
        records.inject(event, round_id=round_.id)

    day = open_day(round_.day)
    timeline = stretch_of(day.timeline, exercise, injected, curve=day.missed_curve).timeline
    disruption_form("class", timeline, furthest, "Announce it", announce)
    for event in (*exercise.disruptions, *injected):
        show_text(f"{clock(event.announced)}: {describe_disruption(event)}.", "quiet")

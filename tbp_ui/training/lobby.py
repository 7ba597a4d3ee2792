"""Before the desk: joining, choosing an exercise, and one's own progress."""

from collections.abc import Sequence

import streamlit as st

from tbp_core import InputError
from tbp_core.day.clock import clock
from tbp_core.training.exercise import Exercise, shipped_exercises
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, Saved
from tbp_ui.training.callbacks import guarded
from tbp_ui.training.catalogue import PACES, all_exercises, begin_attempt, set_up
from tbp_ui.training.open_attempt import HELP_GRADES
from tbp_ui.view import View

LONGEST_NAME = 40
PROGRESS_COLUMNS = (
    Column("Started", kind="link"),
    Column("Exercise"),
    Column("Mode"),
    Column("Most help"),
    Column("Score", "z.0f", "0 is the nearest-area habit and 100 is the optimiser."),
    Column("Change", "+z.0f", "From your attempt before at the same exercise."),
    Column("Points", ",.0f"),
    Column("State"),
)


def show_joining(visitor: Visitor) -> None:
    @guarded
    def join() -> None:
        name = " ".join(st.session_state["name"].split())[:LONGEST_NAME]
        if not (name and records.enrol(visitor.token, name)):
            st.session_state["not-joined"] = "That name is taken." if name else "Enter a name."

    st.subheader("Join the class", anchor=False)
    with st.form("join", width=420):
        st.text_input(
            "Your name, as the instructor will see it", key="name", max_chars=LONGEST_NAME
        )
        st.form_submit_button("Join", type="primary", on_click=join)
    if problem := st.session_state.pop("not-joined", ""):
        st.error(problem)


def show_lobby(view: View, visitor: Visitor, mine: Sequence[Saved], round_: Round | None) -> None:
    show("training_intro")
    if round_:
        _show_round(view, visitor, mine, round_)
    if not (round_ and round_.exam):
        exercises = shipped_exercises() if visitor.role == "trainee" else all_exercises()
        _show_exercises(view, visitor, mine, exercises)
    _show_progress(view, mine)


def choose_mode(key: str) -> tuple[bool, int]:
    """Whether it is an exam, and the clock's speed."""
    speed = st.segmented_control(
        "Pace", list(PACES), default=0, required=True, format_func=PACES.__getitem__,
        key=f"{key}-pace", label_visibility="collapsed",
    )  # fmt: skip
    return st.toggle("Exam: no help, no rewind", key=f"{key}-exam"), speed


def _show_round(view: View, visitor: Visitor, mine: Sequence[Saved], round_: Round) -> None:
    @guarded
    def start() -> None:
        # Checked again here, as a second tab may have begun the exam in the meantime.
        taken = [a for a in records.attempts("owner", visitor.token) if a.round == round_.id]
        if records.current_round() == round_:
            again = taken and (round_.exam or not taken[0].finished)
            view.attempt = taken[0].id if again else begin_attempt(visitor.token, round_, round_.id)

    st.subheader("Set by your instructor", anchor=False)
    taken = [attempt for attempt in mine if attempt.round == round_.id]
    with st.container(border=True, key="round"):
        show(
            "exercise",
            exercise=round_.exercise,
            about=f"{_span(round_.exercise)} · {mode_of(round_)}",
        )
        label = "Begin" if not taken else "Continue" if not taken[0].finished else "Try again"
        st.button(
            "See your debrief" if label == "Try again" and round_.exam else label,
            type="primary",
            on_click=start,
        )


def _show_exercises(
    view: View, visitor: Visitor, mine: Sequence[Saved], exercises: Sequence[Exercise]
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Exercises, from easy to hard", anchor=False, width="content")
        exam, speed = choose_mode("lobby")

    def start(exercise: Exercise) -> None:
        try:
            view.attempt = begin_attempt(visitor.token, set_up(exercise, exam=exam, speed=speed))
        except InputError as error:
            st.session_state["not-started"] = str(error)

    if problem := st.session_state.pop("not-started", ""):
        show_text(problem, "notice")
    for at, exercise in enumerate(exercises):
        if at % 3 == 0:
            columns = st.columns(3)
        marks = [a.mark for a in mine if a.exercise == exercise and a.mark is not None]
        best = f" · your best {max(marks):z.0f}" if marks else ""
        with columns[at % 3].container(border=True, height="stretch", key=f"exercise-{at + 1}"):
            show("exercise", exercise=exercise, about=_span(exercise) + best)
            st.button("Start", key=f"start-{at}", on_click=start, args=(exercise,))


def _show_progress(view: View, mine: Sequence[Saved]) -> None:
    rows, before = [], dict[Exercise, float]()
    for attempt in reversed(mine):
        last = before.get(attempt.exercise)
        change = None if attempt.mark is None or last is None else attempt.mark - last
        if attempt.mark is not None:
            before[attempt.exercise] = attempt.mark
        cells = (
            attempt.started_at[:16],
            attempt.exercise.title,
            mode_of(attempt),
            HELP_GRADES[attempt.help],
        )
        rows.append(
            Row(attempt.id, (*cells, attempt.mark, change, attempt.points, state_of(attempt)))
        )
    st.subheader("Your attempts", anchor=False)
    show_table(
        "my-attempts",
        PROGRESS_COLUMNS,
        rows[::-1],
        note="Select one to continue it, or to see its debrief.",
        empty="None yet.",
        on_pick=lambda attempt: setattr(view, "attempt", int(attempt)),
    )


def mode_of(setup: records.Setup) -> str:
    return f"{'Exam' if setup.exam else 'Practice'}, {PACES[setup.speed].lower()}"


def state_of(attempt: Saved) -> str:
    return "finished" if attempt.finished else f"at {clock(attempt.minute)}"


def _span(exercise: Exercise) -> str:
    return f"{exercise.end - exercise.start} minutes from {clock(exercise.start)}"

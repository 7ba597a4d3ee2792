"""Before the desk: choosing an exercise, and one's own progress."""

from collections.abc import Sequence

import streamlit as st

from tbp_core import InputError
from tbp_core.training.exercise import Exercise, shipped_exercises
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.records import Round, Saved
from tbp_ui.training.catalogue import all_exercises, begin_attempt, set_up
from tbp_ui.training.modes import choose_mode, mode_of, span_of, state_of
from tbp_ui.training.open_attempt import HELP_GRADES
from tbp_ui.training.set_round import show_round
from tbp_ui.view import View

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


def show_lobby(view: View, visitor: Visitor, mine: Sequence[Saved], round_: Round | None) -> None:
    show("training_intro")
    if round_:
        show_round(view, visitor, mine, round_)
    if not (round_ and round_.exam):
        exercises = shipped_exercises() if visitor.role == "trainee" else all_exercises()
        _show_exercises(view, visitor, mine, exercises)
    _show_progress(view, mine)


def _show_exercises(
    view: View, visitor: Visitor, mine: Sequence[Saved], exercises: Sequence[Exercise]
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Exercises, from easy to hard", anchor=False, width="content")
        exam, speed = choose_mode("lobby")

    def start(exercise: Exercise) -> None:
        try:
            view.attempt = begin_attempt(
                visitor.token, set_up(exercise, exam=exam, speed=speed, played=mine)
            )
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
            show("exercise", exercise=exercise, about=span_of(exercise) + best)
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

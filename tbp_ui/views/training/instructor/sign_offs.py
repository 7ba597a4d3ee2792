"""Show how far each trainee is from a sign-off in each exercise."""

from collections.abc import Sequence

import streamlit as st

from tbp.training import Course, Exercise
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import records, roster
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.storage.saved_files import course_exercises
from tbp_ui.views.training.history import attempt_result, titles_of
from tbp_ui.views.training.labels import SIGN_OFF_RULE


def courses_of(attempts: Sequence[SavedAttempt]) -> dict[str, Course]:
    """Build each trainee's course, without skills, from the class's attempts, the latest first.

    It has the course's exercises but the guide, and then any other that was tried for a sign-off.
    """
    tried = [saved.exercise for saved in reversed(attempts) if saved.is_for_sign_off]
    by_task: dict[Exercise, Exercise] = {}
    for exercise in (*course_exercises(), *tried):
        by_task.setdefault(exercise.task, exercise)
    exercises = [exercise for exercise in by_task.values() if not exercise.guided]
    return {
        one.name: Course(
            exercises, [attempt_result(a) for a in attempts[::-1] if a.name == one.name]
        )
        for one in roster.trainees()
    }


def sign_off_table(attempts: Sequence[SavedAttempt]) -> tuple[list[str], list[list[str]]]:
    """Return the exercises' titles, and for each trainee a name, course total and standings."""
    titles, rows = dict[Exercise, str](), []
    required = [exercise for exercise in course_exercises() if not exercise.guided]
    for name, course in courses_of(attempts).items():
        titles = titles or titles_of(course.exercises)
        total = f"{sum(map(course.is_done, required))} of {len(required)}"
        cells = [course.standing(one) if course.results_of(one) else "" for one in titles]
        rows.append([name, total, *cells])
    return list(titles.values()), rows


def show_sign_offs() -> None:
    """Show a table of trainees and exercises, once anyone has joined."""
    titles, rows = sign_off_table(records.class_attempts())
    if rows:
        st.subheader("Sign-offs", anchor=False)
        show_text(
            f"{SIGN_OFF_RULE} The total is of the course. An empty cell has not been tried.",
            "quiet",
        )
        columns = [Column("Trainee"), *(Column(t, kind="words") for t in ("Signed off", *titles))]
        show_table("sign-offs", columns, [Row(cells[0], cells) for cells in rows], height=600)

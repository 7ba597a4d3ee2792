"""Sum up a trainee's saved attempts, as their course and as a table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import streamlit as st

from tbp.training import AttemptResult, Course, Exercise
from tbp_core.day import InputError, clock
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import progress
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.storage.saved_files import course_exercises
from tbp_ui.views.training.labels import HELP_LEVELS, mode_of, state_of

ATTEMPT_COLUMNS = (
    Column("Started", kind="link"),
    Column("Exercise"),
    Column("Mode"),
    Column("Most help"),
    Column("Rewinds", ".0f"),
    Column("Mark", ".0f", "From 0 to 100, by what could be known when deciding."),
    Column("Change", "+z.0f", "From your mark before at the same exercise, on the same scale."),
    Column(
        "Earlier score",
        "z.0f",
        "0 was the nearest-area habit and 100 the optimiser. It cannot be compared with a mark.",
    ),
    Column("Points", ",.0f", "What the flights really cost, luck included."),
    Column("Result", kind="prose"),
)


def course_of(mine: Sequence[SavedAttempt]) -> Course:
    """Build the course from a trainee's attempts, given the latest first."""
    results = [replace(attempt_result(saved), skills=_skills(saved)) for saved in reversed(mine)]
    return Course(course_exercises(), results)


def attempt_result(saved: SavedAttempt) -> AttemptResult:
    """Sum up an attempt for the course, without its skills."""
    return AttemptResult(
        exercise=saved.exercise,
        finished=saved.finished,
        mark=None if saved.has_earlier_mark else saved.mark,
        passed=saved.passed,
        why_practice=saved.why_practice,
        doubtful=bool(saved.doubt),
        for_sign_off=saved.is_for_sign_off,
    )


def _skills(saved: SavedAttempt) -> Mapping[str, int | None]:
    """Read an attempt's skills once, as a class's page is redrawn often and a debrief is long."""
    if saved.mark is None or saved.has_earlier_mark:
        return {}
    kept: dict[int, Mapping[str, int | None]] = st.session_state.setdefault("skills", {})
    if saved.id not in kept:
        try:
            feedback = progress.feedback_of(saved.id)
        except InputError:  # its own page says what is wrong with it
            return {}
        kept[saved.id] = feedback.skills if feedback else {}
    return kept[saved.id]


def titles_of(exercises: Iterable[Exercise]) -> dict[Exercise, str]:
    """Give each exercise a title of its own, by adding the start and if need be the tag."""
    titles = {exercise: exercise.title for exercise in exercises}

    def clashes() -> list[Exercise]:
        names = list(titles.values())
        return [exercise for exercise, name in titles.items() if names.count(name) > 1]

    for exercise in clashes():
        titles[exercise] = f"{exercise.title} ({clock(exercise.start)})"
    for exercise in clashes():
        titles[exercise] = f"{exercise.title} ({clock(exercise.start)}, {exercise.tag})"
    return titles


def attempts_table(
    mine: Sequence[SavedAttempt], titles: Mapping[Exercise, str]
) -> tuple[list[Column], list[Row]]:
    """Tabulate the attempts, with the earlier score's column only if any needs it."""
    earlier = any(saved.on_earlier_scale for saved in mine)
    rows, before = [], dict[Exercise, int]()
    for saved in reversed(mine):
        task, change = saved.exercise.task, None
        if saved.mark is not None and not saved.has_earlier_mark:
            change = saved.mark - before[task] if task in before else None
            before[task] = saved.mark
        what = saved.started_at[:16], titles.get(saved.exercise, saved.exercise.title)
        how = mode_of(saved), HELP_LEVELS[saved.help], saved.rewinds
        marks = (saved.mark, change, saved.earlier_score) if earlier else (saved.mark, change)
        rows.append(Row(saved.id, [*what, *how, *marks, saved.points, _outcome(saved)]))
    return [c for c in ATTEMPT_COLUMNS if earlier or c.name != "Earlier score"], rows[::-1]


def _outcome(saved: SavedAttempt) -> str:
    if not saved.finished:
        return f"Unfinished, {state_of(saved)}"
    if saved.on_earlier_scale:
        return "On the earlier scale"
    if saved.exercise.guided:
        return "Done"
    if saved.why_practice:
        words = f"Practice only: {', '.join(saved.practice_causes)}"
    elif saved.doubt:
        words = "Cannot tell skill from luck"
    else:
        words = "Passed" if saved.passed else "Not passed"
    if saved.cut_short_at is not None:
        words += f", {state_of(saved)}"
    if saved.has_earlier_mark:
        return f"{words} (earlier scale)"
    if saved.passed:
        return f"{words}, {'towards a' if saved.is_for_sign_off else 'but not for a'} sign-off"
    return words

"""Show the course before the desk: what to do next, the skills and the attempts so far."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from tbp.training import PASS_MARK, RECENT_ATTEMPTS, SKILLS, Course, Exercise
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.storage.days import kept_day_name
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.storage.saved_files import all_exercises
from tbp_ui.view import View
from tbp_ui.views.training.history import attempts_table, course_of, titles_of
from tbp_ui.views.training.labels import SIGN_OFF_RULE, choose_mode, span_of
from tbp_ui.views.training.starting import show_round, start_button

MOST_BARS = 12
RULES = (
    f"A pass is a mark of at least {PASS_MARK} with no help, no rewind and no disruption of your "
    f"own. {SIGN_OFF_RULE} One that you leave unfinished counts as not passed. Once gained, a "
    "sign-off stays."
)


def show_lobby(
    view: View, visitor: Visitor, mine: Sequence[SavedAttempt], round_: Round | None
) -> None:
    """Show any practice round that is set, the trainee's course, and their attempts."""
    with st.container():
        if round_:
            show_round(view, visitor, mine, round_)
    show("training_intro", pass_mark=PASS_MARK)
    course = course_of(mine)
    own = [] if visitor.role == "trainee" else all_exercises()
    own = [exercise for exercise in dict.fromkeys(own) if exercise not in course.exercises]
    titles = titles_of([*course.exercises, *own])
    left, right = st.container().columns([2, 3], border=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        marked = [exercise for exercise in course.exercises if not exercise.guided]
        heading = f"Your course: {sum(map(course.is_done, marked))} of {len(marked)} signed off"
        st.subheader(heading, anchor=False, width="content")
        mode = choose_mode("lobby")

    def offer(exercise: Exercise, key: str, *, primary: bool = False) -> None:
        label = "Try again" if course.finished(exercise) else "Start"
        start_button(view, label, exercise, mine, mode, key=key, primary=primary)

    with left, st.container(key="next-step"):
        step = course.next_step()
        show("next_step", step=step, title=titles[step.exercise], course=course)
        # A round that the instructor has set comes first.
        if not _continue_button(view, step.exercise, mine, primary=round_ is None):
            offer(step.exercise, "start-next", primary=round_ is None)
    with right:
        _show_skills(course)
    show_text(RULES, "quiet")
    for at, exercise in enumerate([*course.exercises, *own]):
        if at == len(course.exercises):
            st.subheader("Other exercises", anchor=False)
        with st.container(horizontal=True, vertical_alignment="center", key=f"exercise-{at}"):
            _show_exercise(course, at, exercise, titles[exercise])
            offer(exercise, f"start-{at}")
    st.subheader("Your attempts", anchor=False)
    show_table(
        "my-attempts",
        *attempts_table(mine, titles),
        note="Select one to continue it, or to see its debrief.",
        empty="None yet.",
        on_pick=lambda attempt: setattr(view, "attempt", int(attempt)),
    )


def _continue_button(
    view: View, exercise: Exercise, mine: Sequence[SavedAttempt], *, primary: bool
) -> bool:
    """Offer to continue the latest attempt at an exercise, and tell whether it can be."""
    tried = [a for a in mine if a.exercise.task == exercise.task and a.round is None]
    if not tried or tried[0].finished:
        return False
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    resume = view, "attempt", tried[0].id
    st.button("Continue", key="continue", type=kind, on_click=setattr, args=resume)
    return True


def _show_skills(course: Course) -> None:
    levels = course.levels()
    skills = [
        (name, levels.get(skill), course.history(skill)[-MOST_BARS:])
        for skill, name in SKILLS.items()
    ]
    show("skills", skills=skills, recent=RECENT_ATTEMPTS, pass_mark=PASS_MARK)


def _show_exercise(course: Course, at: int, exercise: Exercise, title: str) -> None:
    about = "guided" if exercise.guided else span_of(exercise)
    in_course = at < len(course.exercises)
    if not in_course:
        about += f" on {kept_day_name(exercise.day) or exercise.day}"
    number = at + 1 if in_course else ""
    show("course_line", course=course, number=number, exercise=exercise, title=title, about=about)

"""Show the course before the desk: what to do next, the skills and the attempts so far."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from tbp.training import PASS_MARK, RECENT_ATTEMPTS, SKILLS, Course, Exercise
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.storage.days import kept_day_name
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.catalogue import all_exercises
from tbp_ui.views.training.labels import choose_mode, span_of
from tbp_ui.views.training.set_round import show_round, start_button
from tbp_ui.views.training.standing import attempts_table, course_of, titles_of

MOST_BARS = 12
RULES = (
    f"An exercise is passed with a mark of at least {PASS_MARK}, with no help and no rewind. "
    "Each retry has other delays and estimates, so remembering the last one will not help."
)


def show_lobby(
    view: View, visitor: Visitor, mine: Sequence[SavedAttempt], round_: Round | None
) -> None:
    """Show any round that is set, the trainee's course, and their attempts."""
    show("training_intro")
    if round_:
        show_round(view, visitor, mine, round_)
    course = course_of(mine)
    own = [] if visitor.role == "trainee" else all_exercises()
    own = [exercise for exercise in dict.fromkeys(own) if exercise not in course.exercises]
    titles = titles_of([*course.exercises, *own])
    if not (round_ and round_.exam):
        top = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            done = sum(map(course.is_done, course.exercises))
            heading = f"Your course: {done} of {len(course.exercises)} done"
            st.subheader(heading, anchor=False, width="content")
            page = _Lobby(view, mine, course, titles, choose_mode("lobby"))
        with top:
            left, right = st.columns([2, 3], border=True)
            with left:
                page.show_next(primary=round_ is None)
            with right:
                page.show_skills()
        show_text(RULES, "quiet")
        for number, exercise in enumerate([*course.exercises, *own]):
            if number == len(course.exercises):
                st.subheader("Your own exercises", anchor=False)
            page.show_exercise(number, exercise)
    st.subheader("Your attempts", anchor=False)
    show_table(
        "my-attempts",
        *attempts_table(mine, titles),
        note="Select one to continue it, or to see its debrief.",
        empty="None yet.",
        on_pick=lambda attempt: setattr(view, "attempt", int(attempt)),
    )


@dataclass(frozen=True)
class _Lobby:
    """It draws the parts of the course, which share what their start buttons need."""

    view: View
    mine: Sequence[SavedAttempt]
    course: Course
    titles: dict[Exercise, str]
    mode: tuple[bool, int]

    def show_next(self, *, primary: bool) -> None:
        """Show the next step, which is not `primary` while the instructor has set a round."""
        step = self.course.next_step()
        exercise = step.exercise
        tried = (a for a in self.mine if a.exercise.task == exercise.task)
        latest = next((attempt for attempt in tried if attempt.round is None), None)
        with st.container(key="next-step"):
            show("next_step", step=step, title=self.titles[exercise])
            if latest and not latest.finished:
                resume = self.view, "attempt", latest.id
                kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
                st.button("Continue", key="continue", type=kind, on_click=setattr, args=resume)
            else:
                self._start_button(exercise, "start-next", primary=primary)

    def show_skills(self) -> None:
        levels = self.course.levels()
        skills = [
            (name, levels.get(skill), self.course.history(skill)[-MOST_BARS:])
            for skill, name in SKILLS.items()
        ]
        show("skills", skills=skills, recent=RECENT_ATTEMPTS, pass_mark=PASS_MARK)

    def show_exercise(self, number: int, exercise: Exercise) -> None:
        course, about = self.course, "guided" if exercise.guided else span_of(exercise)
        in_course = number < len(course.exercises)
        if not in_course:
            about += f" on {kept_day_name(exercise.day) or exercise.day}"
        with st.container(horizontal=True, vertical_alignment="center", key=f"exercise-{number}"):
            show(
                "course_line", number=number + 1 if in_course else "", exercise=exercise,
                title=self.titles[exercise], about=about, done=course.is_done(exercise),
                best=course.best(exercise),
            )  # fmt: skip
            self._start_button(exercise, f"start-{number}")

    def _start_button(self, exercise: Exercise, key: str, *, primary: bool = False) -> None:
        label = "Try again" if self.course.results_of(exercise) else "Start"
        start_button(self.view, label, exercise, self.mine, self.mode, key=key, primary=primary)

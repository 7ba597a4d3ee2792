"""Propose a course from an airport's own days, for the instructor to edit and set."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from tbp.analysis import describe_disruption
from tbp.data import samples
from tbp.experiments import Runner
from tbp.training import TRIAL_VARIANTS, Exercise, ProposedCourse, propose_course
from tbp_core.day import Day, counted
from tbp_ui.components.markup import show_text
from tbp_ui.panels.jobs import offer_job
from tbp_ui.panels.period import choose_period
from tbp_ui.panels.saving import saving
from tbp_ui.storage.days import open_kept_day
from tbp_ui.storage.samples import open_sample
from tbp_ui.storage.saved_files import course_exercises, set_course
from tbp_ui.view import View
from tbp_ui.views.training.instructor.wording import edit_words
from tbp_ui.views.training.labels import span_of

MOST_DAYS = 28
ABOUT = (
    "tbp looks through these days for stretches in which reading the charts matters, and drafts "
    "a course from them, on your own areas and flights. It takes a few minutes."
)
NOTHING_FOUND = (
    "In none of their busiest stretches does a careful dispatcher safely beat one who never looks "
    "at the charts, even with fewer people. That is so if there is one area, or always room. "
    "Try busier days."
)


def show_proposal(view: View) -> None:
    """Offer to search the chosen days, and show the course that comes of it."""
    st.subheader("A course on your own airport", anchor=False)
    show_text(ABOUT, "quiet")
    with st.container(horizontal=True, vertical_alignment="center"):
        names = choose_period(view)
    if len(names) > MOST_DAYS:
        show_text(f"The last {MOST_DAYS} of these days are searched.", "quiet")
        names = dict(list(names.items())[-MOST_DAYS:])
    if not names:
        return

    def search(runner: Runner) -> ProposedCourse:
        return propose_course(((day_id, _read(day_id)) for day_id in names), runner)

    key = "course", tuple(names)
    course = offer_job(key, "Propose a course", "Scripted trainees are trying stretches", search)
    if course and course.exercises:
        _show_course(course, names)
    elif course:
        show_text(f"{counted(course.days, 'day')} searched. {NOTHING_FOUND}", "notice")


def _read(day_id: str) -> Day:
    """Read a day past the open ones, which a long period would push out of memory."""
    return open_sample(day_id) if day_id in samples() else open_kept_day(day_id)


def _show_course(course: ProposedCourse, names: Mapping[str, str]) -> None:
    bar, kept = st.container(horizontal=True, vertical_alignment="center"), []
    for at, (exercise, fit) in enumerate(course.exercises, 2):  # the guide is the first
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                key = f"proposed-{exercise.tag}"
                wanted = st.checkbox(f"Exercise {at}", True, key=key, persist_state="session")
                show_text(_facts(exercise, names[exercise.day], fit), "quiet")
            edited = edit_words(exercise, key)
        kept += [edited] if wanted else []
    with bar:
        _offer_to_set(kept)


def _facts(exercise: Exercise, day_name: str, fit: int) -> str:
    added = [f"Made up for it: {describe_disruption(one)}." for one in exercise.disruptions]
    return " ".join(
        [
            f"{day_name}, {span_of(exercise)}.",
            *(added or ["It is staffed as it really was."]),
            f"Skill showed in {fit} of {TRIAL_VARIANTS} variants, and only such are served.",
        ]
    )


def _offer_to_set(exercises: Sequence[Exercise]) -> None:
    is_set = [replace(one, step=0) for one in course_exercises()[1:]] == list(exercises)
    if st.button("Make this the course", type="primary", disabled=is_set or not exercises):
        with saving() as saved:
            set_course(exercises)
        if saved:
            st.rerun()
    count = counted(len(exercises), "exercise")
    if is_set:
        show_text(f"This is the course: every trainee has the guide and then {count}.", "notice")
    else:
        show_text(f"Trainees then get the guide and these {count}. Edit the words first.")

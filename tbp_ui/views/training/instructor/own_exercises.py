"""List the instructor's own exercises, to reword, download, delete or add to."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from tbp.training import Exercise, luck_warning, read_exercise
from tbp_core.day import InputError, Problem
from tbp_ui.background.open_days import open_day
from tbp_ui.components.controls import ask_to_delete
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.day_bar import show_problems, uploaded_files
from tbp_ui.panels.saving import saving_callback
from tbp_ui.storage.saved_files import own_exercises, replace_exercise, save_exercise, set_course
from tbp_ui.views.training.instructor.wording import edit_words
from tbp_ui.views.training.labels import details_of
from tbp_ui.views.training.setting_up import checked_stretch


def show_own_exercises() -> None:
    """Show the instructor's course and other exercises, and take an exercise file."""
    st.subheader("Your exercises", anchor=False)
    own, problems = own_exercises()
    steps = [exercise.step for exercise in own.values() if exercise.step]
    if steps:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text("The numbered ones follow the guide in the trainees' course.", "quiet")
            back = saving_callback(lambda: set_course([]))
            st.button("Go back to tbp's own course", type="tertiary", on_click=back)
    in_order = sorted(own.items(), key=lambda one: (not one[1].step, one[1].step))
    for at, (path, exercise) in enumerate(in_order):
        _show_one(at, path, exercise, max(steps, default=0))
    st.file_uploader(
        "Add an exercise file", "toml", key="exercise-file", on_change=_add, max_upload_size=1,
        width=420,
    )  # fmt: skip
    if problems := [*problems, *st.session_state.get("not-added", ())]:
        show_problems("exercise-problems", tuple(problems))


def _show_one(at: int, path: Path, exercise: Exercise, last_step: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        title = f"{at + 2}. {exercise.title}" if exercise.step else exercise.title
        show("exercise", title=title, about=details_of(exercise))
        key = f"edit-{path.stem}"
        with st.popover("Edit", type="tertiary", key=key), st.form(f"{key}-form", width=640):
            # The title stays, as trainees' passes go by it.
            edited = edit_words(exercise, key, with_title=False)
            in_course = st.checkbox("It is in the course", bool(exercise.step), key=f"{key}-step")
            if st.form_submit_button("Save", type="primary"):
                step = (exercise.step or last_step + 1) if in_course else 0
                saving_callback(partial(replace_exercise, path, replace(edited, step=step)))()
                st.rerun()
        download_button("Download", exercise.as_toml, path.name, key=f"get-{at}", look="tertiary")
        ask_to_delete(path.name, partial(path.unlink, missing_ok=True))


def _add() -> None:
    st.session_state["not-added"] = ()
    for upload in uploaded_files("exercise-file"):
        try:
            added = checked_stretch(read_exercise(upload.data, upload.name)).exercise
            save_exercise(added)
            if warning := luck_warning(open_day(added.day).day, added):
                cause = f"is added, but cannot tell skill from luck, as {warning}"
                st.session_state["not-added"] = (Problem(upload.name, cause),)
        except InputError as error:
            st.session_state["not-added"] = error.problems

"""Make an exercise from a stretch of the open day, and manage one's own."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tbp.analysis import describe_disruption
from tbp.training import LONGEST_EXERCISE, Exercise, luck_warning, read_exercise
from tbp_core.day import InputError, Problem, clock, counted, day_time
from tbp_core.replay import Disruption
from tbp_ui.background.open_days import open_day
from tbp_ui.components.controls import ask_to_delete, show_removable
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.day_bar import choose_day, show_problems, uploaded_files
from tbp_ui.storage.saved_files import own_exercises, save_exercise
from tbp_ui.view import View
from tbp_ui.views.training.disruption_form import disruption_form
from tbp_ui.views.training.labels import details_of
from tbp_ui.views.training.setting_up import checked_stretch


def show_workshop(view: View) -> None:
    """Show the form for a new exercise, how it plays, and the instructor's own exercises."""
    with st.container(horizontal=True, vertical_alignment="center"):
        day = choose_day(view)
    timeline = day.timeline
    events: list[Disruption] = st.session_state.setdefault(f"draft-{day.id}", [])
    left, middle, right = st.columns(3, gap="large")
    with left:
        st.subheader("The stretch", anchor=False)
        minutes = list(range(timeline.start, int(timeline.last_arrival) + 1))
        on_screen = view.minute if view.minute and view.minute in minutes else day.peak_minute
        start = st.selectbox(
            "Starts at", minutes, minutes.index(on_screen), day_time, key=f"start-{day.id}"
        )
        end = start + st.number_input("Minutes", 1, LONGEST_EXERCISE, 15)
        title = " ".join(st.text_input("Title", max_chars=80).split())
        brief, lesson = st.text_area("Brief", max_chars=600), st.text_input("Lesson", max_chars=300)
        seed = st.number_input("The optimiser's seed", 0, 2**31, 0)
    with middle:
        st.subheader("Disruptions, if any", anchor=False)
        told = start + st.number_input(
            "Announced, minutes after the start", -60, LONGEST_EXERCISE, 3
        )
        disruption_form("draft", timeline, told, "Add it", events.append, existing=events)
        show_removable(
            events,
            lambda event: f"{clock(event.announced)}: {describe_disruption(event)}.",
            "remove",
        )
    draft = Exercise(
        title="This stretch", brief="", lesson="", day=day.id, start=start, end=end, seed=seed,
        disruptions=tuple(events),
    )  # fmt: skip
    with right:
        st.subheader("How it plays", anchor=False)
        playable = _show_trial(draft)
        if playable and st.button("Save the exercise", type="primary", disabled=not title):
            save_exercise(replace(draft, title=title, brief=brief, lesson=lesson))
            st.toast("Saved. It is now on the Training page.")
        _show_own()


def _show_trial(draft: Exercise) -> bool:
    try:
        stretch = checked_stretch(draft)
    except InputError as error:
        show_text(f"{error}.", "notice")
        return False
    flights = len(set(stretch.hub.trips.arrival[stretch.trips]))
    with st.spinner("Scripted trainees are trying it, with and without looking at the screen"):
        warning = luck_warning(open_day(draft.day).day, draft)
    verdict = (
        "Its mark holds: a careful dispatcher passes, and one who never looks at the screen fails. "
        "Trainees get only variants in which that is so."
    )
    if warning:
        verdict = (
            f"This stretch cannot tell skill from luck, as {warning}. Do not sign anyone off "
            "on it. Try another time or length, or add a disruption."
        )
    show_text(f"{counted(flights, 'flight')}. {verdict}", "notice" if warning else "plain")
    return True


def _show_own() -> None:
    st.subheader("Your exercises", anchor=False)

    def add() -> None:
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

    own, problems = own_exercises()
    for at, (path, exercise) in enumerate(own.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            show("exercise", title=exercise.title, about=details_of(exercise))
            download_button(
                "Download", exercise.as_toml, path.name, key=f"get-{at}", look="tertiary"
            )
            ask_to_delete(path.name, partial(path.unlink, missing_ok=True))
    st.file_uploader(
        "Add an exercise file", "toml", key="exercise-file", on_change=add, max_upload_size=1
    )
    if problems := [*problems, *st.session_state.get("not-added", ())]:
        show_problems("exercise-problems", tuple(problems))

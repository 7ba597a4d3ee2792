"""Show the Exercises tab: a proposed course, the instructor's own, and a form to make one."""

from dataclasses import replace

import streamlit as st

from tbp.analysis import describe_disruption
from tbp.training import LONGEST_EXERCISE, Exercise, draft_exercise, luck_warning
from tbp_core.day import InputError, clock, counted, day_time
from tbp_core.replay import Disruption
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import show_removable
from tbp_ui.components.markup import show_text
from tbp_ui.panels.day_bar import choose_day
from tbp_ui.panels.jobs import watch_task
from tbp_ui.panels.saving import saving
from tbp_ui.storage.saved_files import save_exercise
from tbp_ui.view import View
from tbp_ui.views.training.disruption_form import disruption_form
from tbp_ui.views.training.instructor.own_exercises import show_own_exercises
from tbp_ui.views.training.instructor.proposal import show_proposal
from tbp_ui.views.training.instructor.wording import LONGEST_TEXT, LONGEST_TITLE
from tbp_ui.views.training.setting_up import checked_stretch

USUAL_MINUTES = 30
HOLDS = (
    "Its mark holds: a careful dispatcher passes, and one who never looks at the charts fails. "
    "Trainees get only variants in which that is so."
)


def show_workshop(view: View) -> None:
    """Show the proposal, the form for a new exercise, and the instructor's own exercises."""
    with st.container():
        show_proposal(view)
    by_hand = st.expander("Or make one by hand", key="by-hand", on_change="rerun")
    if by_hand.open:
        with by_hand:
            _show_form(view)
    show_own_exercises()


def _show_form(view: View) -> None:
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
        end = start + st.number_input("Minutes", 1, LONGEST_EXERCISE, USUAL_MINUTES)
        drafted = "Leave it empty for a draft"
        words = {
            "title": st.text_input("Title", max_chars=LONGEST_TITLE, placeholder=drafted),
            "brief": st.text_area("Brief", max_chars=LONGEST_TEXT, placeholder=drafted),
            "lesson": st.text_input("Lesson", max_chars=LONGEST_TEXT, placeholder=drafted),
        }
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
    draft = draft_exercise(day.id, timeline, start, end, disruptions=tuple(events))
    with right:
        st.subheader("How it plays", anchor=False)
        with st.container():
            warning = _show_trial(day, draft)
        label = "Save it anyway" if warning else "Save the exercise"
        if st.button(label, type="secondary" if warning else "primary", disabled=warning is None):
            title, brief, lesson = (
                " ".join(text.split()) or getattr(draft, name) for name, text in words.items()
            )
            with saving():
                save_exercise(replace(draft, title=title, brief=brief, lesson=lesson))
                st.toast("Saved. It is now under Your exercises.")


def _show_trial(day: OpenDay, draft: Exercise) -> str | None:
    """Show the verdict on this very draft, and return its warning, or None without a verdict."""
    try:
        stretch = checked_stretch(replace(draft, title="This stretch"))
    except InputError as error:
        show_text(f"{error}.", "notice")
        return None
    doing = "Scripted trainees are trying it"
    warning = watch_task(draft, doing, lambda report: luck_warning(day.day, draft, report))
    if warning is None:
        return None
    flights = counted(len(set(stretch.hub.trips.arrival[stretch.trips])), "flight")
    verdict = warning and (
        f"This stretch cannot tell skill from luck, as {warning}. Do not sign anyone off "
        "on it. Try another time or length, or add a disruption."
    )
    about = f"{flights} from {clock(draft.start)} to {clock(draft.end)}."
    show_text(f"{about} {verdict or HOLDS}", "notice" if warning else "plain")
    return warning

"""An open attempt: at the desk, in its debrief, or replaying one of its moments."""

import streamlit as st

from tbp_core.training.attempt import Attempt
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.training.actions import take_actions
from tbp_ui.training.callbacks import guarded
from tbp_ui.training.debriefing import Review, show_debrief
from tbp_ui.training.disruption_form import disruption_form
from tbp_ui.training.modes import mode_of
from tbp_ui.training.open_attempt import HELP_GRADES, OpenAttempt
from tbp_ui.training.station import show_station
from tbp_ui.view import View

NEWS_EVERY_SECONDS = 3.0
_MOMENT = "moment"


def show_attempt(view: View, opened: OpenAttempt) -> None:
    with opened.lock:
        take_actions(opened)
        opened.catch_up()
        saved = opened.saved
        moment: tuple[int, Review, Attempt] | None = st.session_state.get(_MOMENT)
        moment = moment if moment and moment[0] == saved.id else None
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key="attempt-bar"
        ):
            about = " · ".join(filter(None, [mode_of(saved), opened.day.day.origin]))
            show("exercise", exercise=saved.exercise, about=about)
            if moment:
                _moment_buttons(view, opened, moment[1])
            elif not saved.finished:
                grade = _desk_buttons(opened)
            if not (moment or (saved.exam and not saved.finished)):
                st.button("All exercises", on_click=lambda: setattr(view, "attempt", None))
        if moment:
            show_text(f"{moment[1].flight}: {moment[1].why}", "notice")
            arrival = opened.day.timeline.hub.arrival_names.tolist().index(moment[1].flight)
            show_station(opened, moment[2], len(HELP_GRADES) - 1, reviewed=arrival)
        elif saved.finished:
            show_debrief(opened, guarded(lambda review: _replay(opened, review)))
        else:
            show_station(opened, opened.attempt, grade)
            if saved.speed and not opened.paused:
                to_next_minute = 60 * (1 - saved.minute % 1) / saved.speed
                refresh_soon(max(0.05, min(to_next_minute, NEWS_EVERY_SECONDS)))


def _desk_buttons(opened: OpenAttempt) -> int:
    """Returns the grade of help."""
    saved, grade = opened.saved, 0
    if not saved.exam:
        grade = st.segmented_control(
            "Help",
            range(len(HELP_GRADES)),
            default=min(saved.help, 1),
            required=True,
            format_func=HELP_GRADES.__getitem__,
            key=f"help-{saved.id}",
            label_visibility="collapsed",
        )
        opened.use_help(grade)
    if not saved.exam and saved.round is None:
        count = len(opened.attempt.stretch.disruptions)
        with st.popover("Disrupt", key=f"disrupt-{count}", on_change="rerun") as box:
            if box.open:
                attempt = opened.attempt
                disruption_form(
                    "own", attempt.stretch.timeline, attempt.minute, "Announce it now",
                    guarded(lambda event: records.inject(event, attempt=saved.id)),
                )  # fmt: skip

    @guarded
    def finish() -> None:
        with opened.lock:
            opened.finish()

    with st.popover("Finish"):
        st.write("The flights that are left go where they are now planned.")
        st.button("Finish now", type="primary", on_click=finish)
    return grade


def _replay(opened: OpenAttempt, review: Review) -> None:
    st.session_state[_MOMENT] = opened.saved.id, review, opened.at(review.minute)


def _moment_buttons(view: View, opened: OpenAttempt, review: Review) -> None:
    @guarded
    def leave(*, retry: bool) -> None:
        if retry:
            view.attempt = records.branch(opened.saved, review.minute)
        st.session_state[_MOMENT] = None

    if not opened.saved.exam:
        st.button("Retry from here", type="primary", on_click=lambda: leave(retry=True))
    st.button("Back to the debrief", on_click=lambda: leave(retry=False))

"""One trainee's attempt, for the instructor: the desk as it stands, or the debrief."""

from dataclasses import dataclass, replace

import streamlit as st

from tbp.training.attempt import Attempt
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.views.instructor.pausing import show_pause_button
from tbp_ui.views.instructor.standings import remarks_on
from tbp_ui.views.training.callbacks import guarded
from tbp_ui.views.training.debriefing import Review, show_debrief
from tbp_ui.views.training.modes import label_of, mode_of
from tbp_ui.views.training.open_attempt import HELP_GRADES, open_attempt
from tbp_ui.views.training.station import show_station

WATCH_EVERY_SECONDS = 1.5


@dataclass
class Watch:
    attempt: int
    moment: tuple[Review, Attempt] | None = None
    """A decision of the debrief that is being replayed."""


def look_at(attempt: int | str | None) -> None:
    st.session_state["watch"] = None if attempt is None else Watch(int(attempt))


def current_watch() -> Watch | None:
    watch: Watch | None = st.session_state.get("watch")
    return watch


def show_watch(watch: Watch) -> None:
    # The way back comes first, so that it is there even if the attempt cannot be opened.
    _show_bar(watch)
    opened = open_attempt(watch.attempt)

    @guarded
    def replay(review: Review) -> None:
        watch.moment = review, opened.at(review.minute)

    with opened.lock:
        opened.look_in()
        if watch.moment:
            review, then = watch.moment
            show_text(f"{review.flight}: {review.why}", "notice")
            arrival = opened.day.timeline.hub.arrival_names.tolist().index(review.flight)
            show_station(opened, then, len(HELP_GRADES) - 1, reviewed=arrival)
        elif opened.saved.finished:
            show_debrief(opened, replay)
        else:
            show_station(opened, opened.attempt, watching=True)
            refresh_soon(WATCH_EVERY_SECONDS)


def _show_bar(watch: Watch) -> None:
    saved = records.attempts("id", watch.attempt)[0]
    title = f"{saved.name}’s {'debrief' if saved.finished else 'desk, live'}"
    about = filter(None, (label_of(saved.exercise), mode_of(saved), remarks_on(saved)))
    with st.container(horizontal=True, vertical_alignment="center", key="watch-bar"):
        show(
            "exercise",
            exercise=replace(saved.exercise, title=title, brief=""),
            about=" · ".join(about),
        )
        if watch.moment:
            st.button("Back to the debrief", on_click=look_at, args=(watch.attempt,))
        elif not saved.finished:
            show_pause_button()
        st.button("Back to the class", on_click=look_at, args=(None,))

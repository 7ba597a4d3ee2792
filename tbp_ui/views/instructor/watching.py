"""Let the instructor watch one trainee's desk or debrief, and pause every desk."""

from dataclasses import dataclass, replace

import streamlit as st

from tbp.training import Attempt
from tbp_ui.access import sharing
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show
from tbp_ui.storage import records
from tbp_ui.views.instructor.standings import remarks_on
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.debrief import ReviewedDecision, show_debrief
from tbp_ui.views.training.labels import label_of, mode_of
from tbp_ui.views.training.open_attempt import open_attempt
from tbp_ui.views.training.station import show_replay, show_station

WATCH_EVERY_SECONDS = 1.5


@dataclass
class Watch:
    """A watch names the attempt that the instructor is looking at."""

    attempt: int
    moment: tuple[ReviewedDecision, Attempt] | None = None
    """It holds a decision of the debrief while that is replayed."""


def watch_attempt(attempt: int | str | None) -> None:
    """Start watching the attempt with this id, or stop if it is None."""
    st.session_state["watch"] = None if attempt is None else Watch(int(attempt))


def current_watch() -> Watch | None:
    """Return what this visitor is watching, if anything."""
    watch: Watch | None = st.session_state.get("watch")
    return watch


def show_watch(watch: Watch) -> None:
    """Show the watched attempt's live desk, its debrief, or a replayed decision."""
    # The way back comes first, so that it is there even if the attempt cannot be opened.
    _show_bar(watch)
    opened = open_attempt(watch.attempt)

    @catch_errors
    def replay(review: ReviewedDecision) -> None:
        watch.moment = review, opened.at(review.minute)

    with opened.lock:
        opened.sync()
        if watch.moment:
            show_replay(opened, *watch.moment)
        elif opened.saved.finished:
            show_debrief(opened, replay)
        else:
            show_station(opened, opened.attempt, watching=True)
            refresh_soon(WATCH_EVERY_SECONDS)


def _show_bar(watch: Watch) -> None:
    saved = records.load_attempt(watch.attempt)
    title = f"{saved.name}’s {'debrief' if saved.finished else 'desk, live'}"
    about = " · ".join(filter(None, (label_of(saved.exercise), mode_of(saved), remarks_on(saved))))
    with st.container(horizontal=True, vertical_alignment="center", key="watch-bar"):
        show("exercise", exercise=replace(saved.exercise, title=title, brief=""), about=about)
        if watch.moment:
            st.button("Back to the debrief", on_click=watch_attempt, args=(watch.attempt,))
        elif not saved.finished:
            show_pause_button()
        st.button("Back to the class", on_click=watch_attempt, args=(None,))


def show_pause_button() -> None:
    """Offer to pause or resume every trainee's desk at once, while tbp is shared."""
    if sharing():
        paused = records.class_is_paused()
        st.button(
            "Resume everyone" if paused else "Pause everyone",
            type="primary" if paused else "secondary",
            on_click=catch_errors(records.pause_class),
            args=(not paused,),
        )

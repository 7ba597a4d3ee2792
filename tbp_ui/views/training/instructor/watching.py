"""Let the instructor watch one trainee's desk or debrief, and pause every desk."""

import streamlit as st

from tbp_ui.access import sharing
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.view import current_view
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.debrief import end_replay, replayed_decision, show_debrief
from tbp_ui.views.training.instructor.ranking import remarks_on
from tbp_ui.views.training.labels import label_of, mode_of
from tbp_ui.views.training.open_attempt import open_attempt
from tbp_ui.views.training.station import show_station

WATCH_EVERY_SECONDS = 1.5
CLEARING = "Clear the flag if this trainee had not seen these flights, as at a shared computer."
RESTORING = "The attempt is then practice again, with no pass and no rank."


def watch_attempt(attempt: int | str | None) -> None:
    """Start watching the attempt with this id, or stop if it is None."""
    current_view().watched = None if attempt is None else int(attempt)
    end_replay()


def watched_attempt() -> int | None:
    """Return the id of the attempt that this visitor is watching, if there is one."""
    view = current_view()
    if view.watched is not None and not records.has_attempt(view.watched):
        view.watched = None
    return view.watched


def show_watched(attempt: int) -> None:
    """Show the attempt's live desk or, once it is finished, its debrief."""
    # The way back comes first, so that it is there even if the attempt cannot be opened.
    _show_bar(records.load_attempt(attempt))
    opened = open_attempt(attempt)
    with opened.lock:
        opened.sync()
        if opened.saved.finished:
            show_debrief(opened)
        else:
            show_station(opened, opened.attempt, watching=True)
            refresh_soon(WATCH_EVERY_SECONDS)


def _show_bar(saved: SavedAttempt) -> None:
    title = f"{saved.name}’s {'debrief' if saved.finished else 'desk, live'}"
    about = " · ".join(filter(None, (label_of(saved.exercise), mode_of(saved), remarks_on(saved))))
    with st.container(horizontal=True, vertical_alignment="center", key="watch-bar"):
        show("exercise", title=title, about=about)
        if saved.is_repeat or saved.repeat_cleared:
            _offer_to_clear(saved)
        if replayed_decision(saved):
            st.button("Back to the debrief", on_click=end_replay)
        elif not saved.finished:
            show_pause_button()
        st.button("Back to the class", on_click=watch_attempt, args=(None,))


def _offer_to_clear(saved: SavedAttempt) -> None:
    """Offer to take a repeat flag off, or to put it back."""
    clear = not saved.repeat_cleared
    label = "Clear the repeat flag" if clear else "Restore the repeat flag"
    with st.popover(label, key=f"flag-{clear}"), st.container(width=400):
        show_text(f"{saved.why_practice} {CLEARING}" if clear else RESTORING)
        st.button(
            "Clear it" if clear else "Restore it",
            type="primary",
            on_click=catch_errors(lambda: records.update_attempt(saved.id, repeat_cleared=clear)),
        )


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

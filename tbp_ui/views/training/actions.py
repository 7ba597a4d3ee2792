"""Queue what the trainee does at the desk, from its arrival until it is saved."""

from typing import Any

import streamlit as st

from tbp import InputError
from tbp_ui.views.training.open_attempt import OpenAttempt

STATION = "station"


def note_actions() -> None:
    """Queue new actions now, as Streamlit forgets them while locked records hide the desk."""
    request = st.session_state.get(STATION, {}).get("request") or {}
    for action in request.get("actions", ()):
        if action["id"] not in st.session_state.setdefault("noted-actions", set()):
            st.session_state["noted-actions"].add(action["id"])
            _waiting(request.get("attempt")).append(action)


def take_actions(opened: OpenAttempt) -> None:
    """Perform the queued actions in order. One that cannot be saved stays in the queue."""
    note_actions()
    waiting = _waiting(opened.saved.id)
    while waiting:
        action = waiting.pop(0)
        try:
            opened.perform(action)
        except InputError:
            waiting.insert(0, action)
            raise


def _waiting(attempt: int | None) -> list[dict[str, Any]]:
    waiting: list[dict[str, Any]] = st.session_state.setdefault(f"waiting-actions-{attempt}", [])
    return waiting

"""Keep a page refreshing while it shows background work."""

import time

import streamlit as st

from tbp_ui.components import mount


def refresh_soon(seconds: float = 0.4) -> None:
    st.session_state["refresh"] = min(seconds, st.session_state.get("refresh", seconds))


def beat() -> None:
    """Call once, at the end of a page."""
    seconds = st.session_state.pop("refresh", None)
    # The time makes the data differ, or the browser would not call the component again.
    data = {"ms": 1000 * seconds, "at": time.time()} if seconds else {}
    mount("heartbeat", "heartbeat", data, on_beat_change=lambda: None)

"""Keep a page refreshing while it shows background work."""

import time

import streamlit as st

from tbp_ui.components import mount


def refresh_soon(seconds: float = 0.4) -> None:
    """Ask for the page to run again within so many seconds."""
    st.session_state["refresh"] = min(seconds, st.session_state.get("refresh", seconds))


def mount_heartbeat() -> None:
    """Tell the browser when to refresh. Call it once, at the end of a page."""
    seconds = st.session_state.pop("refresh", None)
    # The time makes the data differ, or the browser would not call the component again.
    data = {"ms": 1000 * seconds, "at": time.time()} if seconds else {}
    mount("heartbeat", "heartbeat", data, on_beat_change=lambda: None)

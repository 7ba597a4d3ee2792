"""Keep a page refreshing while it shows background work."""

import time

import streamlit as st

from tbp_ui.components import mount


def refresh_soon() -> None:
    st.session_state["busy"] = True


def beat() -> None:
    """Call once, at the end of a page."""
    busy = st.session_state.pop("busy", False)
    mount("heartbeat", "heartbeat", {"busy": busy and time.time()}, on_beat_change=lambda: None)

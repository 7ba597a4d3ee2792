"""Show the tour's buttons, and listen to its keys."""

from collections.abc import Sequence

import streamlit as st

from tbp_ui.components import mount
from tbp_ui.view import View


def show_clicker(view: View, steps: Sequence[str]) -> str | None:
    """Set the view's step, and return "live" or "end" if the presenter leaves."""
    request = st.session_state.get("clicker", {}).get("request") or {}
    if request.get("id") != st.session_state.get("clicked"):
        st.session_state["clicked"], view.step = request.get("id"), request.get("step", view.step)
    view.step = min(max(1, int(view.step)), len(steps))
    data = {"step": view.step, "steps": steps, "answers": request.get("id")}
    events = {"on_request_change": lambda: None, "on_leave_change": lambda: None}
    leave: str | None = mount("clicker", "clicker", data, **events).get("leave")
    return leave

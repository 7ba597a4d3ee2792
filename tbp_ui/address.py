"""Keep a visitor's place in the browser's address, and return to the place that it names."""

import streamlit as st

from tbp_ui.access import Visitor
from tbp_ui.components import mount
from tbp_ui.streamlit_patches import came_by_history, forget_widgets
from tbp_ui.view import View, current_view


def address_of(view: View, visitor: Visitor) -> dict[str, str]:
    """Return the parts of this visitor's address."""
    parts = view.address()
    if visitor.role == "trainee":
        parts = {key: parts[key] for key in ("attempt", "lobby") if key in parts}
    if visitor.code and visitor.projecting is None:
        parts["code"] = visitor.code
    return parts


def keep_address(view: View, visitor: Visitor, page: str) -> None:
    """Write the view into the address. Only a new subject adds to the browser's history."""
    # A story or a period takes the place of the whole review, as another page would.
    subject = f"{view.period} {view.find}" if page == "review" else ""
    # The room must not see the code, but a restarted server needs it.
    unseen = {"code": visitor.code, "projecting": visitor.projecting}
    data = {
        "parts": address_of(view, visitor),
        "unseen": {} if visitor.projecting is None else unseen,
        "subject": subject,
        "view": view.serial,
    }
    mount("address", "address", data)


def follow_history() -> None:
    """After the browser's Back or Forward, take the view from the address. A clock plays on."""
    if not (came_by_history() and "view" in st.session_state):
        return
    left, view = current_view(), View.at_address(st.query_params.to_dict())
    view.playing = left.playing
    if view.find in left.search_history:
        view.search_history = left.search_history[: left.search_history.index(view.find)]
    forget_widgets()
    st.session_state["view"] = view

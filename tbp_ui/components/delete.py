"""Deleting takes two presses, as it cannot be undone."""

from collections.abc import Callable
from typing import Literal

import streamlit as st


def ask_to_delete(
    key: str,
    delete: Callable[[], None],
    *,
    obstacle: str | None = None,
    look: Literal["secondary", "tertiary"] = "tertiary",
) -> None:
    """Show a Delete button that asks again. With an `obstacle`, it is disabled and says why."""
    with st.popover("Delete", type=look, disabled=bool(obstacle), help=obstacle, key=f"ask-{key}"):
        st.button("Delete for good", key=f"delete-{key}", on_click=delete)

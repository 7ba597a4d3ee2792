"""A download that is made when it is asked for, on a page that keeps refreshing."""

import base64
import secrets
from collections.abc import Callable
from typing import Literal

import streamlit as st

from tbp_ui.components import mount


def download_button(
    label: str,
    make: Callable[[], bytes | str],
    file: str,
    *,
    key: str,
    look: Literal["primary", "secondary"] = "secondary",
) -> None:
    """Streamlit's own forgets a deferred file at each refresh, and so loses some clicks."""
    slot = f"download-{key}"
    if st.button(label, key=key, type=look):
        with st.spinner("Making it"):
            made = make()
        content = base64.b64encode(made.encode() if isinstance(made, str) else made).decode()
        st.session_state[slot] = {"id": secrets.token_hex(8), "file": file, "content": content}
    if pending := st.session_state.get(slot):
        mount(
            "download", f"handover-{key}", pending,
            on_taken_change=lambda: st.session_state.pop(slot, None),
        )  # fmt: skip

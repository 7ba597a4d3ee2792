"""Offer a file, which is made when it is asked for.

Streamlit's own button either makes its file at every refresh, or forgets a deferred one at each,
and so loses some clicks. Here the click is an ordinary button's, and the file comes with the page.
"""

import base64
import secrets
from collections.abc import Callable
from pathlib import PurePath
from typing import Literal

import streamlit as st

from tbp_ui.background.task import error_message
from tbp_ui.components import mount
from tbp_ui.components.markup import show_text

# The mimetypes module would give whatever this computer's registry says.
MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".toml": "application/toml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def download_button(
    label: str,
    make: Callable[[], bytes | str],
    file: str,
    *,
    key: str = "",
    look: Literal["primary", "secondary", "tertiary"] = "secondary",
    help: str | None = None,
) -> None:
    """Show a button that saves what `make` returns. The browser makes the file's name safe."""
    slot = f"download-{key or label}"
    if st.button(label, key=key or label, type=look, help=help):
        with st.spinner("Making it"):
            st.session_state[slot] = _handover(make, file)
    if not (pending := st.session_state.get(slot)):
        return
    if "error" in pending:
        show_text(f"The file could not be made: {pending['error']}", "notice")
    else:
        name = f"handover-{pending['id']}"
        mount("download", name, pending, on_taken_change=lambda: st.session_state.pop(slot, None))


def _handover(make: Callable[[], bytes | str], file: str) -> dict[str, str]:
    try:
        made = make()
        content = base64.b64encode(made.encode() if isinstance(made, str) else made).decode()
    except Exception as error:  # the rest of the page goes on
        return {"error": error_message(error)}
    media_type = MEDIA_TYPES.get(PurePath(file).suffix, "application/octet-stream")
    return {"id": secrets.token_hex(8), "file": file, "type": media_type, "content": content}

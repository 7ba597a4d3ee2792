"""Show a list that the user is putting together."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from tbp_ui.components.markup import show_text

Entry = TypeVar("Entry")


def show_removable(entries: list[Entry], wording: Callable[[Entry], str], key: str) -> None:
    """Show each entry with a button that takes it out of `entries`."""
    # In a box of their own, or all below them would shift and show twice until the rerun ends.
    box = st.container()
    for at, entry in enumerate(entries):
        with box.container(horizontal=True, vertical_alignment="center"):
            show_text(wording(entry))
            st.button(
                "Remove", key=f"{key}-{at}", type="tertiary", on_click=entries.remove, args=(entry,)
            )

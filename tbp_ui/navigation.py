"""The pages, and what they all begin with."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from tbp_ui.background.warm_up import wait_for_solver
from tbp_ui.components.address import keep_address
from tbp_ui.desk import Desk, current_desk
from tbp_ui.store import site_folder

PAGES = {"control_room": "Control room", "compare": "Compare"}

_NAVIGATED = "navigated"


def navigate() -> None:
    st.set_page_config(layout="wide", page_icon=str(Path(__file__).with_name("icon.svg")))
    page = _declare_pages()
    st.html(Path(__file__).with_name("style.css"))
    page.run()


def run_page(page: Callable[[Desk], None]) -> None:
    """What every script in pages/ ends with."""
    if _NAVIGATED not in st.session_state:  # on a fresh server, a deep link skips app.py
        _declare_pages()
        st.rerun()
    wait_for_solver()

    # One fragment for the whole page. Its reruns queue rather than interrupt one another, and
    # a widget outside it would be ignored whenever it changed together with a tick of the clock.
    @st.fragment
    def whole_page() -> None:
        desk = current_desk()
        page(desk)
        keep_address(desk)

    whole_page()


def page_path(name: str) -> Path:
    return site_folder() / "pages" / f"{name}.py"


def _declare_pages() -> "st.Page":
    st.session_state[_NAVIGATED] = True
    pages = [st.Page(page_path(name), title=title) for name, title in PAGES.items()]
    return st.navigation(pages, position="top")

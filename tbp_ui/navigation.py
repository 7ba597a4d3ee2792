"""The pages, and what they all begin with."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from tbp_ui.background.warm_up import wait_for_solver
from tbp_ui.components.address import keep_address
from tbp_ui.components.charts import preload_charts
from tbp_ui.components.heartbeat import beat
from tbp_ui.desk import Desk, current_desk
from tbp_ui.store import site_folder

PAGES = {"control_room": "Control room", "compare": "Compare", "briefing": "Briefing"}

_NAVIGATED = "navigated"


def navigate() -> None:
    st.set_page_config(layout="wide", page_icon=str(Path(__file__).with_name("icon.svg")))
    page = _declare_pages()
    for sheet in ("style.css", "templates/brief.css"):
        st.html(Path(__file__).parent / sheet)
    page.run()


def run_page(page: Callable[[Desk], None]) -> None:
    """What every script in pages/ ends with."""
    if _NAVIGATED not in st.session_state:  # on a fresh server, a deep link skips app.py
        _declare_pages()
        st.rerun()
    preload_charts()
    wait_for_solver()

    # One fragment for the whole page. Its reruns queue rather than interrupt one another, and
    # a widget outside it would be ignored whenever it changed together with a tick of the clock.
    @st.fragment
    def whole_page() -> None:
        desk = current_desk()
        page(desk)
        keep_address(desk)
        beat()

    whole_page()


def page_path(name: str) -> Path:
    return site_folder() / "pages" / f"{name}.py"


def _declare_pages() -> "st.Page":
    st.session_state[_NAVIGATED] = True
    first = next(iter(PAGES))
    pages = [
        st.Page(page_path(name), title=title, url_path="home" if name == first else name)
        for name, title in PAGES.items()
    ]

    def go_home() -> None:
        """Streamlit serves the first page at / alone, but a link may well use its name."""
        current_desk()
        st.switch_page(pages[0])

    return st.navigation(
        [*pages, st.Page(go_home, url_path=first, visibility="hidden")], position="top"
    )

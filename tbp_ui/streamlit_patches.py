"""Keep in one file all that patches or reaches into Streamlit's private parts.

pyproject.toml caps Streamlit at the tested minor version. On a newer one,
tests/test_streamlit_patches.py tells which of these targets, and which of the element names in our
style sheets and scripts, have gone or changed.
"""

from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import cli_util, net_util
from streamlit.components.v1 import declare_component
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web import cli
from streamlit.web.server import server_util

Container = DeltaGenerator
"""It is the type of a column or a container, which Streamlit does not offer at its top."""

_request_rerun = AppSession.request_rerun


def stop_look_ups() -> None:
    """Stop Streamlit from asking the outside for our addresses when a foreign page connects."""
    for name in ("get_external_ip", "get_internal_ip"):
        _patch(net_util, name, lambda: None)


def drop_stale_refreshes() -> None:
    """Drop a refresh that the browser sent for a page which the server has already left.

    A playing clock always has one on its way. Streamlit would answer it with the new page's
    elements under the old page's name, and the browser would go blank.
    """

    def request_rerun(self: AppSession, client_state: Any) -> None:
        page = self._pages_manager.intended_page_script_hash
        refresh = client_state is not None and client_state.fragment_id
        if not (refresh and page and client_state.page_script_hash != page):
            _request_rerun(self, client_state)

    _patch(AppSession, "request_rerun", request_rerun)


def announce_address() -> None:
    """Print the address and open it, as Streamlit's welcome is off and `st.App` opens nothing."""
    host = server_util.get_display_address(st.get_option("server.address") or "localhost")
    url = server_util.get_url(f"[{host}]" if ":" in host else host)
    cli_util.print_to_cli(f"The dashboard is at {url} (Ctrl+C stops it).")
    if not st.get_option("server.headless"):
        cli_util.open_browser(url)


def in_script_run() -> bool:
    """Tell whether a page's script is running, which no public function does."""
    return get_script_run_ctx(suppress_warning=True) is not None


def came_by_history() -> bool:
    """Tell whether this run answers the browser's Back or Forward."""
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def forget_widgets() -> None:
    """Drop every widget's value, as Streamlit does on the way to another page."""
    if context := get_script_run_ctx():
        context.session_state.on_script_finished(frozenset())


def sent_by_browser(key: str) -> bool:
    """Tell whether this run's request had a value for the widget that has this key."""
    if (context := get_script_run_ctx()) is None:
        return False
    state = context.session_state._state
    return state._get_widget_id(key) in state._new_widget_state.states


def serve_folder(name: str, folder: Path) -> str:
    """Serve a library's folder and return its address. Only a component's folder can be served."""
    return f"component/{declare_component(name, path=folder).name}"


def run_streamlit(arguments: list[str]) -> None:
    """Run Streamlit's command in this process, without its report of Ctrl+C as a failure."""
    with cli.main.make_context("streamlit", arguments) as context:
        cli.main.invoke(context)


def _patch(owner: object, name: str, replacement: object) -> None:
    getattr(owner, name)  # raises if the target has gone, where setting alone would do nothing
    setattr(owner, name, replacement)

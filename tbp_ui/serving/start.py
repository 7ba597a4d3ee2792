"""What happens once, before the server answers its first request."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from streamlit import cli_util, net_util
from streamlit.web.server import server_util

from tbp_ui.serving.ready import get_ready
from tbp_ui.serving.stale import drop_stale_refreshes
from tbp_ui.site_files import SHARE_VARIABLE

SCRIPT = Path(__file__).with_name("script.py")


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    stop_look_ups()
    drop_stale_refreshes()
    get_ready()
    if SHARE_VARIABLE not in os.environ:  # a class has been given its links already
        _show_the_way()
    yield


def stop_look_ups() -> None:
    """When a page from elsewhere connects, Streamlit would ask the outside for our addresses."""
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


def _show_the_way() -> None:
    """Streamlit opens no browser for an `st.App`, and config.toml turns its welcome off."""
    host = server_util.get_display_address(st.get_option("server.address") or "localhost")
    url = server_util.get_url(f"[{host}]" if ":" in host else host)
    cli_util.print_to_cli(f"The dashboard is at {url} (Ctrl+C stops it).")
    if not st.get_option("server.headless"):
        cli_util.open_browser(url)

"""Set the server up, before it answers its first request."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from tbp_ui.serving.cookie import set_cookie
from tbp_ui.serving.open_files import make_room
from tbp_ui.serving.ready import get_ready
from tbp_ui.serving.static_files import cache_plotly, keep_in_memory
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.streamlit_patches import announce_address, drop_stale_refreshes, stop_look_ups

SCRIPT = Path(__file__).with_name("script.py")
MIDDLEWARE = [Middleware(layer) for layer in (make_room, set_cookie, keep_in_memory, cache_plotly)]


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Patch Streamlit, begin to load the solver, and announce the dashboard's address."""
    stop_look_ups()
    drop_stale_refreshes()
    get_ready()
    if SHARE_VARIABLE not in os.environ:  # a class has been given its links already
        announce_address()
    yield

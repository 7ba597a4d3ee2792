"""Set the server up, before it answers its first request."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tbp_ui.serving.cookie import set_cookie
from tbp_ui.serving.ready import get_ready
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.streamlit_patches import announce_address, drop_stale_refreshes, stop_look_ups

SCRIPT = Path(__file__).with_name("script.py")


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Patch Streamlit, begin to load the solver, and announce the dashboard's address."""
    stop_look_ups()
    drop_stale_refreshes()
    get_ready()
    if SHARE_VARIABLE not in os.environ:  # a class has been given its links already
        announce_address()
    yield


def cache_plotly(app: ASGIApp) -> ASGIApp:
    """Let the browser keep Plotly, which Streamlit would compress and send at every visit."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 200:
                # Its address holds its version, so an upgrade is fetched anew.
                MutableHeaders(scope=message)["Cache-Control"] = "max-age=31536000, immutable"
            await send(message)

        is_plotly = scope.get("path", "").endswith("/plotly.min.js")
        await app(scope, receive, send_marked if is_plotly else send)

    return serve


MIDDLEWARE = [Middleware(set_cookie), Middleware(cache_plotly)]

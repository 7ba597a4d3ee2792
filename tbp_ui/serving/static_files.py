"""Serve the files that never change at less cost than Streamlit does."""

import asyncio
import re
from collections import defaultdict

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_STREAMLITS_OWN = re.compile(r"/static/(js|css|media)/[\w.-]+")
_ASKS_FOR_LESS = ("range", "if-none-match", "if-modified-since")


def keep_in_memory(app: ASGIApp) -> ASGIApp:
    """Read each of Streamlit's scripts once, or every connection would hold a file open too."""
    answers: dict[str, list[Message]] = {}
    reading: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def read(scope: Scope, receive: Receive) -> list[Message]:
        messages: list[Message] = []

        async def note(message: Message) -> None:
            messages.append(message)

        await app(scope, receive, note)
        start, end = messages[0], messages[-1]
        lasting = "immutable" in Headers(raw=start["headers"]).get("cache-control", "")
        whole = end["type"] == "http.response.body" and not end.get("more_body")
        if start["status"] == 200 and lasting and whole:
            answers[scope["path"]] = messages
        return messages

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if not _asks_for_a_whole_file(scope):
            await app(scope, receive, send)
            return
        path = scope["path"]
        async with reading[path]:
            messages = answers.get(path) or await read(scope, receive)
        reading.pop(path, None)
        for message in messages:
            await send(message)

    return serve


def _asks_for_a_whole_file(scope: Scope) -> bool:
    if scope.get("method") != "GET" or not _STREAMLITS_OWN.fullmatch(scope["path"]):
        return False
    return not any(name in Headers(scope=scope) for name in _ASKS_FOR_LESS)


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

"""A stand-in for a browser, which fetches a page's files and then speaks Streamlit's protocol."""

import asyncio
import json
import re
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from tests.browser import LOOPBACK

CONNECTIONS = 6
"""A browser opens so many to one server, and keeps them until the server closes them."""

Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


class PageError(Exception):
    """A file did not come, or the page shows an error."""


class Page:
    def __init__(self, socket: ClientConnection, query: str) -> None:
        self.socket, self.query = socket, query
        self.station: dict[str, Any] = {}
        """Empty if the page has no desk."""
        self.widgets: dict[str, str] = {}
        """Each one's id, by its label or its component's name."""
        self.fragment = self.page_hash = ""

    async def run(self, *states: WidgetState) -> float:
        """Seconds until the server has sent the whole page."""
        message, began = BackMsg(), time.perf_counter()
        rerun = message.rerun_script
        rerun.query_string, rerun.fragment_id = self.query, self.fragment
        rerun.page_name, rerun.page_script_hash = "training", self.page_hash
        rerun.widget_states.widgets.extend(states)
        self.station, self.widgets = {}, {}
        await self.socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(await self.socket.recv(decode=False))
            self._note(answer)
            finished = answer.WhichOneof("type") == "script_finished"
            if finished and answer.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return time.perf_counter() - began

    async def press(self, label: str, **typed: str) -> float:
        """Fill in the fields whose keys are given, and press a button."""
        if label not in self.widgets:
            raise PageError(f"there is no button {label}")
        fields = [
            WidgetState(id=widget, string_value=text)
            for key, text in typed.items()
            for widget in self.widgets.values()
            if widget.endswith(f"-{key}")
        ]
        return await self.run(*fields, WidgetState(id=self.widgets[label], trigger_value=True))

    async def ask_desk(self, **request: Any) -> float:
        value = json.dumps({"request": {"attempt": self.station["attempt"], **request}})
        return await self.run(WidgetState(id=self.widgets["tbp_station"], json_value=value))

    def _note(self, answer: ForwardMsg) -> None:
        element = answer.delta.new_element
        self.page_hash = answer.navigation.page_script_hash or self.page_hash
        if element.HasField("exception") or "cannot be used" in element.html.body:
            raise PageError(element.exception.message or "the records cannot be used")
        for widget in (element.button, element.text_input):
            self.widgets[widget.label] = widget.id
        component = element.bidi_component
        self.widgets[component.component_name] = component.id
        if component.component_name == "tbp_heartbeat":
            self.fragment = answer.delta.fragment_id
        elif component.component_name == "tbp_station":
            self.station = json.loads(component.json)


@asynccontextmanager
async def visit(port: int, code: str, tab: str = "") -> AsyncIterator[Page]:
    """Open a class's link with an empty cache, as far as its first run."""
    query = f"code={code}&tab={tab}"
    async with AsyncExitStack() as opened:

        async def fetch(paths: Iterable[str], accept: str = "*/*") -> tuple[str, bytes]:
            head, body, connection = "", b"", None
            for path in paths:
                if connection is None:
                    connection = await asyncio.open_connection(LOOPBACK, port)
                    opened.callback(connection[1].close)
                head, body = await _get(connection, path, accept)
                if "connection: close" in head:
                    connection = None
            return head, body

        head, html = await fetch([f"training?{query}"], "text/html")
        files = re.findall(r'"\./(static/[^"]+)"', html.decode())
        paths = iter([*files, "_stcore/health", "_stcore/host-config"])
        await asyncio.gather(*(fetch(paths) for _ in range(CONNECTIONS)))
        cookies = {"Cookie": "; ".join(re.findall(r"set-cookie: ([^;]+)", head))}
        address = f"ws://{LOOPBACK}:{port}/_stcore/stream"
        socket = connect(address, additional_headers=cookies, max_size=None, proxy=None)
        page = Page(await opened.enter_async_context(socket), query)
        await page.run()
        yield page


async def _get(connection: Connection, path: str, accept: str) -> tuple[str, bytes]:
    reader, writer = connection
    writer.write(f"GET /{path} HTTP/1.1\r\nHost: {LOOPBACK}\r\nAccept: {accept}\r\n\r\n".encode())
    head = (await reader.readuntil(b"\r\n\r\n")).decode()
    if not head.startswith("HTTP/1.1 200"):
        raise PageError(head.splitlines()[0])
    return head, await reader.readexactly(int(re.findall(r"content-length: (\d+)", head)[0]))

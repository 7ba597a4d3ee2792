"""Let the browser keep Plotly. Streamlit would have it fetched and compressed at every visit."""

from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send


def _keeping_plotly(app: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 200:
                # Its address holds its version, so an upgrade is fetched anew.
                MutableHeaders(scope=message)["Cache-Control"] = "max-age=31536000, immutable"
            await send(message)

        is_plotly = scope.get("path", "").endswith("/plotly.min.js")
        await app(scope, receive, send_marked if is_plotly else send)

    return serve


MIDDLEWARE = [Middleware(_keeping_plotly)]

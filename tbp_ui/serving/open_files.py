"""Let the server have as many files and connections open as a class needs.

A browser opens six connections as it arrives, and its session then holds four descriptors.
"""

import sys
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

WANTED = 10240
"""macOS refuses more, even where it says that there is no hard limit."""
ENOUGH = 1024


def allow_more_open_files() -> bool:
    """Raise the soft limit, which on macOS begins at 256. Tell whether it is now enough."""
    if sys.platform == "win32":  # which has no such limit on connections
        return True
    import resource

    def limits() -> list[int]:
        found = resource.getrlimit(resource.RLIMIT_NOFILE)
        return [sys.maxsize if limit == resource.RLIM_INFINITY else limit for limit in found]

    soft, hard = limits()
    if soft < WANTED:
        unchanged = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(WANTED, hard), unchanged))
    return limits()[0] >= ENOUGH


def make_room(app: ASGIApp) -> ASGIApp:
    """Raise the limit. If the system forbids it, close each connection once it is answered."""
    if allow_more_open_files():
        return app

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_and_close(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = [*message["headers"], (b"connection", b"close")]
                message = {**message, "headers": headers}
            await send(message)

        await app(scope, receive, send_and_close)

    return serve

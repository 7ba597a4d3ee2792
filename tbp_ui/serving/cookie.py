"""Give each browser a cookie with a random token, by which its trainee and attempts are known.

The server sets it, as Safari deletes a cookie that a script has set after a week.
"""

import re
import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "tbp_visitor"
KEPT_SECONDS = 400 * 86400
"""No browser keeps a cookie longer. Each visit begins the time anew."""


def token_from(cookie: object) -> str:
    """Return the token in the cookie's value, or a new one if it has none."""
    valid = re.fullmatch("[0-9a-f]{32}", str(cookie))
    return valid[0] if valid else secrets.token_hex(16)


def set_cookie(app: ASGIApp) -> ASGIApp:
    """Set or renew the cookie with each page, and with each connection that a page makes."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if not (scope["type"] == "websocket" or _asks_for_a_page(scope)):
            await app(scope, receive, send)
            return
        token = token_from((cookies := HTTPConnection(scope).cookies).get(COOKIE))
        pair = f"{COOKIE}={token}"
        if cookies.get(COOKIE) != token:  # the session must have the token that the browser gets
            headers = MutableHeaders(scope=scope)
            headers["cookie"] = "; ".join([*headers.getlist("cookie"), pair])

        async def send_with_cookie(message: Message) -> None:
            if message["type"] in ("http.response.start", "websocket.accept"):
                cookie = f"{pair}; Path=/; Max-Age={KEPT_SECONDS}; HttpOnly; SameSite=Lax"
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        await app(scope, receive, send_with_cookie)

    return serve


def _asks_for_a_page(scope: Scope) -> bool:
    """A form that another site posts here comes without the cookie, and must not replace it."""
    is_get = scope.get("method") == "GET"
    return is_get and "text/html" in HTTPConnection(scope).headers.get("accept", "")

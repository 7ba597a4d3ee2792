"""Keep the desk in the page's address, and the visitor's token in a cookie."""

from tbp_ui.access import COOKIE, Visitor
from tbp_ui.components import mount
from tbp_ui.desk import Desk


def keep_address(desk: Desk, visitor: Visitor) -> None:
    parts = {} if visitor.role == "trainee" else desk.address()
    if desk.attempt is not None:
        parts["attempt"] = str(desk.attempt)
    if visitor.code:
        parts["code"] = visitor.code
    data = {"parts": parts, "playing": desk.playing, "cookie": f"{COOKIE}={visitor.token}"}
    mount("address", "address", data)

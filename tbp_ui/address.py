"""Keep a visitor's place in the browser's address."""

from tbp_ui.access import Visitor
from tbp_ui.components import mount
from tbp_ui.view import View


def keep_address(view: View, visitor: Visitor) -> None:
    """Write the view into the address, without adding to the browser's history."""
    parts = view.address()
    if visitor.role == "trainee":
        parts = {key: parts[key] for key in ("attempt",) if key in parts}
    if visitor.code and visitor.projecting is None:
        parts["code"] = visitor.code
    mount("address", "address", {"parts": parts, "playing": view.playing})

"""Keep the desk in the page's address."""

from tbp_ui.components import mount
from tbp_ui.desk import Desk


def keep_address(desk: Desk) -> None:
    mount("address", "address", {"parts": desk.address(), "playing": desk.playing})

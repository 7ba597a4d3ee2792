"""Listen to buttons inside a template: `<button data-for="NAME" data-press="VALUE">`."""

from collections.abc import Callable

from tbp_ui.components import mount, on_event


def on_press(name: str, act: Callable[[str], None]) -> None:
    """Call `act` with the value of any button of this name that is pressed."""
    key = f"presses-{name}"
    mount("presses", key, {"name": name}, on_press_change=on_event(key, "press", act))

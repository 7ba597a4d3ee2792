"""Buttons inside a template: `<button data-for="NAME" data-press="VALUE">`."""

from collections.abc import Callable

from tbp_ui.components import mount, on_event


def on_press(name: str, act: Callable[[str], None]) -> None:
    key = f"presses-{name}"
    mount("presses", key, {"name": name}, on_press_change=on_event(key, "press", act))

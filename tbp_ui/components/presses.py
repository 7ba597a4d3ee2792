"""Buttons inside a template: `<button data-for="NAME" data-press="VALUE">`."""

from collections.abc import Callable

import streamlit as st

from tbp_ui.components import mount


def on_press(name: str, act: Callable[[str], None]) -> None:
    key = f"presses-{name}"

    def pressed() -> None:
        if (value := st.session_state.get(key, {}).get("press")) is not None:
            act(value)

    mount("presses", key, {"name": name}, on_press_change=pressed)

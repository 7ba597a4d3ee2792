"""The components run in the browser, and show users' text as text nodes, never as markup."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from tbp_ui.drawing import bundle


def mount(name: str, key: str, data: Any, **callbacks: Any) -> Any:
    """Show the component whose code is `name`.js, and return what the browser has sent."""
    source = bundle(Path(__file__).with_name(f"{name}.js"))
    component = st.components.v2.component(f"tbp_{name}", js=source, isolate_styles=False)
    return component(key=key, data=data, **callbacks)


def on_event(key: str, event: str, act: Callable[[Any], object] | None) -> Callable[[], None]:
    """Return a callback for `mount` that hands `act` the value which the browser sent."""

    def callback() -> None:
        if act and (value := st.session_state.get(key, {}).get(event)) is not None:
            act(value)

    return callback

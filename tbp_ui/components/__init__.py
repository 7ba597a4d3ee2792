"""Browser-side parts. They put users' text on the page as text nodes only, never as markup."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from tbp_ui.drawing import script


def mount(name: str, key: str, data: Any, uses: tuple[str, ...] = (), **callbacks: Any) -> Any:
    """Show the component whose code is `name`.js, which `uses` scripts of tbp_ui/drawing."""
    source = _source(name, uses)
    component = st.components.v2.component(f"tbp_{name}", js=source, isolate_styles=False)
    return component(key=key, data=data, **callbacks)


def on_event(key: str, event: str, act: Callable[[Any], object] | None) -> Callable[[], None]:
    """Return a callback for `mount` that hands `act` the value which the browser sent."""

    def callback() -> None:
        if act and (value := st.session_state.get(key, {}).get(event)) is not None:
            act(value)

    return callback


@cache
def _source(name: str, uses: tuple[str, ...]) -> str:
    """A large component keeps its parts in `name`_*.js."""
    folder = Path(__file__).parent
    paths = *sorted(folder.glob(f"{name}_*.js")), folder / f"{name}.js"
    return script(*uses) + "".join(path.read_text("utf-8") for path in paths)

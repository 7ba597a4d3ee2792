"""Browser-side parts. They put users' text on the page as text nodes only, never as markup."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def mount(name: str, key: str, data: Any, **callbacks: Any) -> Any:
    """Show the component whose code is `name`.js. Its styles are in style.css."""
    component = st.components.v2.component(f"tbp_{name}", js=_source(name), isolate_styles=False)
    return component(key=key, data=data, **callbacks)


@cache
def _source(name: str) -> str:
    """A large component keeps its parts in `name`_*.js."""
    folder = Path(__file__).parent
    paths = folder / "dom.js", *sorted(folder.glob(f"{name}_*.js")), folder / f"{name}.js"
    return "".join(path.read_text("utf-8") for path in paths)

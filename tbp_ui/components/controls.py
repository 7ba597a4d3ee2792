"""Show Streamlit's own controls in the ways that several pages use them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

Option = TypeVar("Option")


def show_tabs(key: str, tabs: Mapping[str, Callable[[], None]]) -> None:
    """Show tabs by their labels, and run only the open one's function."""
    shown = st.tabs(list(tabs), key=key, on_change="rerun")
    for tab, show in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab:
                show()


def choose_segment(label: str, options: Sequence[Any], default: Any, key: str, **more: Any) -> Any:
    """Show a row of buttons, of which one is always chosen, and return its option."""
    look: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return st.segmented_control(label, options, default=default, key=key, **look, **more)


def choose_option(label: str, names: Mapping[Option, str], current: Option, **more: Any) -> Option:
    """Show a box of the options' names, whose label is only for screen readers."""
    at, name_of = list(names).index(current), names.__getitem__
    return st.selectbox(label, list(names), at, name_of, label_visibility="collapsed", **more)

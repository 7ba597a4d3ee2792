"""Show a template. It escapes every value, where st.markdown would render users' text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from tbp_ui.components import mount, on_event
from tbp_ui.reports.html import render


@dataclass(frozen=True)
class Tile:
    """A tile is a headline figure, with one value or one for each policy."""

    label: str
    values: Sequence[str]
    unit: str
    help: str
    detail: str = ""


def show(template: str, **values: Any) -> None:
    """Put a template of tbp_ui/reports/templates on the page."""
    st.html(render(template, **values))


def show_text(text: str, kind: str = "plain") -> None:
    """Show a paragraph. `kind` is a class in style.css, such as plain, quiet, lead or notice."""
    show("text", text=text, kind=kind)


def literal(text: str) -> str:
    """Return users' text for a widget's label, in which Markdown would otherwise be rendered."""
    # The word joiner, which has no width, keeps an address from becoming a link.
    return re.sub(r"[!-/:-@\[-`{-~]", lambda mark: f"\\{mark[0]}\u2060", " ".join(text.split()))


def on_press(name: str, act: Callable[[str], None]) -> None:
    """Call `act` with VALUE when a `<button data-for="NAME" data-press="VALUE">` is pressed."""
    key = f"presses-{name}"
    mount("presses", key, {"name": name}, on_press_change=on_event(key, "press", act))

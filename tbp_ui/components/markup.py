"""Show a template. It escapes every value, where st.markdown would render users' text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from tbp_ui.reports.html import render


@dataclass(frozen=True)
class Tile:
    """A headline figure: one value, or one for each policy."""

    label: str
    values: Sequence[str]
    unit: str
    help: str
    detail: str = ""


def show(template: str, **values: Any) -> None:
    st.html(render(template, **values))


def show_text(text: str, kind: str = "plain") -> None:
    """`kind` is a class in style.css: plain, quiet, lead or notice."""
    show("text", text=text, kind=kind)

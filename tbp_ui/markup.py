"""HTML from templates. They escape every value, where st.markdown would render users' text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import streamlit as st

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class Tile:
    """A headline figure: one value, or one for each policy."""

    label: str
    values: Sequence[str]
    unit: str
    help: str
    detail: str = ""


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(**values)


def show(template: str, **values: Any) -> None:
    st.html(render(template, **values))


def show_text(text: str, kind: str = "plain") -> None:
    """`kind` is a class in style.css: plain, quiet, lead or notice."""
    show("text", text=text, kind=kind)

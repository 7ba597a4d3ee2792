"""Show Plotly figures that update in place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import streamlit as st

from tbp_ui.charts.figures import Figure
from tbp_ui.components import mount, on_event
from tbp_ui.streamlit_patches import serve_folder


@dataclass(frozen=True)
class Chart:
    """A chart is a figure with the title and the note that stand above it."""

    id: str
    figure: Figure
    title: str = ""
    note: str = ""


def show_charts(
    key: str,
    charts: Sequence[Chart],
    *,
    height: str,
    columns: int = 1,
    zoom_key: str = "",
    on_pick: Callable[[Any], None] | None = None,
) -> None:
    """Show a grid of charts, which zoom together until `zoom_key` changes."""
    data = {
        "library": _plotly_address(),
        "charts": [vars(chart) for chart in charts],
        "height": height,
        "columns": columns,
        "view": zoom_key,
    }
    mount("charts", key, data, on_pick_change=on_event(key, "pick", on_pick))


@st.cache_resource(show_spinner=False)
def _plotly_address() -> str:
    plotly = find_spec("plotly")
    assert plotly and plotly.origin
    name = f"plotly_{version('plotly').replace('.', '_')}"
    return serve_folder(name, Path(plotly.origin).with_name("package_data")) + "/plotly.min.js"

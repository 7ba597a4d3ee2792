"""Build the traces, axes and layout that all Plotly figures share."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from tbp_core.model import Hub
from tbp_ui.palette import GREY, GRID, INK, PAPER

Trace = dict[str, Any]
Figure = dict[str, Any]
"""A figure is plain `data` and `layout`, as Plotly's objects are slower to build than to paint."""


def escaped(text: str) -> str:
    """Escape a label, as Plotly reads tags and entities in it."""
    return html.escape(text, quote=False)


def timestamps(hub: Hub, minutes: Any) -> Any:
    """Return times as text, which Plotly takes as they stand whatever the browser's time zone."""
    seconds = np.rint(np.multiply(minutes, 60)).astype("timedelta64[s]")
    return np.datetime_as_string(np.datetime64(hub.date, "s") + seconds).tolist()


def figure(traces: list[Trace], margins: tuple[int, int, int, int], **layout: Any) -> Figure:
    """Return a figure in the dashboard's look. Margins are left, right, top and bottom pixels."""
    font, clear = {"color": INK, "size": 12}, "rgba(0,0,0,0)"
    look = {
        "paper_bgcolor": clear,
        "plot_bgcolor": clear,
        "showlegend": False,
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": GREY, "font": font, "align": "left"},
        "margin": dict(zip("lrtb", margins, strict=True)),
    }
    return {"data": traces, "layout": look | layout}


def line_trace(x: Any, y: Any, **more: Any) -> Trace:
    """Return a line through some points, or whatever `mode` makes of them."""
    return {"type": "scatter", "mode": "lines", "x": x, "y": y} | more


def bar_trace(x: Any, y: Any, colour: str, **more: Any) -> Trace:
    """Return bars of one colour."""
    return {"type": "bar", "x": x, "y": y, "marker": {"color": colour}} | more


def time_axis(hub: Hub, start: float, end: float, most_ticks: int = 6) -> dict[str, Any]:
    """Return an axis of clock times between two minutes of the day."""
    gaps = 5, 15, 30, 60, 120, 180, 240, 360
    gap = next((gap for gap in gaps if (end - start) / gap <= most_ticks), 720)
    return {
        "type": "date",
        "range": timestamps(hub, [start, end]),
        "tickmode": "linear",
        "dtick": gap * 60_000,
        "tickformat": "%H:%M",
        "hoverformat": "%H:%M",
        "tickangle": 0,
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": GREY,
        "showgrid": False,
        "showline": True,
        "linecolor": GRID,
    }


def now_line(hub: Hub, now: float) -> dict[str, Any]:
    """Return an upright line at a minute of the day."""
    at = timestamps(hub, now)
    line = {"color": INK, "width": 1.5}
    return {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def value_axis(title: str, **more: Any) -> dict[str, Any]:
    """Return an axis of numbers, with a grid."""
    label = {"text": title, "standoff": 4}
    return {"title": label, "gridcolor": GRID, "zerolinecolor": GREY} | more


def lane_axis(labels: Sequence[str], **more: Any) -> dict[str, Any]:
    """Return an axis with a lane for each label, which must be escaped already."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": list(labels)}
    return ticks | {"fixedrange": True, "showgrid": False, "zeroline": False} | more

"""What all figures share."""

import html
from typing import Any

import numpy as np

from tbp_core.model.hub import Hub
from tbp_ui.palette import GREY, GRID, INK, PAPER


def plain(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(text, quote=False)


def stamps(hub: Hub, minutes: Any) -> Any:
    """Times as text, which Plotly takes as they stand whatever the browser's time zone."""
    seconds = np.rint(np.multiply(minutes, 60)).astype("timedelta64[s]")
    return np.datetime_as_string(np.datetime64(hub.date, "s") + seconds).tolist()


def layout(**parts: Any) -> dict[str, Any]:
    return {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "hoverlabel": {
            "bgcolor": PAPER,
            "bordercolor": GREY,
            "font": {"color": INK, "size": 12},
            "align": "left",
        },
    } | parts


def time_axis(hub: Hub, start: float, end: float, most_ticks: int = 6) -> dict[str, Any]:
    gap = next(
        (g for g in (5, 15, 30, 60, 120, 180, 240, 360) if (end - start) / g <= most_ticks), 720
    )
    return {
        "type": "date",
        "range": stamps(hub, [start, end]),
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
    at = stamps(hub, now)
    line = {"color": INK, "width": 1.5}
    return {"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def value_axis(title: str) -> dict[str, Any]:
    return {"title": {"text": title, "standoff": 4}, "gridcolor": GRID, "zerolinecolor": GREY}

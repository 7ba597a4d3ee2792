"""Draw a flight's history on one timeline."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tbp.analysis import STAGES, FlightHistory, journey_times, written
from tbp_core.day import clock
from tbp_core.model import Floats, Hub
from tbp_ui.charts.figures import (
    Figure,
    Trace,
    escaped,
    figure,
    lane_axis,
    line_trace,
    now_line,
    time_axis,
    timestamps,
)
from tbp_ui.palette import CAUSE_COLOURS, GREY, GRID, INK, PAPER, STEEL, faded

_COLOURS = "#A9AEB7", CAUSE_COLOURS["driver"], "#2B7FC4", "#D55E00", "#0F9D77", "#7A62D6"
STAGE_COLOURS = dict(zip(STAGES, _COLOURS, strict=True))
LEAST_BAR_MINUTES = 0.01
PLAN_COLOUR = faded(GREY, 0.22)
OUTLINE = {"color": PAPER, "width": 1}
MINUTES_BEFORE, MOST_AFTER = 60, 75


def stages_of(driver_waits: Floats) -> dict[str, str]:
    """Return the colours of the stages that trips with these waits for a driver go through."""
    waited = (driver_waits > LEAST_BAR_MINUTES).any()
    return {name: colour for name, colour in STAGE_COLOURS.items() if waited or name != STAGES[1]}


def story_figure(story: FlightHistory) -> Figure:
    """Draw a flight's estimates and plans, and the way of its bags to close-out."""
    hub, came = story.outcome.hub, story.on_block
    tightest = story.connections.drop_duplicates("trip").sort_values("trip")
    journeys, trips = journey_times(story.outcome, tightest), tightest["trip"].tolist()
    ends = journeys[np.isfinite(journeys)]
    span = came - MINUTES_BEFORE, ends[ends <= came + MOST_AFTER].max(initial=came + 20) + 4
    plans = [
        (lane, max(plan.start, span[0]), plan.end, escaped(hub.area_names[plan.area]))
        for lane, trip in enumerate(trips)
        for plan in story.plans[trip]
        if plan.end > span[0]
    ]
    planned = _bars(hub, plans, PLAN_COLOUR, "Planned for") | {
        "text": [name for *_, name in plans],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": INK},
    }
    labels = [
        f"{escaped(hub.trip_names[trip])} to {escaped(hub.area_names[story.outcome.plan[trip]])}"
        for trip in trips
    ]
    drawn = journeys_figure(hub, labels, journeys, span)
    times, said = np.array([*story.estimates, (came, came)]).T
    times = np.maximum(times, span[0] - 1)
    told = [f"At {clock(t)}: on-block {clock(s)}" for t, s in zip(times, said, strict=True)]
    minutes_off, style = (said - came).round(1).tolist(), {"shape": "hv", "color": STEEL}
    estimates = line_trace(timestamps(hub, times), minutes_off, mode="lines+markers", line=style)
    drawn["data"] += [planned, estimates | {"yaxis": "y2", "hovertext": told, "hoverinfo": "text"}]
    shown = (said - came)[np.append(times[1:], np.inf) >= span[0]].clip(-25, 25)
    share = 3 / (3 + len(trips))
    drawn["layout"]["yaxis"]["domain"] = [0, 1 - share - 0.04]
    drawn["layout"] |= {
        "yaxis2": {
            "domain": [1 - share, 1], "gridcolor": GRID, "zerolinecolor": GREY, "nticks": 4,
            "range": [min(-3, 1.2 * shown.min()), max(3, 1.2 * shown.max())], "fixedrange": True,
            "tickformat": "+d", "tickprefix": "estimate ", "ticksuffix": " min",
        },
        "shapes": [now_line(hub, came)],
        "annotations": [{
            "text": f" on-block and lock, {clock(came)}", "x": timestamps(hub, came),
            "xanchor": "left", "yref": "paper", "y": 1, "yanchor": "top", "showarrow": False,
        }],
    }  # fmt: skip
    return drawn


def journeys_figure(
    hub: Hub, labels: Sequence[str], times: Floats, span: tuple[float, float]
) -> Figure:
    """Draw a lane for each journey's `journey_times`. The labels must be escaped already."""
    edges = np.where(np.isfinite(times[:, :-1]), times[:, :-1], np.nan)
    stages = [
        _bars(hub, [(lane, *own[at : at + 2], "") for lane, own in enumerate(edges)], colour, name)
        for at, (name, colour) in enumerate(STAGE_COLOURS.items())
    ]
    closing = np.flatnonzero(np.isfinite(times[:, -1]))
    diamond = {"symbol": "diamond", "size": 11, "color": INK, "line": OUTLINE}
    closeouts = line_trace(timestamps(hub, times[closing, -1]), closing.tolist(), mode="markers")
    hover = [f"Close-out at {clock(minute)}" for minute in times[closing, -1]]
    closeouts |= {"marker": diamond, "hovertext": hover, "hoverinfo": "text"}
    x = time_axis(hub, *span, most_ticks=12)
    y = lane_axis(labels, range=[len(labels) - 0.5, -0.5], automargin=True)
    return figure([*stages, closeouts], (110, 8, 4, 22), xaxis=x, yaxis=y, barmode="overlay")


def _bars(hub: Hub, bars: Sequence[tuple[Any, ...]], colour: str, name: str) -> Trace:
    """Draw bars, each given as a lane, a start, an end and some more words."""
    bars = [bar for bar in bars if bar[2] - bar[1] > LEAST_BAR_MINUTES]
    return {
        "type": "bar",
        "orientation": "h",
        "y": [bar[0] for bar in bars],
        "base": [timestamps(hub, bar[1]) for bar in bars],
        "x": [round(60_000 * (end - start)) for _, start, end, _ in bars],
        "width": 0.7,
        "marker": {"color": colour, "line": OUTLINE},
        "hovertext": [
            f"{name} {more} {clock(start)} to {clock(end)}: {written(end - start, 'min')}"
            for _, start, end, more in bars
        ],
        "hoverinfo": "text",
    }

"""One timeline: a flight's estimates and plans, and the way of its bags to close-out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tbp.analysis.story import STAGES, Story, ways_of
from tbp_core.day.clock import clock
from tbp_core.model.arrays import Floats
from tbp_core.model.hub import Hub
from tbp_ui.charts.common import layout, now_line, plain, stamps, time_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import GREY, GRID, INK, PAPER, STEEL, faded

STAGE_COLOURS = dict(
    zip(STAGES, ("#A9AEB7", "#2B7FC4", "#D55E00", "#0F9D77", "#7A62D6"), strict=True)
)
PLAN_COLOUR = faded(GREY, 0.22)
MINUTES_BEFORE, MOST_AFTER = 60, 75


def story_figure(story: Story) -> Figure:
    hub, came = story.outcome.hub, story.on_block
    tightest = story.links.drop_duplicates("trip").sort_values("trip")
    ways, trips = ways_of(story.outcome, tightest), tightest["trip"].tolist()
    ends = ways[np.isfinite(ways)]
    span = came - MINUTES_BEFORE, ends[ends <= came + MOST_AFTER].max(initial=came + 20) + 4
    plans = [
        (lane, max(plan.start, span[0]), plan.end, plain(hub.area_names[plan.area]))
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
        f"{plain(hub.trip_names[trip])} to {plain(hub.area_names[story.outcome.plan[trip]])}"
        for trip in trips
    ]
    figure = ways_figure(hub, labels, ways, span)
    times, said = np.array([*story.estimates, (came, came)]).T
    times = np.maximum(times, span[0] - 1)
    told = [f"At {clock(t)}: on-block {clock(s)}" for t, s in zip(times, said, strict=True)]
    figure["data"] += [
        planned,
        {
            "type": "scatter", "x": stamps(hub, times), "y": (said - came).round(1).tolist(),
            "yaxis": "y2", "mode": "lines+markers", "line": {"shape": "hv", "color": STEEL},
            "hovertext": told,
            "hoverinfo": "text",
        },
    ]  # fmt: skip
    shown = (said - came)[np.append(times[1:], np.inf) >= span[0]].clip(-25, 25)
    share = 3 / (3 + len(trips))
    figure["layout"]["yaxis"]["domain"] = [0, 1 - share - 0.04]
    figure["layout"] |= {
        "yaxis2": {
            "domain": [1 - share, 1], "gridcolor": GRID, "zerolinecolor": GREY, "nticks": 4,
            "range": [min(-3, 1.2 * shown.min()), max(3, 1.2 * shown.max())], "fixedrange": True,
            "tickformat": "+d", "tickprefix": "estimate ", "ticksuffix": " min",
        },
        "shapes": [now_line(hub, came)],
        "annotations": [{
            "text": f" on-block and lock, {clock(came)}", "x": stamps(hub, came), "xanchor": "left",
            "yref": "paper", "y": 1, "yanchor": "top", "showarrow": False,
        }],
    }  # fmt: skip
    return figure


def ways_figure(hub: Hub, labels: Sequence[str], ways: Floats, span: tuple[float, float]) -> Figure:
    """A lane for each row of `ways_of`. The labels must be escaped already."""
    edges = np.where(np.isfinite(ways[:, :6]), ways[:, :6], np.nan)
    stages = [
        _bars(hub, [(lane, *way[at : at + 2], "") for lane, way in enumerate(edges)], colour, name)
        for at, (name, colour) in enumerate(STAGE_COLOURS.items())
    ]
    closing = np.flatnonzero(np.isfinite(ways[:, 6]))
    closeouts = {
        "type": "scatter",
        "mode": "markers",
        "x": stamps(hub, ways[closing, 6]),
        "y": closing.tolist(),
        "marker": {
            "symbol": "diamond",
            "size": 11,
            "color": INK,
            "line": {"color": PAPER, "width": 1},
        },
        "hovertext": [f"Close-out at {clock(minute)}" for minute in ways[closing, 6]],
        "hoverinfo": "text",
    }
    lanes = {
        "tickvals": list(range(len(labels))),
        "ticktext": list(labels),
        "range": [len(labels) - 0.5, -0.5],
        "automargin": True,
    }
    return {
        "data": [*stages, closeouts],
        "layout": layout(
            margin={"l": 110, "r": 8, "t": 4, "b": 22},
            barmode="overlay",
            xaxis=time_axis(hub, *span, most_ticks=12),
            yaxis=lanes | {"fixedrange": True, "showgrid": False, "zeroline": False},
        ),
    }


def _bars(hub: Hub, bars: Sequence[tuple[Any, ...]], colour: str, name: str) -> dict[str, Any]:
    """Each is a lane, a start, an end and some more words."""
    bars = [bar for bar in bars if bar[2] - bar[1] > 0.01]
    return {
        "type": "bar",
        "orientation": "h",
        "y": [bar[0] for bar in bars],
        "base": [stamps(hub, bar[1]) for bar in bars],
        "x": [round(60_000 * (end - start)) for _, start, end, _ in bars],
        "width": 0.7,
        "marker": {"color": colour, "line": {"color": PAPER, "width": 1}},
        "hovertext": [
            f"{name} {more} {clock(start)} to {clock(end)}: {end - start:.1f} min"
            for _, start, end, more in bars
        ],
        "hoverinfo": "text",
    }

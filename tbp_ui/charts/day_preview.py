"""A day at a glance, before it is replayed."""

from typing import Any

import numpy as np

from tbp_core.model.arrays import Floats
from tbp_core.replay.timeline import Timeline
from tbp_ui.charts.common import layout, stamps, time_axis, value_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import GREY, INK, STEEL

MINUTES = 15


def waves_preview(timeline: Timeline) -> Figure:
    edges = _edges(timeline)
    arrivals = np.histogram(timeline.scheduled, edges)[0]
    departures = np.histogram(timeline.off_block.at(-np.inf), edges)[0]
    bars = [
        _bars(timeline, edges, arrivals, "Arrivals", STEEL),
        _bars(timeline, edges, departures, "Departures", GREY) | {"base": (-departures).tolist()},
    ]
    figure = _figure(timeline, edges, bars, "flights")
    most = int(max(arrivals.max(), departures.max()))
    figure["layout"]["yaxis"] |= {"tickvals": [-most, 0, most], "ticktext": [most, 0, most]}
    return figure


def capacity_preview(timeline: Timeline) -> Figure:
    edges, trips, final = _edges(timeline), timeline.hub.trips, timeline.final
    ready = (final.on_block[trips.arrival] + trips.unload_minutes)[timeline.trips]
    bags = np.histogram(ready, edges, weights=trips.bags[timeline.trips])[0]
    capacity = final.staffing.capacity(int(edges[0]) // MINUTES, len(edges), MINUTES).sum(axis=0)
    line = {
        "type": "scatter",
        "mode": "lines",
        "name": "Capacity",
        "x": stamps(timeline.hub, edges),
        "y": capacity.round().tolist(),
        "line": {"shape": "hv", "color": INK, "width": 1.5},
    }
    return _figure(timeline, edges, [_bars(timeline, edges, bags, "Bags", STEEL), line], "bags")


def _edges(timeline: Timeline) -> Floats:
    last = max(timeline.last_arrival, timeline.scheduled.max()) + 120
    return MINUTES * np.arange(timeline.start // MINUTES, last // MINUTES + 1, dtype=float)


def _bars(
    timeline: Timeline, edges: Floats, counts: Floats, name: str, colour: str
) -> dict[str, Any]:
    middles = stamps(timeline.hub, edges[:-1] + MINUTES / 2)
    bars = {
        "type": "bar",
        "name": name,
        "x": middles,
        "y": counts.tolist(),
        "text": counts.tolist(),
    }
    return bars | {"marker": {"color": colour}, "textposition": "none", "hovertemplate": "%{text}"}


def _figure(timeline: Timeline, edges: Floats, traces: list[dict[str, Any]], unit: str) -> Figure:
    return {
        "data": traces,
        "layout": layout(
            margin={"l": 62, "r": 12, "t": 6, "b": 22},
            barmode="overlay",
            hovermode="x unified",
            xaxis=time_axis(timeline.hub, edges[0], edges[-1], most_ticks=12),
            yaxis=value_axis(f"{unit} in {MINUTES} min") | {"fixedrange": True},
        ),
    }

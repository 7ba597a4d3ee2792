"""Draw a day at a glance, before it is replayed."""

import numpy as np

from tbp_core.model import Floats
from tbp_core.replay import Timeline
from tbp_ui.charts.figures import (
    Figure,
    Trace,
    bar_trace,
    figure,
    line_trace,
    time_axis,
    timestamps,
    value_axis,
)
from tbp_ui.palette import GREY, INK, STEEL

MINUTES = 15


def waves_preview(timeline: Timeline) -> Figure:
    """Draw the scheduled arrivals above the axis, and the departures below it."""
    edges = _edges(timeline)
    arrivals = np.histogram(timeline.scheduled, edges)[0]
    departures = np.histogram(timeline.off_block.at(-np.inf), edges)[0]
    bars = [
        _bars(timeline, edges, arrivals, "Arrivals", STEEL),
        _bars(timeline, edges, departures, "Departures", GREY) | {"base": (-departures).tolist()},
    ]
    preview = _figure(timeline, edges, bars, "flights")
    most = int(max(arrivals.max(), departures.max()))
    preview["layout"]["yaxis"] |= {"tickvals": [-most, 0, most], "ticktext": [most, 0, most]}
    return preview


def capacity_preview(timeline: Timeline) -> Figure:
    """Draw the bags that are ready to tow against the capacity of all areas together."""
    edges, trips, final = _edges(timeline), timeline.hub.trips, timeline.final
    ready = (final.on_block[trips.arrival] + trips.unload_minutes)[timeline.trips]
    bags = np.histogram(ready, edges, weights=trips.bags[timeline.trips])[0]
    capacity = final.staffing.capacity(int(edges[0]) // MINUTES, len(edges), MINUTES).sum(axis=0)
    times, style = timestamps(timeline.hub, edges), {"shape": "hv", "color": INK, "width": 1.5}
    line = line_trace(times, capacity.round().tolist(), name="Capacity", line=style)
    return _figure(timeline, edges, [_bars(timeline, edges, bags, "Bags", STEEL), line], "bags")


def _edges(timeline: Timeline) -> Floats:
    last = max(timeline.last_arrival, timeline.scheduled.max()) + 120
    return MINUTES * np.arange(timeline.start // MINUTES, last // MINUTES + 1, dtype=float)


def _bars(timeline: Timeline, edges: Floats, counts: Floats, name: str, colour: str) -> Trace:
    middles = timestamps(timeline.hub, edges[:-1] + MINUTES / 2)
    hover = {"text": counts.tolist(), "textposition": "none", "hovertemplate": "%{text}"}
    return bar_trace(middles, counts.tolist(), colour, name=name) | hover


def _figure(timeline: Timeline, edges: Floats, traces: list[Trace], unit: str) -> Figure:
    x = time_axis(timeline.hub, edges[0], edges[-1], most_ticks=12)
    y = value_axis(f"{unit} in {MINUTES} min", fixedrange=True)
    modes = {"barmode": "overlay", "hovermode": "x unified"}
    return figure(traces, (62, 12, 6, 22), xaxis=x, yaxis=y, **modes)

"""The apron from above: areas coloured by their load, and arriving flights with their trips."""

from typing import Any

import numpy as np

from tbp_core.analysis.snapshot import Snapshot
from tbp_core.day.clock import clock
from tbp_core.model.arrays import Floats
from tbp_ui.charts.common import layout, plain
from tbp_ui.components.charts import Figure
from tbp_ui.palette import BAND_COLOURS, GREY, INK, faded, policy_colour

SOON_MINUTES = 10


def apron_figure(snapshot: Snapshot, areas: Floats, stands: Floats, selected: int | None) -> Figure:
    """`areas` and `stands` hold x and y, NaN for a stand that is not on the map."""
    hub, facts, trips = snapshot.hub, snapshot.facts, snapshot.trips
    colour, arrival = policy_colour(snapshot.record.policy), hub.trips.arrival[trips]
    placed = ~np.isnan(stands[facts.stand[arrival]]).any(axis=1)
    active = (facts.on_block[arrival] <= snapshot.now + SOON_MINUTES) & (
        snapshot.prices.reach > snapshot.now
    )
    chosen = placed & (trips == selected)
    arrived = snapshot.known.arrived[arrival]

    def routes(which: np.ndarray, **line: Any) -> dict[str, Any]:
        ends = stands[facts.stand[arrival[which]]], areas[snapshot.area[trips[which]]]
        x, y = (
            [v for pair in np.stack(ends, 2)[:, k].tolist() for v in (*pair, None)] for k in (0, 1)
        )
        return {
            "type": "scatter",
            "mode": "lines",
            "x": x,
            "y": y,
            "line": line,
            "hoverinfo": "skip",
        }

    flights, first = np.unique(arrival[(active & placed) | chosen], return_index=True)
    came = snapshot.known.arrived[flights]
    aircraft = _points(stands[facts.stand[flights]]) | {
        "marker": {
            "size": 11,
            "color": colour,
            "symbol": np.where(came, "circle", "circle-open").tolist(),
            "line": {"width": 2, "color": colour},
        },
        "hovertext": [
            plain(f"{hub.arrival_names[f]} at {hub.stand_names[facts.stand[f]]}, {clock(time)}")
            for f, time in zip(flights, facts.on_block[flights].tolist(), strict=True)
        ],
        "hoverinfo": "text",
        "customdata": trips[(active & placed) | chosen][first].tolist(),
    }
    label = _points(stands[facts.stand[arrival[chosen]]]) | {
        "mode": "text",
        "text": [f"<b>{plain(name)}</b>" for name in hub.arrival_names[arrival[chosen]]],
        "textposition": "bottom center",
    }
    hidden = {"visible": False}
    return {
        "data": [
            _points(stands[~np.isnan(stands).any(axis=1)])
            | {"marker": {"size": 4, "color": faded(GREY, 0.55)}},
            routes(active & placed & ~arrived, color=faded(colour, 0.5), width=1.2, dash="dot"),
            routes(active & placed & arrived, color=faded(colour, 0.7), width=1.5),
            routes(chosen, color=INK, width=3),
            aircraft,
            _areas(snapshot, areas),
            label,
        ],
        "layout": layout(
            margin={"l": 4, "r": 4, "t": 4, "b": 4},
            hovermode="closest",
            xaxis=hidden,
            yaxis=hidden | {"scaleanchor": "x"},
        ),
    }


def _areas(snapshot: Snapshot, places: Floats) -> dict[str, Any]:
    hub, profile = snapshot.hub, snapshot.profile(range(snapshot.step, snapshot.step + 1))
    percent, is_open = profile.percent(profile.work)[:, 0], profile.capacity[:, 0] > 0
    passed = (percent[:, None] > 100 * hub.levels + 1e-6).sum(axis=1)
    fills = np.where(is_open, np.array(["rgba(0,0,0,0)", *BAND_COLOURS.values()])[passed], GREY)
    return _points(places) | {
        "mode": "markers+text",
        "marker": {
            "symbol": "square",
            "size": 22,
            "color": fills.tolist(),
            "line": {"color": INK, "width": 2},
        },
        "text": [
            f"<b>{plain(name)}</b><br>{f'{load:.0f}%' if staffed else 'closed'}"
            for name, load, staffed in zip(hub.area_names, percent, is_open, strict=True)
        ],
        "textposition": "top center",
        "textfont": {"size": 12},
        "cliponaxis": False,
    }


def _points(places: Floats) -> dict[str, Any]:
    x, y = places.T.tolist()
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "hoverinfo": "skip"}

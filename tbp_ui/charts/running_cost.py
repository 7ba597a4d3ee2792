"""Two policies' cost so far, and the difference between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tbp_core.model.arrays import Floats
from tbp_core.model.hub import Hub
from tbp_core.policies.policy import Policy
from tbp_ui.charts.common import layout, now_line, stamps, time_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import GREY, GRID, INK, faded, policy_colour


def running_cost_figure(
    hub: Hub, policies: Sequence[Policy], minutes: Floats, costs: Floats, end: int
) -> Figure:
    """`costs` is [policy, minute]. The last minute is now."""
    lines = [
        _line(hub, minutes, cost, policy.label)
        | {"line": {"color": policy_colour(policy), "width": 2, "dash": dash}}
        for policy, cost, dash in zip(policies, costs, ("solid", "dash"), strict=True)
    ]
    return _figure(hub, lines, minutes, end)


def difference_figure(
    hub: Hub, policies: Sequence[Policy], minutes: Floats, costs: Floats, end: int
) -> Figure:
    """Above zero the second policy is cheaper, and the area takes the cheaper one's colour."""
    saved = costs[0] - costs[1]
    traces = [
        _line(hub, minutes, part, "")
        | {
            "fill": "tozeroy",
            "fillcolor": faded(policy_colour(policy), 0.45),
            "line": {"width": 0},
            "hovertemplate": None,
            "hoverinfo": "skip",
        }
        for policy, part in zip(policies, (np.minimum(saved, 0), np.maximum(saved, 0)), strict=True)
    ]
    name = f"{policies[1].label} ahead by"
    traces.append(_line(hub, minutes, saved, name) | {"line": {"color": INK, "width": 1}})
    return _figure(hub, traces, minutes, end)


def _line(hub: Hub, minutes: Floats, values: Floats, name: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": stamps(hub, minutes),
        "y": values.round().tolist(),
        "hovertemplate": "%{y:,.0f} points",
    }


def _figure(hub: Hub, traces: list[dict[str, Any]], minutes: Floats, end: int) -> Figure:
    return {
        "data": traces,
        "layout": layout(
            margin={"l": 62, "r": 16, "t": 6, "b": 22},
            hovermode="x unified",
            xaxis=time_axis(hub, minutes[0], max(end, minutes[0] + 5), most_ticks=8),
            yaxis={
                "gridcolor": GRID,
                "zerolinecolor": GREY,
                "tickformat": ",.0f",
                "autorangeoptions": {"include": [0, 5]},
                "fixedrange": True,
            },
            shapes=[now_line(hub, minutes[-1])],
        ),
    }

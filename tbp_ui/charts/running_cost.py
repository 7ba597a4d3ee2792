"""Draw two policies' cost so far, and the difference between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tbp_core.model import Floats, Hub
from tbp_core.policies import Policy
from tbp_ui.charts.figures import Figure, Trace, figure, line_trace, now_line, time_axis, timestamps
from tbp_ui.palette import GREY, GRID, INK, faded, policy_colour


def cost_figures(
    hub: Hub, policies: Sequence[Policy], minutes: Floats, costs: Floats, end: int
) -> tuple[Figure, Figure]:
    """Draw the [policy, minute] costs up to now, and how far the second policy is ahead."""
    lines = []
    for policy, cost, dash in zip(policies, costs, ("solid", "dash"), strict=True):
        style = {"color": policy_colour(policy), "width": 2, "dash": dash}
        lines.append(_line(hub, minutes, cost, name=policy.label, line=style))
    # The difference is filled in the colour of the cheaper policy.
    saved, name = costs[0] - costs[1], f"{policies[1].label} ahead by"
    area = {"fill": "tozeroy", "line": {"width": 0}, "hovertemplate": None, "hoverinfo": "skip"}
    traces = [
        _line(hub, minutes, part, name="", fillcolor=faded(policy_colour(policy), 0.45)) | area
        for policy, part in zip(policies, (np.minimum(saved, 0), np.maximum(saved, 0)), strict=True)
    ]
    traces.append(_line(hub, minutes, saved, name=name, line={"color": INK, "width": 1}))
    return _figure(hub, lines, minutes, end), _figure(hub, traces, minutes, end)


def _line(hub: Hub, minutes: Floats, values: Floats, **more: Any) -> Trace:
    points = values.round().tolist()
    return line_trace(timestamps(hub, minutes), points, hovertemplate="%{y:,.0f} points", **more)


def _figure(hub: Hub, traces: list[Trace], minutes: Floats, end: int) -> Figure:
    x = time_axis(hub, minutes[0], max(end, minutes[0] + 5), most_ticks=8)
    y = {"gridcolor": GRID, "zerolinecolor": GREY, "tickformat": ",.0f", "fixedrange": True}
    y["autorangeoptions"] = {"include": [0, 5]}
    now = [now_line(hub, minutes[-1])]
    return figure(traces, (62, 16, 6, 22), xaxis=x, yaxis=y, hovermode="x unified", shapes=now)

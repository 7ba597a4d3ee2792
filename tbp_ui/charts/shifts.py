"""Today's and the proposed shifts over an area's load, and cost against hours."""

from collections.abc import Sequence

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.experiments.changes.change import Shift
from tbp.experiments.staffing.proposing import Proposal
from tbp.experiments.staffing.shift_rules import PERIOD_MINUTES, Rules, capacity_hours
from tbp_ui.charts.common import layout, stamps, time_axis, value_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import GREY, HIGHLIGHT, INK, STEEL, faded

LOAD_COLOUR, TODAY_COLOUR, PROPOSED_COLOUR = faded(STEEL, 0.5), GREY, HIGHLIGHT
SMOOTHED_MINUTES = 15


def shifts_figure(area: int, outcome: Outcome, rules: Rules, proposed: Sequence[Shift]) -> Figure:
    hub, span = outcome.hub, (rules.start, rules.start + rules.periods * PERIOD_MINUTES)
    minutes = np.array([outcome.minute_of(step) for step in range(len(outcome.steps))])
    length = max(SMOOTHED_MINUTES, outcome.settings.step_minutes)
    edges = np.arange(span[0], span[1] + length, length)
    rates = np.histogram(minutes, edges, weights=outcome.load[area])[0] / length
    traces = [
        {
            "type": "bar", "x": stamps(hub, edges[:-1] + length / 2), "y": rates.round(1).tolist(),
            "width": 60_000 * length, "marker": {"color": LOAD_COLOUR}, "name": "Load",
        }
    ]  # fmt: skip
    for name, shifts, line in (
        ("Today", rules.today, {"color": TODAY_COLOUR, "dash": "dot", "width": 2.5}),
        ("Proposed", proposed, {"color": PROPOSED_COLOUR, "width": 2}),
    ):
        steps = {span[0]: 0.0}
        for _, start, end, rate in (s for s in shifts if s[0] == rules.area_names[area]):
            steps |= {start: rate, end: 0.0}  # type: ignore[dict-item]
        corners = {"x": stamps(hub, list(steps)), "y": list(steps.values())}
        traces += [
            corners | {"name": name, "mode": "lines", "line": line | {"shape": "hv"}}
        ] * bool(shifts)
    return {
        "data": traces,
        "layout": layout(
            margin={"l": 44, "r": 8, "t": 4, "b": 22},
            hovermode="x",
            xaxis=time_axis(hub, *span),
            yaxis=value_axis("bags a minute") | {"rangemode": "tozero", "fixedrange": True},
        ),
    }


def curve_figure(proposals: Sequence[Proposal]) -> Figure:
    usual, added = proposals[0].usual["objective"], [one.added["objective"] for one in proposals]
    curve = {
        "x": [round(one.hours) for one in proposals],
        "y": [round(usual + one.mean) for one in added],
        "error_y": {
            "array": [round(one.high - one.mean) for one in added],
            "color": PROPOSED_COLOUR,
        },
        "mode": "lines+markers",
        "line": {"color": PROPOSED_COLOUR},
        "name": "Proposed",
    }
    today = {
        "x": [round(capacity_hours(proposals[0].rules.today))],
        "y": [round(usual)],
        "mode": "markers+text",
        "text": ["Today's shifts"],
        "textposition": "top right",
        "marker": {"color": INK, "size": 10, "symbol": "diamond"},
        "name": "Today",
    }
    return {
        "data": [curve, today],
        "layout": layout(
            margin={"l": 70, "r": 8, "t": 4, "b": 40},
            xaxis=value_axis("capacity-hours") | {"tickformat": ",d"},
            yaxis=value_axis("points a day") | {"tickformat": ",d"},
        ),
    }

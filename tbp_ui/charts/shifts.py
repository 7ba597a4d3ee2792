"""Draw the charts of a staffing proposal."""

from collections.abc import Sequence

import numpy as np

from tbp.analysis import Outcome
from tbp.experiments import PERIOD_MINUTES, Proposal, Shift, ShiftRules
from tbp_ui.charts.figures import (
    Figure,
    bar_trace,
    figure,
    line_trace,
    time_axis,
    timestamps,
    value_axis,
)
from tbp_ui.palette import GREY, HIGHLIGHT, INK, STEEL, faded

LOAD_COLOUR, TODAY_COLOUR, PROPOSED_COLOUR = faded(STEEL, 0.5), GREY, HIGHLIGHT
SMOOTHED_MINUTES = 15


def shifts_figure(
    area: int, outcome: Outcome, rules: ShiftRules, proposed: Sequence[Shift]
) -> Figure:
    """Draw today's and the proposed shifts over the people that an area's load keeps busy."""
    hub, span = outcome.hub, (rules.start, rules.start + rules.periods * PERIOD_MINUTES)
    minutes = np.array([outcome.minute_of(step) for step in range(len(outcome.steps))])
    length = max(SMOOTHED_MINUTES, outcome.settings.step_minutes)
    edges = np.arange(span[0], span[1] + length, length)
    rates = np.histogram(minutes, edges, weights=outcome.load[area])[0] / length
    needed = (rates / rules.person.value).round(1).tolist()
    middles, width = timestamps(hub, edges[:-1] + length / 2), 60_000 * length
    traces = [bar_trace(middles, needed, LOAD_COLOUR, width=width, name="Load")]
    for name, shifts, line in (
        ("Today", rules.today, {"color": TODAY_COLOUR, "dash": "dot", "width": 2.5}),
        ("Proposed", proposed, {"color": PROPOSED_COLOUR, "width": 2}),
    ):
        steps = {span[0]: 0.0}
        for _, start, end, rate in (s for s in shifts if s[0] == rules.area_names[area]):
            steps |= {start: round(rules.in_people(rate), 2), end: 0.0}  # type: ignore[dict-item]
        if shifts:
            times, style = timestamps(hub, list(steps)), line | {"shape": "hv"}
            traces.append(line_trace(times, list(steps.values()), name=name, line=style))
    y = value_axis("people", rangemode="tozero", fixedrange=True)
    return figure(traces, (44, 8, 4, 22), xaxis=time_axis(hub, *span), yaxis=y, hovermode="x")


def curve_figure(proposals: Sequence[Proposal]) -> Figure:
    """Draw the proposals' cost against their person-hours, beside today's."""
    usual, added = proposals[0].usual["objective"], [one.added["objective"] for one in proposals]
    curve = line_trace(
        [round(one.person_hours) for one in proposals],
        [round(usual + one.mean) for one in added],
        error_y={"array": [round(one.high - one.mean) for one in added], "color": PROPOSED_COLOUR},
        mode="lines+markers",
        line={"color": PROPOSED_COLOUR},
        name="Proposed",
    )
    rules = proposals[0].rules
    hours = round(rules.in_people(rules.todays_hours))
    marker = {"color": INK, "size": 10, "symbol": "diamond"}
    today = line_trace([hours], [round(usual)], mode="markers+text", marker=marker, name="Today")
    today |= {"text": ["Today's shifts"], "textposition": "top right"}
    x, y = (value_axis(unit, tickformat=",d") for unit in ("person-hours", "points a day"))
    return figure([curve, today], (70, 8, 4, 40), xaxis=x, yaxis=y)

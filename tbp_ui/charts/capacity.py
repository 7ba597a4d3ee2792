"""One area's load against its bands, under one policy or, in two rows, under two."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tbp_core.analysis.snapshot import LoadProfile, Snapshot
from tbp_core.analysis.solved_window import solved_window
from tbp_core.day.clock import clock
from tbp_core.model.arrays import Floats
from tbp_core.policies.policy import Policy
from tbp_ui.charts.common import layout, now_line, plain, stamps, time_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import (
    BAND_COLOURS,
    BAND_OPACITY,
    GREY,
    HIGHLIGHT,
    INK,
    PLANNED_OPACITY,
    faded,
    policy_colour,
)

LEVEL_NAMES = ("des", "tech", "queue1", "queue2")
CARRIED_COLOUR = "#75657F"
CLOSED_COLOUR = faded(GREY, 0.35)
MOST_FLIGHTS_NAMED = 8
ROW_GAP = 0.06
LEAST_LABEL_SHARE = 0.115
"""Of the axis: level labels closer than this would overlap."""


@dataclass(frozen=True, eq=False)
class PolicyLoad:
    """What one policy's charts show."""

    policy: Policy
    snapshot: Snapshot
    profile: LoadProfile
    highlight: Floats | None = None
    """[area, step]: a part of the planned load to pick out."""

    @cached_property
    def flights(self) -> dict[tuple[int, int], dict[int, float]]:
        return self.snapshot.flights_by_step(self.profile.steps)

    @cached_property
    def spread(self) -> Floats:
        """[3, area, step]: the last solve's low and high work, and chance of overload; or NaN."""
        spread = np.full((3, *self.profile.capacity.shape), np.nan)
        if self.snapshot.solves and self.policy.hedge:
            found = solved_window(self.snapshot.record, self.snapshot.solves - 1).scenario_range
            _, here, there = np.intersect1d(self.profile.steps, found.steps, return_indices=True)
            spread[..., here] = np.array([found.low, found.high, found.overload_chance])[..., there]
        return spread


def capacity_figure(
    area: int, rows: Sequence[PolicyLoad], *, percent: bool, ceiling: float = np.inf
) -> Figure:
    """Bars above `ceiling` are cut off, so that the bands stay readable."""
    snapshot, edges = rows[0].snapshot, rows[0].profile.edges
    hub, scales = snapshot.hub, {row: _scale(area, row, percent) for row in rows}
    highest = max(levels.max() for _, levels in scales.values())
    tallest = max(
        (np.fmax(row.profile.work[area], row.spread[1, area]) * unit).max()
        for row, (unit, _) in scales.items()
    )
    top = _round_up(max(1.15 * highest, min(1.04 * tallest, ceiling), 1.0))

    traces: list[dict[str, Any]] = []
    shapes = [now_line(hub, snapshot.now)]
    axes, labels = {}, []
    height = (1 - ROW_GAP * (len(rows) - 1)) / len(rows)
    for at, row in enumerate(reversed(rows)):
        axis, bottom = "y" if at == 0 else f"y{at + 1}", at * (height + ROW_GAP)
        unit, levels = scales[row]
        traces += [trace | {"yaxis": axis} for trace in _bars(area, row, unit)]
        shapes += [shape | {"yref": axis} for shape in _bands(row, levels, top)]
        axes[axis.replace("y", "yaxis")] = _load_axis(levels[:, 0], top, percent) | {
            "domain": [bottom, bottom + height]
        }
        if len(rows) > 1:
            labels.append(_policy_label(row.policy, bottom + height / 2))
        for start, end in row.snapshot.facts.staffing.closures(area, edges[0], edges[-1]):
            closure = _closure(stamps(hub, [start, end]), (end - start) / (edges[-1] - edges[0]))
            shapes.append(closure | {"y0": bottom, "y1": bottom + height})
    return {
        "data": traces,
        "layout": layout(
            margin={"l": 74 if percent else 56, "r": 20 if labels else 8, "t": 4, "b": 20},
            barmode="overlay",
            hovermode="x",
            xaxis=time_axis(hub, edges[0], edges[-1]),
            shapes=shapes,
            annotations=labels,
            **axes,
        ),
    }


def _scale(area: int, row: PolicyLoad, percent: bool) -> tuple[Floats, Floats]:
    """[step]: the height of one bag; and [level, step]: that of each level."""
    profile, levels = row.profile, row.snapshot.hub.levels[area][:, None]
    if percent:
        unit = profile.percent(np.ones_like(profile.capacity))[area]
        return unit, levels * np.full(len(unit), 100.0)
    return np.ones(len(profile.steps)), levels * profile.capacity[area]


def _bars(area: int, row: PolicyLoad, unit: Floats) -> list[dict[str, Any]]:
    """Painting time goes by traces, so locked, planned and carried-over load share one."""
    profile, colour = row.profile, policy_colour(row.policy)
    middles = np.array(stamps(row.snapshot.hub, profile.edges[:-1] + profile.step_minutes / 2))
    picked = np.zeros(len(unit)) if row.highlight is None else row.highlight[area]
    parts = profile.locked[area], profile.planned[area] - picked, picked, profile.carried[area]
    heights = np.array(parts) * unit
    colours = np.array([colour, faded(colour, PLANNED_OPACITY), HIGHLIGHT, CARRIED_COLOUR])
    part, step = np.nonzero(heights > 0.05)
    texts = {at: _describe_step(area, at, row) for at in set(step.tolist())}
    bars = {
        "type": "bar",
        "x": middles[step].tolist(),
        "y": heights[part, step].round(1).tolist(),
        "base": (heights.cumsum(axis=0) - heights)[part, step].round(1).tolist(),
        "width": profile.step_minutes * 60_000 * (0.88 if len(unit) < 60 else 1),
        "marker": {"color": colours[part].tolist(), "line": {"width": 0}},
        "hovertext": [texts[at] for at in step.tolist()],
        "hoverinfo": "text",
    }
    low, high, _ = row.spread[:, area] * unit
    varies = np.flatnonzero(high - low > 0.5)
    whiskers = {
        "type": "scatter",
        "mode": "lines",
        "x": np.repeat(middles[varies], 3).tolist(),
        "y": [y for at in varies for y in (round(low[at], 1), round(high[at], 1), None)],
        "line": {"color": INK, "width": 3},
        "opacity": 0.55,
        "hoverinfo": "skip",
    }
    return [bars, whiskers] if len(varies) else [bars]


def _describe_step(area: int, step: int, row: PolicyLoad) -> str:
    profile, names = row.profile, row.snapshot.hub.arrival_names
    capacity, carried = profile.capacity[area, step], profile.carried[area, step]
    work = profile.locked[area, step] + profile.planned[area, step] + carried
    start = (profile.steps.start + step) * profile.step_minutes
    room = f"{work / capacity:.0%} of {capacity:.0f}" if capacity else "closed"
    lines = [
        f"<b>{clock(start)}–{clock(start + profile.step_minutes)}: {work:.0f} bags, {room}</b>"
    ]
    flights = sorted(row.flights.get((area, step), {}).items(), key=lambda item: -item[1])
    for arrival, bags in flights[:MOST_FLIGHTS_NAMED]:
        state = "locked" if row.snapshot.known.arrived[arrival] else "planned"
        lines.append(f"{plain(names[arrival])}: {bags:.0f} {state}")
    if len(flights) > MOST_FLIGHTS_NAMED:
        lines.append(f"and {len(flights) - MOST_FLIGHTS_NAMED} more flights")
    if carried >= 0.5:
        lines.append(f"Carried over: {carried:.0f}")
    low, high, chance = row.spread[:, area, step]
    if not np.isnan(chance):
        lines.append(f"8 in 10 scenarios: {low:.0f} to {high:.0f} bags")
        lines.append(f"Chance of overload: {chance:.0%}")
    return "<br>".join(lines)


def _bands(row: PolicyLoad, levels: Floats, top: float) -> list[dict[str, Any]]:
    """Each band as one stepped outline, as the levels follow the staffing."""
    changes = np.flatnonzero(np.abs(np.diff(levels[1], prepend=np.inf)) > 1e-6)
    corners = np.repeat(row.profile.edges[[*changes, -1]], 2)[1:-1]
    times = [stamp.replace("T", "_") for stamp in stamps(row.snapshot.hub, corners)]
    lines = [
        [f"{time},{bags:.1f}" for time, bags in zip(times, np.repeat(level, 2), strict=True)]
        for level in (*levels[:, changes], np.where(levels[1, changes] > 0, top, 0))
    ]
    shapes: list[dict[str, Any]] = [
        {
            "path": f"M{'L'.join(lower + upper[::-1])}Z",
            "fillcolor": faded(colour, BAND_OPACITY),
            "line": {"width": 0},
        }
        for lower, upper, colour in zip(lines, lines[1:], BAND_COLOURS.values(), strict=False)
    ]
    shapes.append({"path": f"M{'L'.join(lines[1])}", "line": {"color": GREY, "width": 1}})
    return [shape | {"type": "path", "layer": "below"} for shape in shapes]


def _closure(times: list[str], share: float) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": times[0],
        "x1": times[1],
        "yref": "paper",
        "fillcolor": CLOSED_COLOUR,
        "line": {"width": 0},
        "layer": "below",
        "label": {"text": "closed" if share > 0.12 else "", "font": {"color": INK}},
    }


def _load_axis(levels: Floats, top: float, percent: bool) -> dict[str, Any]:
    axis = {"range": [0, top], "fixedrange": True, "showgrid": False, "zeroline": False}
    if not percent:
        return axis | {"nticks": 5, "ticksuffix": " bags", "showticksuffix": "last"}
    ticks: dict[float, str] = {}
    named = [(levels[at], f"{LEVEL_NAMES[at]} {levels[at]:.0f}%") for at in (1, 0, 3, 2)]
    peak = [(top * 0.95, f"{top * 0.95:,.0f}%")] if top > 1.4 * levels[3] else []
    for value, text in named + peak:
        if all(abs(value - other) >= LEAST_LABEL_SHARE * top for other in ticks):
            ticks[float(value)] = text
    return axis | {"tickvals": list(ticks), "ticktext": list(ticks.values())}


def _policy_label(policy: Policy, middle: float) -> dict[str, Any]:
    return {
        "text": f"<b>{policy.label}</b>",
        "font": {"color": policy_colour(policy), "size": 12},
        "textangle": 90,
        "xref": "paper",
        "yref": "paper",
        "x": 1,
        "y": middle,
        "xanchor": "left",
        "yanchor": "middle",
        "showarrow": False,
    }


def _round_up(value: float) -> float:
    """Coarsely, so that the axis holds still while the bars move a little."""
    grain = 10 ** np.floor(np.log10(value)) / 20 * (1 if value < 170 else 8)
    return float(grain * np.ceil(value / grain))

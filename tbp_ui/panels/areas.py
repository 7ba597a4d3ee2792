"""The grid of capacity charts, with its legend."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import streamlit as st

from tbp_core.day.clock import clock
from tbp_core.day.wording import counted
from tbp_core.policies.policy import Policy
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.charts.capacity import CARRIED_COLOUR, CLOSED_COLOUR, PolicyLoad, capacity_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.markup import show
from tbp_ui.palette import BAND_COLOURS, PLANNED_OPACITY, faded, policy_colour
from tbp_ui.view import View

MINUTES_PAST_HORIZON = 30
"""The last flights of the horizon are still being fed in about this long after it."""

LEAST_CHANCE_NAMED = 0.05

BAND_LEGEND = (
    ("Busy", "From the desired level (des) to technical capacity (tech)."),
    ("Short queue", "From technical capacity to queue1. The excess waits for the next step."),
    ("Long queue", "From queue1 to queue2."),
    ("Jam", "Above queue2: the penalty zone."),
)


def show_areas(view: View, replays: Sequence[LiveReplay], now: int, height: str) -> None:
    settings, hub = view.settings, replays[0].record.timeline.hub
    with st.container(horizontal=True, vertical_alignment="center", key="chart-bar"):
        show_legend([replay.policy for replay in replays], settings.step_minutes)
        unit, span = (
            st.segmented_control(
                name, options, default=options[0], required=True, key=name,
                label_visibility="collapsed", persist_state="session",
            )
            for name, options in (("Unit", ("Percent", "Bags")), ("Span", ("Horizon", "Whole day")))
        )  # fmt: skip

    def charts_at(minute: int) -> list[Chart]:
        first = minute - settings.look_back
        last = minute + min(settings.look_ahead, settings.horizon + MINUTES_PAST_HORIZON)
        if span == "Whole day":
            first, last = replays[0].record.timeline.start, max(replay.end for replay in replays)
        steps = range(first // settings.step_minutes, last // settings.step_minutes + 1)
        return _charts(tuple(replays), minute, steps, unit == "Percent")

    can_step = not view.playing and all(now < replay.reached for replay in replays)
    show_charts(
        "areas",
        charts_at(now),
        height=height if len(hub.area_names) > 3 else f"calc(1.5 * {height})",
        columns=grid_columns(len(hub.area_names)),
        zoom_key=f"{view.day_id} {span}",
        stamp=clock(now),
        next_minute=(clock(now + 1), charts_at(now + 1)) if can_step else None,
    )


def grid_columns(areas: int) -> int:
    return areas if areas <= 3 else min(4, math.ceil(areas / 2))


@lru_cache(maxsize=8)
def _charts(replays: Sequence[LiveReplay], minute: int, steps: range, percent: bool) -> list[Chart]:
    rows = [
        PolicyLoad(replay.policy, replay.at(minute), replay.at(minute).profile(steps))
        for replay in replays
    ]
    return [
        Chart(str(area), capacity_figure(area, rows, percent=percent), name, *_state(area, rows))
        for area, name in enumerate(rows[0].snapshot.hub.area_names)
    ]


def band_reached(share: float, levels: np.ndarray) -> str:
    return ["", *BAND_COLOURS][int((share > levels + 1e-9).sum())]


def _state(area: int, rows: Sequence[PolicyLoad]) -> tuple[str, str]:
    """The area's load in the present step, in words, and the worst band that it reaches."""
    snapshot, profile = rows[0].snapshot, rows[0].profile
    at = snapshot.step - profile.steps.start
    capacities = [row.profile.capacity[area, at] for row in rows]
    work = [row.profile.work[area, at] for row in rows]
    if not any(capacities):
        return f"closed, {counted(max(work), 'bag')} waiting" if max(work) >= 0.5 else "closed", ""
    shares = [bags / room if room else None for bags, room in zip(work, capacities, strict=True)]
    tone = band_reached(max(share or 0 for share in shares), snapshot.hub.levels[area])
    note = ", ".join(
        f"{row.policy.label} {'closed' if share is None else format(share, '.0%')}"
        for row, share in zip(rows, shares, strict=True)
    )
    if len(rows) == 1:
        note = f"now {shares[0]:.0%}, {work[0]:.0f} of {capacities[0]:.0f} bags"
    for row in rows:
        chances = np.nan_to_num(row.spread[2, area])
        if chances.max() >= LEAST_CHANCE_NAMED:
            whose = f"{row.policy.label}: " if len(rows) > 1 else ""
            when = clock(profile.edges[chances.argmax()])
            note += f" · {whose}{chances.max():.0%} overload risk at {when}"
    return note, tone


def show_legend(
    policies: Sequence[Policy], step_minutes: int, *extra: tuple[str, str, str]
) -> None:
    def swatch(opacity: float) -> str:
        colours = [faded(policy_colour(policy), opacity) for policy in policies]
        return f"linear-gradient(90deg, {colours[0]} 50%, {colours[-1]} 50%)"

    entries = [
        ("Locked", swatch(1), "Bags of flights that have arrived. Their area cannot change."),
        ("Planned", swatch(PLANNED_OPACITY), "Bags of flights still to come, on their estimates."),
        ("Carried over", CARRIED_COLOUR, "Bags still waiting from the step before."),
        *(
            (name, faded(colour, 0.4), meaning)
            for (name, meaning), colour in zip(BAND_LEGEND, BAND_COLOURS.values(), strict=True)
        ),
        ("Closed", CLOSED_COLOUR, "The area has no staff."),
    ]
    if any(policy.hedge for policy in policies):
        whisker = "linear-gradient(currentColor, currentColor) center / 3px 100% no-repeat"
        about = "Where the load falls in 8 of 10 scenarios of early and late arrivals."
        entries.insert(3, ("Likely range", whisker, about))
    show("legend", title=f"Load in {step_minutes}-minute steps", entries=[*extra, *entries])

"""Chart each area's load against its bands, under one policy or, in two rows, under two."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tbp.analysis import LoadProfile, Snapshot, rebuild_window
from tbp_core.day import clock, counted
from tbp_core.model import Floats, Settings
from tbp_core.policies import Policy
from tbp_ui.palette import (
    BAND_COLOURS,
    BAND_OPACITY,
    GREY,
    HIGHLIGHT,
    PLANNED_OPACITY,
    faded,
    policy_colour,
)

BANDS = [faded(colour, BAND_OPACITY) for colour in BAND_COLOURS.values()]
CARRIED_COLOUR = "#75657F"
MOST_FLIGHTS_NAMED = 8
LEAST_CHANCE_NAMED = 0.05
MINUTES_PAST_HORIZON = 30
"""The last flights of the horizon are still being fed in about this long after it."""
BAND_LEGEND = (
    ("Busy (des)", "Above the desired level (des), which staff can keep up comfortably."),
    (
        "Short queue (tech)",
        "Above technical capacity (tech), the most that the area can take in. The excess waits.",
    ),
    ("Long queue (queue1)", "Above the level queue1, where a short queue becomes a long one."),
    ("Jam (queue2)", "Above the level queue2, where the queue blocks the area."),
)


@dataclass(frozen=True, eq=False)
class PolicyLoad:
    """This is what one policy's charts show."""

    policy: Policy
    snapshot: Snapshot
    profile: LoadProfile
    highlight: Floats | None = None
    """This [area, step] part of the planned load is picked out."""
    detailed: bool = True
    """It adds each step's flights and likely range, which take long to work out."""

    @cached_property
    def flights(self) -> dict[tuple[int, int], dict[int, float]]:
        return self.snapshot.flights_by_step(self.profile.steps)

    @cached_property
    def spread(self) -> Floats:
        """Return [3, area, step]: the last solve's low and high work and overload risk, or NaN."""
        spread = np.full((3, *self.profile.capacity.shape), np.nan)
        if self.detailed and self.snapshot.solves and self.policy.scenario_settings:
            solved = rebuild_window(self.snapshot.record, self.snapshot.solves - 1)
            steps = self.profile.steps, solved.window.steps
            _, here, there = np.intersect1d(*steps, return_indices=True)
            spread[..., here] = solved.scenario_range[..., there]
        return spread


def replay_charts(snapshots: Sequence[Snapshot], steps: range, *, detailed: bool) -> dict[str, Any]:
    """Return the charts of some replays at one minute, with a row for each replay."""
    rows = [PolicyLoad(s.record.policy, s, s.profile(steps), detailed=detailed) for s in snapshots]
    return load_charts(rows)


def load_charts(
    rows: Sequence[PolicyLoad], headings: Sequence[tuple[str, str]] | None = None
) -> dict[str, Any]:
    """Return what drawing/loads.js draws for a minute. A heading is an area's note and its band."""
    hub, profile = rows[0].snapshot.hub, rows[0].profile
    headings = headings or [_state(area, rows) for area in range(len(hub.area_names))]
    charts = [
        {
            "title": hub.area_names[area],
            "note": note,
            "tone": tone,
            "levels": hub.levels[area].tolist(),
            "rows": [_row(area, row) for row in rows],
        }
        for area, (note, tone) in enumerate(headings)
    ]
    now, first = rows[0].snapshot.now, int(profile.edges[0])
    return {"now": now, "first": first, "step": profile.step_minutes, "charts": charts}


def band_reached(share: float, levels: np.ndarray) -> str:
    """Name the highest band that a share of capacity reaches, or none."""
    return ["", *BAND_COLOURS][int((share > levels + 1e-9).sum())]


def grid_columns(areas: int) -> int:
    """Return how many charts stand side by side."""
    return areas if areas <= 3 else min(4, math.ceil(areas / 2))


def steps_around(minute: int, settings: Settings) -> range:
    """Return the steps that a chart shows before and after a minute."""
    last = minute + min(settings.look_ahead, settings.horizon + MINUTES_PAST_HORIZON)
    size = settings.step_minutes
    return range((minute - settings.look_back) // size, last // size + 1)


def legend_entries(policies: Sequence[Policy]) -> list[tuple[str, str, str]]:
    """Return the name, colour and meaning of each entry in the charts' legend."""

    def swatch(opacity: float) -> str:
        colours = [faded(policy_colour(policy), opacity) for policy in policies]
        return f"linear-gradient(90deg, {colours[0]} 50%, {colours[-1]} 50%)"

    entries = [
        ("Arrived", swatch(1), "Bags of flights that have arrived. Their area is locked."),
        ("Planned", swatch(PLANNED_OPACITY), "Bags of flights still to come, on their estimates."),
        ("Carried over", CARRIED_COLOUR, "Bags still waiting from the step before."),
        *(
            (name, faded(colour, 0.4), meaning)
            for (name, meaning), colour in zip(BAND_LEGEND, BAND_COLOURS.values(), strict=True)
        ),
        ("Closed", faded(GREY, 0.35), "The area has no staff."),
    ]
    if any(policy.scenario_settings for policy in policies):
        whisker = "linear-gradient(currentColor, currentColor) center / 3px 100% no-repeat"
        about = "Where the load falls in 8 of 10 scenarios of early and late arrivals."
        entries.insert(3, ("Likely range", whisker, about))
    return entries


def _row(area: int, row: PolicyLoad) -> dict[str, Any]:
    profile, colour = row.profile, policy_colour(row.policy)
    picked = 0 if row.highlight is None else row.highlight[area]
    amounts = {
        "capacity": profile.capacity[area],
        "locked": profile.locked[area],
        "planned": profile.planned[area] - picked,
        "carried": profile.carried[area],
    }
    if row.highlight is not None:
        amounts["picked"] = row.highlight[area]
    if row.detailed and row.policy.scenario_settings:
        amounts["low"], amounts["high"] = np.nan_to_num(row.spread[:2, area])
    steps = range(len(profile.steps) if row.detailed else 0)
    closures = row.snapshot.facts.staffing.closures(area, *profile.edges[[0, -1]].tolist())
    return {name: bags.round(1).tolist() for name, bags in amounts.items()} | {
        "label": row.policy.label,
        "colours": [colour, faded(colour, PLANNED_OPACITY), HIGHLIGHT, CARRIED_COLOUR],
        "closures": closures,
        "notes": [_describe_step(area, step, row) for step in steps],
    }


def _describe_step(area: int, step: int, row: PolicyLoad) -> list[str]:
    names, arrived = row.snapshot.hub.arrival_names, row.snapshot.known.arrived
    flights = sorted(row.flights.get((area, step), {}).items(), key=lambda item: -item[1])
    lines = [
        f"{names[arrival]}: {bags:.0f} {'arrived' if arrived[arrival] else 'planned'}"
        for arrival, bags in flights[:MOST_FLIGHTS_NAMED]
    ]
    if len(flights) > MOST_FLIGHTS_NAMED:
        lines.append(f"and {counted(len(flights) - MOST_FLIGHTS_NAMED, 'more flight')}")
    if (carried := row.profile.carried[area, step]) >= 0.5:
        lines.append(f"Carried over: {carried:.0f}")
    low, high, chance = row.spread[:, area, step].tolist()
    if not math.isnan(chance):
        least = f"{low:,.0f} to " if round(low) < round(high) else ""
        lines.append(f"8 in 10 scenarios: {least}{counted(high, 'bag')}")
        lines.append(f"Chance of overload: {chance:.0%}")
    return lines


def _state(area: int, rows: Sequence[PolicyLoad]) -> tuple[str, str]:
    """Return the area's load in the present step, in words, and the worst band that it reaches."""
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

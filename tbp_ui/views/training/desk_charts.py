"""Chart the areas at the desk: locked flights, decided flights, and the one pointed at."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis import Snapshot
from tbp.training import Desk
from tbp_core.day import clock
from tbp_core.model import Ints, Knowledge, area_load
from tbp_ui.charts.capacity import PolicyLoad, band_reached, load_charts
from tbp_ui.palette import HIGHLIGHT
from tbp_ui.panels.areas import show_legend, show_loads

MINUTES_BACK, MINUTES_AHEAD = 5, 35
CEILING = 200
"""Bars above this percent are cut off, and the chart's heading gives their height."""


@dataclass(frozen=True, eq=False)
class _DeskSnapshot(Snapshot):
    """It keeps the buttons' waits for a driver, which count the undecided flights too."""

    seen: Knowledge

    @cached_property
    def known(self) -> Knowledge:
        return self.seen


def show_desk_charts(desk: Desk, rows: Ints, areas: Ints) -> None:
    """Show each area's chart, with the `rows` that are pointed at drawn at `areas`."""
    load = desk_load(desk, rows, areas)
    areas_shown = len(load.snapshot.hub.area_names)
    pointed = "This flight", HIGHLIGHT, "The flight or trip you point at."
    show_legend([load.policy], load.profile.step_minutes, pointed)
    columns = 1 if areas_shown <= 3 else 2
    # The station measures how much of the window is left for the charts.
    share = f"var(--tbp-chart-room, 100vh - 280px) / {-(-areas_shown // columns)}"
    height = f"max(84px, calc({share} - 32px))"
    charts = load_charts([load], headings(desk, load, rows, areas))
    show_loads([charts], height=height, columns=columns, ceiling=CEILING)


def desk_load(desk: Desk, rows: Ints, areas: Ints) -> PolicyLoad:
    """Return the load that the charts draw, with `rows` at `areas` and highlighted."""
    record, now, plan = desk.attempt.record, desk.attempt.minute, desk.charted()
    plan[rows] = areas
    known, minutes = desk.attempt.priced.situation.known, record.settings.step_minutes
    snapshot = _DeskSnapshot(desk.attempt.snapshot(plan).record, now, known)
    until = now + MINUTES_AHEAD
    if len(rows):  # a flight that is far off must not fall off the chart
        until = max(until, int(desk.own_peaks(rows)[1][areas].max()) + minutes)
    steps = range((now - MINUTES_BACK) // minutes, until // minutes + 1)
    picked = area_load(snapshot.hub, snapshot.facts, desk.trips[rows], areas, steps, minutes)
    return PolicyLoad(record.policy, snapshot, snapshot.profile(steps), picked)


def headings(desk: Desk, load: PolicyLoad, rows: Ints, areas: Ints) -> list[tuple[str, str]]:
    """Return each area's peak in words, and its band. Where `rows` go, it is their own peak."""
    profile, found = load.profile, []
    ahead = profile.percent(profile.work) * (np.array(profile.steps) >= load.snapshot.step)
    for area, bars in enumerate(ahead):
        peak, words = bars.max(), f"peak {bars.max():.0f}% at {clock(profile.edges[bars.argmax()])}"
        if area in areas:
            peak, minute = (values[area] for values in desk.own_peaks(rows[areas == area]))
            words = f"this flight {peak:.0f}% at {clock(minute)}"
        band = band_reached(peak / 100, load.snapshot.hub.levels[area])
        found.append((words if peak else "nothing coming", band))
    return found

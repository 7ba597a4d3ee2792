"""What-ifs: changes to a day that everyone knows of from its start."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Literal, get_args

import numpy as np

from tbp_core.analysis.words import TERM_NAMES
from tbp_core.day.clock import clock
from tbp_core.model.named_settings import with_changes
from tbp_core.model.settings import Settings, SettingsError
from tbp_core.replay.disruptions import Disruption, disrupted, named
from tbp_core.replay.timeline import Timeline

LONG_BEFORE = -10 * 1440
WHOLE_DAY = (LONG_BEFORE, 10 * 1440)
LEVELS = {"desired": 0, "queue1": 2, "queue2": 3}

Kind = Literal["staffing", "extra-staff", "belts", "flights", "bags", "level", "weight"]


@dataclass(frozen=True, kw_only=True)
class Change:
    kind: Kind
    value: float
    """A factor for staffing (0 closes), belts and bags; bags a minute for extra staff; minutes
    late for flights; a percentage for a level; points for a weight."""
    area: str = ""
    """Empty for every area."""
    start: int = WHOLE_DAY[0]
    end: int = WHOLE_DAY[1]
    name: str = ""
    """Which level or weight."""

    def __post_init__(self) -> None:
        for name, kind in (("value", Real), ("start", Real), ("end", Real), ("area", str)):
            if not isinstance(given := getattr(self, name), kind):
                needed = "text" if kind is str else "a number"
                raise SettingsError(f"{name} must be {needed}, not {given!r}")
        names = {"level": list(LEVELS), "weight": list(TERM_NAMES)}.get(self.kind, [""])
        least = {"flights": -600.0, "belts": 1.0, "bags": 0.01}.get(self.kind, 0.0)
        most = {"flights": 600, "belts": 20, "bags": 20, "staffing": 100}.get(self.kind, 1e6)
        if self.kind not in get_args(Kind) or self.name not in names or not self.start < self.end:
            raise SettingsError(
                f"the change {self.kind} {self.name} must be known, and end after it starts"
            )
        if not least <= self.value <= most:
            raise SettingsError(f"{self.kind} must be from {least:g} to {most:g}, not {self.value}")

    def __str__(self) -> str:
        where, value = self.area or "Every area", self.value
        when = (
            "all day"
            if self.start == WHOLE_DAY[0]
            else f"from {clock(self.start)} to {clock(self.end)}"
        )
        return {
            "staffing": f"{where} {f'at {value:.0%} of its staff' if value else 'closed'} {when}",
            "extra-staff": f"{where} takes {value:g} more bags a minute {when}",
            "belts": f"{where}'s belts take {value:g} times as long {when}",
            "flights": (
                f"Flights due {when} come {abs(value):g} minutes "
                f"{'later' if value >= 0 else 'earlier'}"
            ),
            "bags": f"{value:.0%} of the bags",
            "level": f"{where}'s {self.name} level at {value:g}%",
            "weight": f"The weight of {self.name} at {value:g}",
        }[self.kind]


def changed(
    timeline: Timeline, settings: Settings, changes: Iterable[Change]
) -> tuple[Timeline, Settings]:
    """Raises ValueError if a change does not fit the day."""
    changes = list(changes)
    weights = {f"weights.{c.name}": c.value for c in changes if c.kind == "weight"}
    for change in changes:
        timeline = _changed(timeline, change)
    if (np.diff(timeline.hub.levels) < 0).any():
        raise SettingsError("the levels must be in order: desired, 100, queue1, queue2")
    return timeline, with_changes(settings, weights)


def _changed(timeline: Timeline, change: Change) -> Timeline:
    hub, final, value = timeline.hub, timeline.final, change.value
    areas = np.flatnonzero(named(hub.area_names, [change.area] if change.area else [], "areas"))
    known_all_day = partial(Disruption, announced=LONG_BEFORE, start=change.start, end=change.end)
    if change.kind in ("staffing", "extra-staff"):
        factor, extra = (value, 0.0) if change.kind == "staffing" else (1.0, value)
        if (factor, extra) == (1, 0):
            return timeline
        staffing = final.staffing.scaled(areas, change.start, change.end, factor, extra)
        return replace(timeline, final=final._replace(staffing=staffing))
    if change.kind == "belts" and value != 1:
        return disrupted(
            timeline, [known_all_day(kind="belt-slow", area=change.area, factor=value)]
        )
    if change.kind == "flights" and value != 0:
        return disrupted(timeline, [known_all_day(kind="flights-shifted", minutes=value)])
    if change.kind == "bags":
        trips = hub.trips._replace(bags=hub.trips.bags * value)
        links = hub.connections._replace(bags=hub.connections.bags * value)
        return replace(timeline, hub=replace(hub, trips=trips, connections=links))
    if change.kind == "level":
        levels = hub.levels.copy()
        levels[areas, LEVELS[change.name]] = value / 100
        return replace(timeline, hub=replace(hub, levels=levels))
    return timeline

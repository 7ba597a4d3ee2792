"""Apply changes to a day's timeline and settings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tbp.experiments.changes import flight_changes, layout_changes
from tbp.experiments.changes.change import LEVELS, Change
from tbp.experiments.changes.flight_changes import disrupt
from tbp.experiments.changes.unsold import without_short_connections
from tbp_core.day import Day
from tbp_core.model import Settings, SettingsError, Staffing, with_changes
from tbp_core.replay import DriverChange, Timeline, flag_names

SETTING_KINDS = ("weight", "at-on-block")
_FIRST, _LAST = ("new-area", "move-area", "shifts"), {"mct": 1, "drives": 2, "estimates": 2}


def apply_changes(
    timeline: Timeline, settings: Settings, changes: Iterable[Change], day: Day | None = None
) -> tuple[Timeline, Settings]:
    """Return both with the changes made, or raise ValueError if one does not fit the day.

    A change that names an airline or terminals needs the `day`, as a timeline knows neither.
    """
    changes = sorted(
        changes, key=lambda c: (_LAST.get(c.kind, 0), c.announced, c.kind not in _FIRST)
    )
    for change in changes:
        if change.kind == "mct":
            timeline = without_short_connections(timeline, change, day)
        elif change.kind not in SETTING_KINDS:
            timeline = _APPLY[change.kind](timeline, change)
    if (np.diff(timeline.hub.levels) < 0).any():
        raise SettingsError("the levels must be in order: desired, 100, queue1, queue2")
    return timeline, changed_settings(settings, changes)


def changed_settings(settings: Settings, changes: Sequence[Change]) -> Settings:
    """Return the settings with those changes made that are changes of settings."""
    weights = {f"weights.{c.name}": c.value for c in changes if c.kind == "weight"}
    if any(change.kind == "at-on-block" for change in changes):
        settings = replace(settings, lock="on-block")
    return with_changes(settings, weights)


def _staffing(timeline: Timeline, change: Change) -> Timeline:
    final, areas = timeline.final, layout_changes.areas_of(timeline, change)
    factor, extra = (change.value, 0.0) if change.kind == "staffing" else (1.0, change.value)
    if (factor, extra) == (1, 0):
        return timeline
    start = max(change.start, change.announced)
    staffing = final.staffing.scaled(areas, start, change.end, factor, extra)
    expected = timeline.until_announced
    if change.is_surprise:
        expected += ((change.announced, final.staffing, final.slow_belts),)
    return replace(timeline, final=final._replace(staffing=staffing), until_announced=expected)


def _shifts(timeline: Timeline, change: Change) -> Timeline:
    names = timeline.hub.area_names
    flag_names(names, [area for area, *_ in change.shifts], "areas")
    by_area = [sorted(shift[1:] for shift in change.shifts if shift[0] == name) for name in names]
    if any(a[1] > b[0] for own in by_area for a, b in pairwise(own)):
        raise SettingsError("the shifts of one area may not overlap")
    return replace(timeline, final=timeline.final._replace(staffing=Staffing.of(by_area)))


def _belts(timeline: Timeline, change: Change) -> Timeline:
    if change.value == 1:
        return timeline
    return disrupt(timeline, change, kind="belt-slow", area=change.area, factor=change.value)


def _drivers(timeline: Timeline, change: Change) -> Timeline:
    start = max(change.start, change.announced)
    on_duty = DriverChange(change.announced, start, change.end, int(change.value))
    return replace(timeline, driver_changes=(*timeline.driver_changes, on_duty))


def _bags(timeline: Timeline, change: Change) -> Timeline:
    hub = timeline.hub
    trips = hub.trips._replace(bags=hub.trips.bags * change.value)
    links = hub.connections._replace(bags=hub.connections.bags * change.value)
    return replace(timeline, hub=replace(hub, trips=trips, connections=links))


def _unloading(timeline: Timeline, change: Change) -> Timeline:
    trips = timeline.hub.trips
    trips = trips._replace(unload_minutes=trips.unload_minutes * change.value)
    unload = timeline.hub.connection_unload * change.value
    return replace(timeline, hub=replace(timeline.hub, trips=trips, connection_unload=unload))


def _closeout(timeline: Timeline, change: Change) -> Timeline:
    hub = timeline.hub
    chosen = flag_names(hub.departure_names, change.flights, "departures")
    minutes = np.where(chosen, float(change.value), hub.closeout_minutes)
    return replace(timeline, hub=replace(hub, closeout_minutes=minutes))


def _level(timeline: Timeline, change: Change) -> Timeline:
    levels = timeline.hub.levels.copy()
    levels[layout_changes.areas_of(timeline, change), LEVELS[change.name]] = change.value / 100
    return replace(timeline, hub=replace(timeline.hub, levels=levels))


_APPLY: dict[str, Callable[[Timeline, Change], Timeline]] = {
    "staffing": _staffing,
    "extra-staff": _staffing,
    "shifts": _shifts,
    "belts": _belts,
    "drives": layout_changes.with_longer_drives,
    "new-area": layout_changes.with_new_area,
    "move-area": layout_changes.with_moved_area,
    "flights": flight_changes.shift_arrivals,
    "stands": flight_changes.change_stands,
    "retime": flight_changes.retime_flights,
    "cancel": flight_changes.cancel_flights,
    "unloading": _unloading,
    "closeout": _closeout,
    "bags": _bags,
    "estimates": flight_changes.with_scaled_errors,
    "level": _level,
    "drivers": _drivers,
}

"""Apply changes to the apron: an area that is new or moved, and longer drives."""

from dataclasses import replace

import numpy as np

from tbp.experiments.changes.change import Change
from tbp_core.model import Floats, Hub, Ints, SettingsError, Staffing
from tbp_core.replay import Timeline, flag_names

LEAST_DRIVE_SECONDS = 10.0
MOST_STANDS = 200_000
"""Each change of drives doubles the stands, so a long list of them would fill the memory."""


def areas_of(timeline: Timeline, change: Change) -> Ints:
    """Return the number of the change's area, or of all areas if it names none."""
    wanted = [change.area] if change.area else []
    return np.flatnonzero(flag_names(timeline.hub.area_names, wanted, "areas"))


def with_new_area(timeline: Timeline, change: Change) -> Timeline:
    """Add an area with the belts and hours of another, beside that one or beside a stand."""
    hub, like, staffing = timeline.hub, int(areas_of(timeline, change)[0]), timeline.final.staffing
    if change.name in hub.area_names.tolist():
        raise SettingsError(f"there is an area {change.name!r} already")
    drives, place = hub.drive_seconds[:, like], hub.area_places[like]
    if change.stand:
        drives, place = _estimate_drives(hub, change.stand)
    hours = [(start, end, float(change.value)) for start, end, _ in staffing.shifts(like)]
    shifts = [*map(staffing.shifts, range(len(hub.area_names))), hours]
    grown = replace(
        hub,
        area_names=np.append(hub.area_names, change.name),
        area_places=np.vstack([hub.area_places, place]),
        levels=np.vstack([hub.levels, hub.levels[like]]),
        drive_seconds=np.ascontiguousarray(np.column_stack([hub.drive_seconds, drives])),
        belt_seconds=np.vstack([hub.belt_seconds, hub.belt_seconds[like]]),
    )
    return replace(timeline, hub=grown, final=timeline.final._replace(staffing=Staffing.of(shifts)))


def with_moved_area(timeline: Timeline, change: Change) -> Timeline:
    """Move an area to beside a stand, and estimate the drives to it."""
    hub, area = timeline.hub, int(areas_of(timeline, change)[0])
    drives, places = hub.drive_seconds.copy(), hub.area_places.copy()
    drives[:, area], places[area] = _estimate_drives(hub, change.stand)
    return replace(timeline, hub=replace(hub, drive_seconds=drives, area_places=places))


def with_longer_drives(timeline: Timeline, change: Change) -> Timeline:
    """Lengthen the drives of the flights due in some hours, by parking them at copies of stands."""
    hub, final, count = timeline.hub, timeline.final, len(timeline.hub.stand_names)
    if 2 * count > MOST_STANDS:
        raise SettingsError("there are too many changes of drives for one what-if")
    longer, areas = hub.drive_seconds.copy(), areas_of(timeline, change)
    least = np.minimum(longer[:, areas], LEAST_DRIVE_SECONDS)
    longer[:, areas] = np.maximum(least, longer[:, areas] + 60 * change.value)
    known = timeline.known_at(change.announced)
    due = (known.facts.on_block >= change.start) & (known.facts.on_block < change.end)
    flights = due & ~known.arrived

    def copy_of(stands: Ints) -> Ints:
        return np.where(stands >= 0, stands + count, stands)

    stands = np.where(flights, copy_of(final.stand), final.stand)
    came = np.nan_to_num(final.on_block, nan=np.inf)
    doubled = replace(
        hub,
        stand_names=np.tile(hub.stand_names, 2),
        stand_places=np.tile(hub.stand_places, (2, 1)),
        drive_seconds=np.vstack([hub.drive_seconds, longer]),
    )
    history = timeline.stand.rewritten(flights, change.announced, copy_of, stands, came)
    return replace(timeline, hub=doubled, final=final._replace(stand=stands), stand=history)


def _estimate_drives(hub: Hub, name: str) -> tuple[Floats, Floats]:
    """Estimate each stand's drive to an area beside the named stand, and return its place too."""
    stand, drives = int(flag_names(hub.stand_names, [name], "stands").argmax()), hub.drive_seconds
    metres = np.linalg.norm(hub.stand_places[:, None] - hub.area_places, axis=2)
    known, place = np.isfinite(metres) & np.isfinite(drives), hub.stand_places[stand]
    # Without a map: two stands are at least as far apart as their drives to one area differ.
    with np.errstate(invalid="ignore"):
        apart = np.nan_to_num(np.abs(drives - drives[stand]), posinf=0.0).max(axis=1)
    seconds = drives.min() + apart
    if known.sum() >= 4 and np.ptp(metres[known]) > 0:
        pace, fixed = np.polyfit(metres[known], drives[known], 1)
        by_map = fixed + pace * np.linalg.norm(hub.stand_places - place, axis=1)
        seconds = np.where(np.isfinite(by_map) & (pace > 0), by_map, seconds)
    return np.maximum(seconds, LEAST_DRIVE_SECONDS), place

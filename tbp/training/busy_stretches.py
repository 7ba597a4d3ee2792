"""Find a day's busiest stretches, and the mishaps that could raise their stakes."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis import most_busy
from tbp.training.stretch import Disruptions
from tbp_core.replay import Disruption, Timeline

FLIGHTS_WANTED, LEAST_FLIGHTS = 25, 10
SHORTEST, LONGEST, STEP = 25, 45, 5
"""A stretch lasts so many minutes, and begins at a multiple of the step."""
TO_THE_AREA_MINUTES = 10
"""Bags reach an area about this long after on-block."""
LASTS_AFTER_MINUTES = 60
"""A mishap outlasts the stretch by this much, so that it reaches the last flight's bags too."""


@dataclass(frozen=True)
class BusyStretch:
    """A busy stretch is some minutes of on-block times, with what makes it hard."""

    start: int
    end: int
    strain: float
    """It is the stretch's bags over what all the areas can feed in meanwhile."""
    nearest_area: str
    """This area is the nearest for the most bags."""
    drivers: int
    """So many drivers are busy at once, if there are enough."""

    def mishaps(self) -> dict[str, Disruptions]:
        """Return what might go wrong in it, by name. None of it is more than a bad shift brings."""
        start, until, area = self.start, self.end + LASTS_AFTER_MINUTES, self.nearest_area
        before, midway = start - 20, start + (self.end - start) // 3

        def slow(announced: int, begins: int, factor: float, area: str = "") -> Disruptions:
            event = Disruption(
                kind="area-slow", announced=announced, start=begins, end=until, area=area,
                factor=factor,
            )  # fmt: skip
            return (event,)

        belts = Disruption(
            kind="belt-slow", announced=midway, start=midway + 4, end=until, area=area, factor=3.0
        )
        few = Disruption(
            kind="drivers-short", announced=before, start=start, end=until,
            drivers=max(1, round(0.7 * self.drivers)),
        )  # fmt: skip
        return {
            "none": (),
            "half a crew": slow(before, start, 0.5, area),
            "a thin shift": slow(before, start, 0.7),
            "a breakdown": slow(midway, midway + 8, 0.5, area),
            "slow belts": (belts,),
            "few drivers": (few,),
        }


def busy_stretches(timeline: Timeline, most: int) -> list[BusyStretch]:
    """Return up to so many stretches that do not overlap, the most strained first."""
    hub, trips = timeline.hub, timeline.trips
    arrival, bags = hub.trips.arrival[trips], hub.trips.bags[trips]
    comes = timeline.final.on_block[arrival]
    flights = np.sort(timeline.final.on_block[np.unique(arrival)])
    spans = []
    for start in np.unique((flights - 1) // STEP * STEP).astype(int).tolist():
        later = flights[flights > start][:FLIGHTS_WANTED]
        enough = later[-1] - start if len(later) == FLIGHTS_WANTED else LONGEST
        minutes = int(np.clip(np.ceil(enough / STEP) * STEP, SHORTEST, LONGEST))
        first = (start + TO_THE_AREA_MINUTES) // STEP
        capacity = timeline.final.staffing.capacity(first, minutes // STEP, STEP).sum()
        inside = (comes > start) & (comes <= start + minutes)
        if capacity > 0 and len(np.unique(arrival[inside])) >= LEAST_FLIGHTS:
            spans.append((float(bags[inside].sum() / capacity), start, start + minutes, inside))
    found: list[BusyStretch] = []
    for strain, start, end, inside in sorted(spans, key=lambda span: -span[0]):
        if len(found) < most and all(end <= one.start or start >= one.end for one in found):
            nearest = hub.drive_seconds[timeline.final.stand[arrival[inside]]].argmin(axis=1)
            area = str(hub.area_names[np.bincount(nearest, bags[inside]).argmax()])
            found.append(BusyStretch(start, end, strain, area, most_busy(timeline, start, end)))
    return found

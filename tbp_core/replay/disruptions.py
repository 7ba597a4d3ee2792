"""Make things go wrong on a day. Nobody knows of a disruption before it is announced."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from tbp_core.day.names import NameLookup
from tbp_core.model.arrays import Flags, Floats, Texts
from tbp_core.model.driver_shifts import MOST_DRIVERS
from tbp_core.model.settings import Settings
from tbp_core.model.window import price_every_area
from tbp_core.replay.drivers import DriverChange
from tbp_core.replay.timeline import Timeline

Kind = Literal[
    "area-closed", "area-slow", "belt-slow", "flights-shifted", "stand-changed", "drivers-short"
]
KINDS: tuple[Kind, ...] = get_args(Kind)

SOONEST_ARRIVAL_MINUTES = 1.0
"""A flight that is announced as early still comes this long after the announcement."""


class DisruptionError(ValueError):
    """A disruption makes no sense, or does not fit the day."""


@dataclass(frozen=True, kw_only=True)
class Disruption:
    """A disruption is one thing that goes wrong. Its times are minutes from the day's midnight.

    Those about flights reach the flights still to come that are expected between `start` and
    `end` when it is announced: all of them, or only those named.
    """

    kind: Kind
    announced: int
    start: int
    end: int
    area: str = ""
    """It is empty for every area."""
    factor: float = 1.0
    """It multiplies an area's rate, or the belt time of trips whose last bag goes in meanwhile."""
    flights: tuple[str, ...] = ()
    minutes: float = 0.0
    """The flights come so much later or, if it is negative, earlier."""
    stand: str = ""
    drivers: int = 0
    """At most so many are on duty meanwhile."""

    def __post_init__(self) -> None:
        rules = {
            f"kind must be one of {', '.join(KINDS)}": self.kind in KINDS,
            "it cannot start before it is announced": self.announced <= self.start,
            "it must end after it starts": self.start < self.end,
            "factor must be above 0 and below 1": self.kind != "area-slow" or 0 < self.factor < 1,
            "factor must be above 1 and at most 20": self.kind != "belt-slow"
            or 1 < self.factor <= 20,
            "minutes must be from -600 to 600, and not 0": self.kind != "flights-shifted"
            or 0 < abs(self.minutes) <= 600,
            "it needs flights and a stand": self.kind != "stand-changed"
            or bool(self.flights and self.stand),
            f"drivers must be a whole number from 0 to {MOST_DRIVERS:,}": self.drivers
            in range(MOST_DRIVERS + 1),
        }
        if broken := [rule for rule, holds in rules.items() if not holds]:
            raise DisruptionError("; ".join(broken))


def apply_disruptions(timeline: Timeline, disruptions: Iterable[Disruption]) -> Timeline:
    """Return the timeline with these disruptions in it."""
    for disruption in sorted(disruptions, key=lambda one: one.announced):
        if disruption.kind == "drivers-short":
            timeline = _with_fewer_drivers(timeline, disruption)
        elif disruption.kind in ("flights-shifted", "stand-changed"):
            timeline = _with_flights(timeline, disruption)
        else:
            timeline = _with_areas(timeline, disruption)
    return timeline


def _with_fewer_drivers(timeline: Timeline, event: Disruption) -> Timeline:
    fewer = DriverChange(event.announced, event.start, event.end, int(event.drivers), True)
    return replace(timeline, driver_changes=(*timeline.driver_changes, fewer))


def _with_areas(timeline: Timeline, event: Disruption) -> Timeline:
    names, final = timeline.hub.area_names, timeline.final
    areas = np.flatnonzero(flag_names(names, [event.area] if event.area else [], "areas"))
    if event.kind == "belt-slow":
        rows = np.array([(area, event.start, event.end, event.factor) for area in areas], float)
        changed = final._replace(slow_belts=np.vstack([final.slow_belts, rows]))
    else:
        factor = event.factor if event.kind == "area-slow" else 0.0
        changed = final._replace(
            staffing=final.staffing.scaled(areas, event.start, event.end, factor)
        )
    before = event.announced, final.staffing, final.slow_belts
    return replace(timeline, final=changed, until_announced=(*timeline.until_announced, before))


def _with_flights(timeline: Timeline, event: Disruption) -> Timeline:
    hub, final, now = timeline.hub, timeline.final, event.announced
    known = timeline.known_at(now)
    due = (known.facts.on_block >= event.start) & (known.facts.on_block < event.end)
    flights = flag_names(hub.arrival_names, event.flights, "arrivals") & due & ~known.arrived
    if event.kind == "stand-changed":
        return _with_stand(timeline, event, flights)

    def shift(times: Floats) -> Floats:
        moved = times + event.minutes
        return np.maximum(moved, np.minimum(times, now + SOONEST_ARRIVAL_MINUTES))

    on_block = np.where(flights, shift(final.on_block), final.on_block)
    came, nobody = np.nan_to_num(on_block, nan=np.inf), np.zeros_like(flights)
    return replace(
        timeline,
        final=final._replace(on_block=on_block),
        on_block=timeline.on_block.rewritten(flights, now, shift, on_block, came),
        stand=timeline.stand.rewritten(nobody, now, np.copy, final.stand, came),
        arrival_cancelled=timeline.arrival_cancelled.rewritten(nobody, now, np.copy, nobody, came),
    )


def _with_stand(timeline: Timeline, event: Disruption, flights: Flags) -> Timeline:
    hub, final = timeline.hub, timeline.final
    stand = int(flag_names(hub.stand_names, [event.stand], "stands").argmax())
    final = final._replace(stand=np.where(flights, stand, final.stand))
    trips = timeline.trips[flights[hub.trips.arrival[timeline.trips]]]
    prices = price_every_area(hub, final, Settings(), trips)
    if not (prices.routed & np.isfinite(prices.drive_seconds)).any(axis=1).all():
        raise DisruptionError(f"from stand {event.stand!r}, some bags can reach no area")
    came = np.nan_to_num(final.on_block, nan=np.inf)
    history = timeline.stand.rewritten(
        flights, event.announced, lambda old: np.full_like(old, stand), final.stand, came
    )
    return replace(timeline, final=final, stand=history)


def flag_names(names: Texts, wanted: Iterable[str], what: str) -> Flags:
    """Flag the wanted names, or all of them if none is wanted."""
    known = NameLookup(names, f"the day's {what}", flights=what in ("arrivals", "departures"))
    try:
        found = {known.resolve(name) for name in wanted}
    except ValueError as error:
        raise DisruptionError(str(error)) from None
    return np.array([not found or name in found for name in names], bool)

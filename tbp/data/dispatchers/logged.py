"""Say where a day's bag log sent each trip, and whether that still holds on a changed day."""

from dataclasses import dataclass

import numpy as np

from tbp_core.day import Day
from tbp_core.model import (
    NONE,
    Facts,
    Flags,
    Floats,
    Hub,
    Ints,
    Prices,
    Settings,
    Texts,
    index_of,
    price_every_area,
    reachable_areas,
)
from tbp_core.replay import Timeline

_ROUNDING_MINUTES = 1e-3


@dataclass(frozen=True, eq=False)
class LoggedChoices:
    """These are the dispatchers' real choices with what they faced, for every trip of the day."""

    area: Ints
    """It is NONE if the log lacks the trip, or names an area that the layout cannot take it to."""
    stand: Texts
    was_open: Flags
    """It is [trip, area]."""
    shut_minutes: Floats
    """By the roster, the chosen area was closed for so long while the trip was there."""
    unanswered: int
    """So many trips came and have no area."""

    @classmethod
    def of(cls, day: Day, timeline: Timeline) -> "LoggedChoices":
        hub, final, came = timeline.hub, timeline.final, timeline.trips
        count, rows = len(hub.trip_names), day.tables["logged_areas"]
        named = rows["area"].set_axis(rows["trip"]).groupby(level=0).last()
        areas = index_of(named.reindex(hub.trip_names[came]), hub.area_names)
        prices = price_every_area(hub, final, Settings(), came)
        areas[~reachable_areas(prices)[np.arange(len(came)), areas]] = NONE

        area, stand = np.full(count, NONE), np.full(count, "", object)
        was_open, shut = np.ones((count, len(hub.area_names)), bool), np.zeros(count)
        area[came], stand[came] = areas, hub.stand_names[final.stand[hub.trips.arrival[came]]]
        was_open[came], shut[came] = prices.open_throughout, _shut_minutes(final, prices, areas)
        return cls(area, stand, was_open, shut, int((areas == NONE).sum()))

    def still_valid(self, hub: Hub, facts: Facts, trips: Ints, prices: Prices) -> Ints:
        """Return the trips' logged areas, but NONE for a flight at another stand or shut out."""
        areas, arrival = self.area[trips], hub.trips.arrival[trips]
        moved = hub.stand_names[facts.stand[arrival]] != self.stand[trips]
        shut = _shut_minutes(facts, prices, areas) > self.shut_minutes[trips] + _ROUNDING_MINUTES
        # The whole flight is placed anew, or pairing might tie a trip to the closed area.
        return np.where(moved | (np.bincount(arrival, shut)[arrival] > 0), NONE, areas)

    def never_offered(self, trips: Ints, areas: int) -> Flags:
        """Flag as [trip, area] what they could not choose: a closed area, or one added since."""
        unseen = np.ones((len(trips), areas), bool)
        unseen[:, : self.was_open.shape[1]] = ~self.was_open[trips]
        return unseen


def _shut_minutes(facts: Facts, prices: Prices, areas: Ints) -> Floats:
    """Return for how long each trip's area is closed between its getting there and its last bag."""
    minutes = np.zeros(len(areas))
    closed = ~prices.open_throughout[np.arange(len(areas)), areas] & (areas != NONE)
    for row in np.flatnonzero(closed):
        at = row, areas[row]
        closures = facts.staffing.closures(areas[row], prices.reach[at], prices.finish[at])
        minutes[row] = sum(end - start for start, end in closures)
    return minutes

"""Hold the dispatchers' habit, and say how much each area appeals to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log

import numpy as np

from tbp.data.setups.places import pier_called
from tbp.data.setups.setup import USUAL
from tbp_core.day import as_given, listed
from tbp_core.model import NONE, Facts, Floats, Hub, Ints, finish_with_queueing

LONGEST_WAIT_MINUTES = 60.0
"""Any longer wait puts a dispatcher off no more than this one."""
_QUEUE_LASTS_MINUTES = 240
_LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Habit:
    """A habit says where dispatchers send a flight: by its pier, and away from queues.

    Among the areas that are open and can be reached, the chance of each is in proportion to its
    share times exp(-queue_aversion * the minutes that the flight would wait there).
    """

    shares: Mapping[tuple[str, str], float]
    """They are by place and area. A place is a pier, or USUAL for the stands of any other."""
    queue_aversion: float = 0.0

    def shares_at(self, place: str) -> dict[str, float]:
        """Return a place's shares by area, or the usual ones if it has none."""
        own = {area: share for (at, area), share in self.shares.items() if at == place}
        return own if own or place == USUAL else self.shares_at(USUAL)

    def log_shares(self, hub: Hub) -> Floats:
        """Return the shares' logarithms as [stand, area].

        An area that has no share takes that of the area whose drive from the stand is most alike.
        """
        piers = [pier_called(stand) for stand in hub.stand_names]
        by_pier = {pier: self.shares_at(pier) for pier in set(piers)}
        shares = np.array([[by_pier[p].get(a, np.nan) for a in hub.area_names] for p in piers])
        drives = np.minimum(hub.drive_seconds, 1e9)
        apart = np.abs(drives[:, :, None] - drives[:, None, :])
        alike = np.where(np.isnan(shares)[:, None, :], np.inf, apart).argmin(axis=2)
        borrowed = np.nan_to_num(np.take_along_axis(shares, alike, axis=1), nan=1.0)
        return np.log(np.maximum(np.where(np.isnan(shares), borrowed, shares), _LEAST_SHARE))


def waits_behind(hub: Hub, facts: Facts, locked: Ints, now: float, reach: Floats) -> Floats:
    """Return the minutes that trips would wait behind the locked ones. `reach` is [trip, area].

    The locked trips' unloading, waits for a driver and drives are as far as `facts` know them.
    """
    arrival = hub.trips.arrival
    on_block = facts.on_block[arrival]
    trips = np.flatnonzero((locked != NONE) & (on_block > now - _QUEUE_LASTS_MINUTES))
    areas = locked[trips]
    drives = hub.drive_seconds[facts.stand[arrival[trips]], areas] / 60
    there = facts.leaves(hub)[trips] + drives * facts.drive_factor[trips]
    busy_until = np.full(len(hub.area_names), -np.inf)
    finish = finish_with_queueing(hub, facts, trips, areas, there)
    np.maximum.at(busy_until, areas, np.minimum(finish, 1e9))
    return np.clip(busy_until - reach, 0.0, LONGEST_WAIT_MINUTES)


def habit_in_words(habit: Habit) -> list[str]:
    """Describe a habit, in a sentence for each place and one on queues."""
    places = sorted({place for place, _ in habit.shares}, key=lambda place: (place == USUAL, place))
    lines = []
    for place in places:
        shares = sorted(habit.shares_at(place).items(), key=lambda pair: -pair[1])
        parts = [f"{share:.0%} to {area}" for area, share in shares if share >= 0.005]
        where = place if place != USUAL else "any other stand" if places[1:] else "any stand"
        lines.append(f"From {where}, with no queue anywhere: {listed(parts, most=8)}.")
    if habit.queue_aversion * LONGEST_WAIT_MINUTES < log(2):
        return [*lines, "A queue hardly changes their choice."]
    minutes = as_given(float(f"{log(2) / habit.queue_aversion:.2g}"))
    wait = "minute of waiting halves" if minutes == "1" else f"{minutes} minutes of waiting halve"
    return [*lines, f"Every {wait} the odds that they choose an area."]

"""What a policy is given at a solve, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.hub import Hub
from tbp_core.model.knowledge import Knowledge
from tbp_core.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Situation:
    """It holds nothing of the future, so a policy cannot cheat."""

    hub: Hub
    known: Knowledge
    trips: Ints
    """Those to be given an area now."""
    previous: Ints
    """For each of them, its area in the last solve, or NONE."""
    locked: Ints
    """For every trip of the day, its locked area, or NONE."""

    @cached_property
    def arrivals(self) -> Ints:
        return np.flatnonzero(np.bincount(self.hub.trips.arrival[self.trips]))

    def awaited_within(self, minutes: float) -> Ints:
        """The arrivals still to come that are expected within so many minutes."""
        known, arrivals = self.known, self.arrivals
        soon = known.facts.on_block[arrivals] <= known.now + minutes
        return arrivals[soon & ~known.arrived[arrivals]]


def open_trips(hub: Hub, known: Knowledge, locked: Ints, settings: Settings) -> Ints:
    """The unlocked trips of flights that are due within the horizon and not long overdue."""
    silent_for = known.now - np.maximum(known.estimate, known.news_at)
    due = (known.estimate <= known.now + settings.horizon) & (silent_for <= settings.overdue_limit)
    wanted = (due | known.arrived) & (known.facts.stand != NONE)
    return np.flatnonzero(wanted[hub.trips.arrival] & (locked == NONE))


def window_steps(now: float, settings: Settings) -> range:
    first = int((now - settings.look_back) // settings.step_minutes)
    return range(first, int(np.ceil((now + settings.look_ahead) / settings.step_minutes)))

"""At a solve, a policy is given the situation as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.hub import Hub, Knowledge
from tbp_core.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Situation:
    """A situation is what a policy decides on. It has nothing of the future, so none can cheat."""

    hub: Hub
    known: Knowledge
    trips: Ints
    """These are to be given an area now."""
    previous: Ints
    """It has each one's area in the last solve, or NONE."""
    locked: Ints
    """It has the locked area of every trip of the day, or NONE."""

    @cached_property
    def arrivals(self) -> Ints:
        return np.flatnonzero(np.bincount(self.hub.trips.arrival[self.trips]))

    def awaited_within(self, minutes: float) -> Ints:
        """Return the arrivals still to come that are expected within so many minutes."""
        known, arrivals = self.known, self.arrivals
        soon = known.facts.on_block[arrivals] <= known.now + minutes
        return arrivals[soon & ~known.arrived[arrivals]]


def open_trips(hub: Hub, known: Knowledge, locked: Ints, settings: Settings) -> Ints:
    """Return the unlocked trips of flights that are due within the horizon and not long overdue."""
    silent_for = known.now - np.maximum(known.estimate, known.news_at)
    due = (known.estimate <= known.now + settings.horizon) & (silent_for <= settings.overdue_limit)
    wanted = (due | known.arrived) & (known.facts.stand != NONE)
    return np.flatnonzero(wanted[hub.trips.arrival] & (locked == NONE))


def window_steps(now: float, settings: Settings) -> range:
    """Return the steps that a solve at this moment looks at."""
    first = int((now - settings.look_back) // settings.step_minutes)
    return range(first, int(np.ceil((now + settings.look_ahead) / settings.step_minutes)))

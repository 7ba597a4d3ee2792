"""A replay's record holds what was decided, and when. Every figure is worked out from it."""

from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.hub import Facts, Knowledge
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy
from tbp_core.policies.situation import Situation, open_trips
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class Solve:
    """A solve is one decision of the policy: when, for which trips, and how long it took."""

    time: float
    trips: Ints
    solution: Solution
    seconds: float


@dataclass(eq=False)
class Record:
    """A record holds a replay's locks and solves.

    It only grows, so one thread may read up to `reached` while another replays on.
    """

    timeline: Timeline
    policy: Policy
    settings: Settings
    area: Ints
    """It has where each trip is locked, or NONE."""
    locked_at: Floats
    """It is infinite until the trip is locked."""
    solves: list[Solve] = field(default_factory=list)
    reached: float = -np.inf
    """Everything up to this moment, inclusive, is decided."""
    end: int | None = None
    """It is the minute by which the last bag is in, once the replay has got there."""

    def __post_init__(self) -> None:
        self.timeline = self.timeline.under(self.settings)

    @classmethod
    def empty(cls, timeline: Timeline, policy: Policy, settings: Settings) -> "Record":
        trips = len(timeline.hub.trip_names)
        return cls(timeline, policy, settings, np.full(trips, NONE), np.full(trips, np.inf))

    def locked(self, now: float) -> Ints:
        return np.where(self.locked_at <= now, self.area, NONE)

    def has_ended(self, now: float) -> bool:
        return self.end is not None and now >= self.end

    def facts_at(self, now: float) -> Facts:
        """Return what is known then. From the replay's end on, that is the final data."""
        if self.has_ended(now):
            return self.timeline.final_with(self.area)
        return self.known_at(now).facts

    def known_at(self, now: float) -> Knowledge:
        """Return what is known then, with the drives and waits of the locked and planned trips."""
        return self._known(now, self.locked(now), self.planned(self.solves_until(now)))

    def _known(self, now: float, locked: Ints, planned: Ints) -> Knowledge:
        return self.timeline.known_at(now, np.where(locked == NONE, planned, locked))

    def solves_until(self, now: float) -> int:
        return bisect_right(self.solves, now, key=lambda solve: solve.time)

    def planned(self, solves: int) -> Ints:
        """Return each trip's area in the last of the first so many solves, or NONE."""
        plan = np.full(len(self.area), NONE)
        if solves:
            solve = self.solves[solves - 1]
            plan[solve.trips] = solve.solution.plan
        return plan

    def deciding_solve(self, trip: int, now: float) -> int:
        """Return the number of the solve that gave a trip the area it has then."""
        number = self.solves_until(min(now, self.locked_at[trip])) - 1
        while trip not in self.solves[number].trips:
            number -= 1
        return number

    def situation_at(self, now: float) -> Situation:
        """Return the situation for the next solve."""
        hub, planned = self.timeline.hub, self.planned(len(self.solves))
        known = self._known(now, self.area, planned)
        trips = open_trips(hub, known, self.area, self.settings)
        return Situation(hub, known, trips, planned[trips], self.area.copy())

    def situation_of(self, number: int) -> Situation:
        """Return what a past solve was given."""
        solve = self.solves[number]
        locked = self.locked(solve.time)
        locked[solve.trips] = NONE
        known = self._known(solve.time, locked, planned := self.planned(number))
        return Situation(self.timeline.hub, known, solve.trips, planned[solve.trips], locked)

"""The rolling horizon solves at intervals, and locks each flight's trips as it comes on-block."""

import math
import time
from contextlib import closing

import numpy as np

from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.pricing import finish_with_queueing, price
from tbp_core.model.settings import Settings
from tbp_core.model.window import price_every_area, reachable_areas
from tbp_core.policies.policy import Policy
from tbp_core.replay.memory import check_memory_needed
from tbp_core.replay.record import Record, Solve
from tbp_core.replay.timeline import Timeline
from tbp_core.solve.exact import ExactEngine

IDLE_MINUTES = 60


def replay_to_end(timeline: Timeline, policy: Policy, settings: Settings) -> Record:
    """Replay a timeline to its end, and return the record."""
    with closing(RollingHorizon(timeline, policy, settings)) as loop:
        loop.advance(math.inf)
    return loop.record


class RollingHorizon:
    """This replays a day under one policy. Any way of calling `advance` gives the same record."""

    def __init__(self, timeline: Timeline, policy: Policy, settings: Settings) -> None:
        check_memory_needed(timeline, policy, settings)
        self.record = Record.empty(timeline, policy, settings)
        self._exact = ExactEngine()
        self._timeline, self._policy, self._settings = self.record.timeline, policy, settings
        self._on_block = timeline.final.on_block[timeline.hub.trips.arrival]
        self._arrivals = np.unique(self._on_block[timeline.trips])[::-1].tolist()
        self._next_solve: float = math.ceil(timeline.start / settings.every) * settings.every
        self._end: int | None = None if self._arrivals else timeline.start
        # Too few drivers can take days over the last trips, and there is nothing left to decide.
        limited = self._timeline.handling.limits_drivers
        self._last_solve = timeline.last_arrival + IDLE_MINUTES if limited else math.inf

    def take_over(self, locked: Ints, now: float) -> None:
        """Begin at a minute, with the trips that have come by then locked as given."""
        done = np.flatnonzero(self._on_block <= now)
        self.record.area[done], self.record.locked_at[done] = locked[done], self._on_block[done]
        self._arrivals = [arrival for arrival in self._arrivals if arrival > now]
        self._next_solve = now
        self._end = None if self._arrivals else max(math.ceil(now), self._last_bag_in())

    def branch_from(self, other: Record, now: float) -> None:
        """Go on from where another replay stood then, on a day that was the same until then."""
        if solves := other.solves[: other.solves_until(now)]:
            self.take_over(other.area, now)
            self.record.solves += solves
            self._next_solve = (now // self._settings.every + 1) * self._settings.every

    def advance(self, until: float) -> None:
        """Decide everything up to a moment, inclusive."""
        while self.record.end is None:
            arrival = self._arrivals[-1] if self._arrivals else math.inf
            now = min(arrival, self._next_solve)
            if self._end is not None and self._end <= until and self._end < now:
                self.record.reached, self.record.end = math.inf, self._end
            elif now > until:
                self.record.reached = max(self.record.reached, until)
                return
            elif now == arrival:
                self._lock(trips := np.flatnonzero(self._on_block == now), now)
                areas = self.record.area
                areas[trips] = self._policy.at_lock(self._timeline.hub, trips, areas[trips])
                self._arrivals.pop()
                self._end = None if self._arrivals else self._last_bag_in()
            else:
                self._solve(now)
                self._next_solve += self._settings.every
                if now > self._last_solve:
                    self._next_solve = math.inf

    def close(self) -> None:
        """End the exact engine's process, if there is one. The replay can still go on."""
        self._exact.close()

    def _lock(self, trips: Ints, now: float) -> None:
        record = self.record
        if self._settings.lock == "last-solve" and not self._policy.decides_at_on_block:
            areas = record.planned(len(record.solves))[trips]
            keeps = self._flights_that_keep(trips, areas, now)
            record.area[trips[keeps]], record.locked_at[trips[keeps]] = areas[keeps], now
            trips = trips[~keeps]
        if len(trips):
            self._solve(now)
            record.area[trips] = record.planned(len(record.solves))[trips]
            record.locked_at[trips] = now

    def _flights_that_keep(self, trips: Ints, areas: Ints, now: float) -> np.ndarray:
        """Flag each trip whose flight's trips all have an area that they can still reach."""
        hub, lost = self._timeline.hub, areas == NONE
        if not hub.fully_connected:
            facts = self._timeline.known_at(now).facts
            reachable = reachable_areas(price_every_area(hub, facts, self._settings, trips))
            lost |= ~reachable[np.arange(len(trips)), areas]
        if not lost.any():
            return ~lost
        arrival = hub.trips.arrival[trips]
        return ~(arrival[:, None] == arrival[lost]).any(axis=1)

    def _solve(self, now: float) -> None:
        began = time.perf_counter()
        situation = self.record.situation_at(now)
        solution = self._policy.decide(situation, self._settings, self._exact)
        seconds = time.perf_counter() - began
        self.record.solves.append(Solve(now, situation.trips, solution, seconds))

    def _last_bag_in(self) -> int:
        hub, trips = self._timeline.hub, self._timeline.trips
        final, areas = self._timeline.final_with(self.record.area), self.record.area[trips]
        reach = price(hub, final, self._settings.missed_curve, trips, areas).reach
        finish = finish_with_queueing(hub, final, trips, areas, reach)
        return math.ceil(
            np.where(np.isfinite(finish), finish, reach).max(initial=self._timeline.start)
        )

"""Forecast the queues, if areas serve whole trips in turn and all go as locked or planned."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import NONE, TINY, Floats, Ints
from tbp_core.model.compiling import compiled
from tbp_core.model.infeed import last_bag_in
from tbp_core.model.pricing import price
from tbp_core.model.settings import MissedCurve
from tbp_core.model.staffing import Staffing
from tbp_core.policies.situation import Situation

LONGEST_WAIT = 1440.0
"""It stands for an area that shuts for good before the trip's turn."""
JAM_MINUTES = 5.0
"""An area is jammed while the trips that are there need longer than this to go in."""
TRIAL_MINUTES = 5.0
"""What a longer wait does to a trip's bags is measured over so many minutes either way."""


class _Queues(NamedTuple):
    """These are each area's trips in their turn. Turn 0 stands for none."""

    turns: Ints
    reach: Floats
    finish: Floats
    trip: Ints


@dataclass(frozen=True, eq=False)
class QueueForecast:
    """A forecast tells what each open trip would meet at each area, as [open trip, area]."""

    situation: Situation
    curve: MissedCurve
    queues: _Queues
    turn: Ints
    """It is the turn of the trip that it would follow."""
    waits: Floats
    """They are the minutes by which the trips before it hold up its last bag; NaN if it has no
    way in there."""
    stays: Floats
    """They are the minutes from when it gets there until its last bag is in."""
    feeding: Floats
    """They are the minutes by which it holds up the trips after it."""

    def end_of_jam(self, time: float) -> float:
        """Return when the jams that there are at a time will have gone, or that time if none is."""
        return _end_of_jam(self.queues, float(time))

    def missed_by_waiting(self) -> Floats:
        """Return the bags of each trip's own that its wait at each area would add to its misses."""
        rows = np.arange(len(self.waits))
        return self._missed_anywhere(rows, self.waits) - self._missed_anywhere(rows, 0 * self.waits)

    def missed(self, rows: Ints) -> Floats:
        """Return the bags that these trips would lose at each area, with those held up behind."""
        seen, own = self.situation, self._missed_anywhere(rows, self.waits[rows])
        queuing = np.flatnonzero(seen.previous != NONE)
        queuing = queuing[self.waits[queuing, seen.previous[queuing]] > 0]
        trips, planned = seen.trips[queuing], seen.previous[queuing]
        waits = self.waits[queuing, planned] + [[TRIAL_MINUTES], [-TRIAL_MINUTES]]
        both = self._missed(np.tile(trips, 2), np.tile(planned, 2), waits.ravel())
        later, sooner = np.split(both, 2)
        a_minute = np.zeros(len(seen.locked))
        a_minute[trips] = (later - sooner) / (2 * TRIAL_MINUTES)
        behind = _sum_behind(self.queues, a_minute, seen.trips[rows], self.turn[rows])
        return own + self.feeding[rows] * behind

    def _missed_anywhere(self, rows: Ints, waits: Floats) -> Floats:
        areas = waits.shape[1]
        choices = self.situation.trips[rows].repeat(areas), np.tile(np.arange(areas), len(rows))
        return self._missed(*choices, np.nan_to_num(waits).ravel()).reshape(waits.shape)

    def _missed(self, trips: Ints, areas: Ints, waits: Floats) -> Floats:
        hub, facts = self.situation.hub, self.situation.known.facts
        return price(hub, facts, self.curve, trips, areas, wait=waits).missed


@lru_cache(maxsize=4)
def forecast_queues(situation: Situation, curve: MissedCurve) -> QueueForecast:
    """Forecast the queues of the locked trips and the previous plan, once a solve."""
    hub, facts, plan = situation.hub, situation.known.facts, situation.locked.copy()
    plan[situation.trips] = situation.previous
    stand, leaves, own = facts.stand[hub.trips.arrival], facts.leaves(hub), situation.trips
    reach = leaves + hub.drive_seconds[stand, plan] * facts.drive_factor / 60
    placed = np.flatnonzero((plan != NONE) & (reach < np.inf))
    order, anywhere = placed[np.argsort(reach[placed])], hub.drive_seconds[stand[own]] / 60
    found = _forecast(
        facts.staffing, hub.trips.bags, plan, reach, order, own, leaves[own, None] + anywhere
    )
    return QueueForecast(situation, curve, *found)


@compiled
def _forecast(
    staffing: Staffing, bags: Floats, plan: Ints, reach: Floats, order: Ints,
    trips: Ints, reach_anywhere: Floats,
) -> tuple[_Queues, Ints, Floats, Floats, Floats]:  # fmt: skip
    shape, first = (len(staffing.moment), len(order) + 1), np.int64(0)
    count = np.zeros(shape[0], np.int64)
    queues = _Queues(count, np.empty(shape), np.empty(shape), np.empty(shape, np.int64))
    for area in range(shape[0]):
        queues.finish[area, 0] = -np.inf
    for trip in order:
        area, turn = plan[trip], count[plan[trip]] + 1
        start = max(reach[trip], queues.finish[area, turn - 1])
        queues.finish[area, turn] = last_bag_in(staffing, area, start, bags[trip], first)
        queues.reach[area, turn], queues.trip[area, turn], count[area] = reach[trip], trip, turn
    turns = np.empty(reach_anywhere.shape, np.int64)
    waits, feeding = np.full(turns.shape, np.nan), np.zeros(turns.shape)
    stays = np.full(turns.shape, np.inf)
    for row, trip in enumerate(trips):
        for area in range(shape[0]):
            there, turn = reach_anywhere[row, area], count[area]
            while turn and queues.reach[area, turn] >= there - TINY:
                turn -= 1
            turns[row, area], start = turn, max(there, queues.finish[area, turn])
            alone = last_bag_in(staffing, area, there, bags[trip], first)
            if alone < np.inf:
                finish = last_bag_in(staffing, area, start, bags[trip], first)
                waits[row, area] = min(finish - alone, LONGEST_WAIT)
                stays[row, area] = finish - there
                # From its own start, a closure that all wait out would count too.
                another = last_bag_in(staffing, area, finish, bags[trip], first)
                feeding[row, area] = min(another - finish, finish - start) if finish < np.inf else 0
    return queues, turns, waits, stays, feeding


@compiled
def _sum_behind(queues: _Queues, amounts: Floats, trips: Ints, turns: Ints) -> Floats:
    """Sum the amounts of the trips after each turn, until the first gap in the queue."""
    sums = np.zeros(turns.shape)
    for row, trip in enumerate(trips):
        for area in range(turns.shape[1]):
            for turn in range(turns[row, area] + 1, queues.turns[area] + 1):
                if queues.trip[area, turn] != trip:
                    if queues.reach[area, turn] >= queues.finish[area, turn - 1]:
                        break
                    sums[row, area] += amounts[queues.trip[area, turn]]
    return sums


@compiled
def _end_of_jam(queues: _Queues, time: float) -> float:
    end = time
    for area, count in enumerate(queues.turns):
        turn, finish = count, queues.finish[area]
        while turn and (queues.reach[area, turn] > time or finish[turn] == np.inf):
            turn -= 1
        if finish[turn] > time + JAM_MINUTES:
            while turn < count and queues.reach[area, turn + 1] < finish[turn] < np.inf:
                turn += 1
            end = max(end, finish[turn] if finish[turn] < np.inf else finish[turn - 1])
    return end

"""Greedy dispatchers of direct runs, for ours to be measured against. They see the same offers."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.candidates import CandidateFinder, Candidates
from tbp.analysis.direct_runs.dispatcher import plan_at
from tbp.analysis.direct_runs.fleet import Fleet, Run, pairs_in
from tbp_core.replay.record import Record


class Greedy(NamedTuple):
    """Takes the run that saves most, again and again, and never goes back on that."""

    least: float
    """Bags. It leaves a smaller run."""
    queue: float
    """Minutes. A vehicle that is free within this time may be given its next run."""
    early: float
    """Minutes. It books a vehicle up to this long before it would have to set off."""
    price: float
    """Bags. What it charges a run for each minute that the vehicle waits idle for it."""

    def runs(
        self, finder: CandidateFinder, minutes: Sequence[Candidates], vehicles: int
    ) -> list[Run]:
        fleet = Fleet(finder.pairs, vehicles)
        for candidates in minutes:
            fleet.wait_for_bags(partial(finder.ready, candidates.known), candidates.known.now)
            while run := self._best(fleet, candidates):
                fleet.send(run)
        return fleet.as_driven(finder.ready_in_the_end)

    def _best(self, fleet: Fleet, candidates: Candidates) -> Run | None:
        now, facts, ready = (
            int(candidates.known.now),
            candidates.known.facts,
            candidates.ready[:, 0],
        )
        if fleet.free.min() >= now + self.queue or candidates.saving(ready).max() < self.least:
            return None
        left_at = fleet.could_leave(facts, candidates.pairs, ready, now)
        allowed = ready - fleet.approach(facts, candidates.pairs) < now + self.early
        allowed &= candidates.arrived & ~np.isin(candidates.pairs, pairs_in(fleet.runs[-60:]))
        allowed &= (fleet.free < now + self.queue)[:, None]
        saving = np.where(allowed, candidates.saving(left_at), -1.0)
        there = np.maximum(fleet.free, now)[:, None] + fleet.approach(facts, candidates.pairs)
        saving -= self.price * (left_at - there)
        later_first = 1e-9 * np.maximum(fleet.free, now)[:, None]
        vehicle, row = np.unravel_index((saving + later_first).argmax(), saving.shape)
        if saving[vehicle, row] < self.least:
            return None
        return fleet.next_run(
            facts, int(candidates.pairs[row]), float(ready[row]), int(vehicle), now, now
        )


RULES = [Greedy(*rule) for rule in product((0.02, 0.06, 0.12, 0.25), (2, 4), (6, 20), (0.06,))]


def greedy_runs(record: Record, vehicles: int) -> dict[Greedy, list[Run]]:
    timeline = record.timeline
    finder = CandidateFinder(timeline, record.settings)
    minutes = range(timeline.start, int(finder.last_minute) + 1)
    candidates = [finder.find(now, plan_at(record, now), ahead=0) for now in minutes]
    candidates = [some for some in candidates if len(some.pairs)]
    return {rule: rule.runs(finder, candidates, vehicles) for rule in RULES}

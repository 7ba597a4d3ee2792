"""Dispatch the vehicles on top of any policy's replay, without changing anything in it."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tbp.analysis.direct_runs.candidates import LEAST_SAVING, CandidateFinder, Candidates
from tbp.analysis.direct_runs.fleet import Fleet, Run
from tbp.analysis.direct_runs.run_planner import RunProblem, plan_runs
from tbp_core.model import NONE, Ints
from tbp_core.replay import Record

DUE_MINUTES = 4
"""Runs that a vehicle would have to set off for within this time are planned in any order."""
MOST_DUE, MOST_LATER = 3, 10
"""So many of the best due runs are weighed, and of the later ones; and more for each vehicle."""


def runs_for(record: Record, vehicles: int) -> list[Run]:
    """Return the runs that so many vehicles make on top of a finished replay."""
    return runs_for_each(record, [vehicles])[0]


def runs_for_each(record: Record, fleets: Sequence[int]) -> list[list[Run]]:
    """Return the runs for several numbers of vehicles, which share the search for candidates."""
    finder, minute = CandidateFinder(record.timeline, record.settings), record.timeline.start
    dispatchers = [Dispatcher(finder, vehicles) for vehicles in fleets]
    while any(fleets) and (minute <= finder.last_minute or any(one.waiting for one in dispatchers)):
        candidates = finder.find(minute, plan_at(record, minute))
        for dispatcher in dispatchers:
            dispatcher.decide(candidates)
        minute += 1
    return [dispatcher.fleet.as_driven(finder.ready_in_the_end) for dispatcher in dispatchers]


def plan_at(record: Record, now: int) -> Ints:
    """Return each trip's locked or else planned area at a minute of a replay."""
    locked = record.locked(now)
    return np.where(locked == NONE, record.planned(record.solves_until(now)), locked)


class Dispatcher:
    """A dispatcher sends vehicles each minute.

    It orders only runs that deliver before off-block, by the estimates. Bags that it has had picked
    cannot stay on the apron, so they are driven whatever the news.
    """

    def __init__(self, finder: CandidateFinder, vehicles: int) -> None:
        self.finder, self.fleet = finder, Fleet(finder.pairs, vehicles)
        self.picked: dict[int, int] = {}
        """Each picked pair has the minute of its order here."""
        self.waiting: set[int] = set()
        """These pairs are picked, and have no vehicle so far."""
        self.offered: set[int] = set()
        """These pairs were worth a run at their last minute, had a vehicle been there."""

    def decide(self, candidates: Candidates) -> None:
        now, facts = int(candidates.known.now), candidates.known.facts
        if self.finder.settings.unload_spread:
            self.fleet.wait_for_bags(partial(self.finder.ready, candidates.known), now)
        last_chance = candidates.arrived & (candidates.ready[:, 0] < now + 1)
        self.offered.update(candidates.pairs[last_chance].tolist())
        if self.waiting - set(candidates.pairs.tolist()):
            gone = np.setdiff1d(list(self.waiting), candidates.pairs)
            candidates = self.finder.with_picked(candidates, gone)
        if not (len(self.fleet.free) and candidates.arrived.any()):
            return
        for row, vehicle in zip(*self.plan(candidates), strict=True):
            pair, ready = int(candidates.pairs[row]), candidates.ready[row, 0]
            if vehicle != NONE and self.fleet.free[vehicle] < now + 1:
                ordered_at = self.picked.get(pair, now)
                run = self.fleet.next_run(facts, pair, ready, int(vehicle), now, ordered_at)
                if run.set_off < now + 1:
                    self.send(run)
                    continue
            if ready < now + 1:
                self.picked.setdefault(pair, now)
                self.waiting.add(pair)

    def send(self, run: Run) -> None:
        self.fleet.send(run)
        self.picked[run.pair] = run.ordered_at
        self.waiting.discard(run.pair)

    def plan(self, candidates: Candidates) -> tuple[Ints, Ints]:
        """Return the rows to run, and their vehicles: NONE for one that has another run first."""
        now, facts = candidates.known.now, candidates.known.facts
        fleet, pairs = self.fleet, candidates.pairs
        ordered = np.array([pair in self.waiting for pair in pairs.tolist()], bool)
        open_ = np.array([pair not in self.picked for pair in pairs.tolist()], bool)
        ready, free, nothing = candidates.ready[:, 0], np.maximum(fleet.free, now), pairs[:0]
        approach = fleet.approach(facts, pairs)
        left_at = np.maximum(ready, (free[:, None] + approach).min(axis=0))
        saving, set_off = candidates.saving(left_at), ready - approach.max(axis=0)
        useful = ordered | (open_ & candidates.arrived & (saving >= LEAST_SAVING))
        pressing = (set_off < now + 1) if free.min() < now + 1 else open_ & (ready < now + 1)
        if not (useful & pressing).any():
            return nothing, nothing
        due = np.flatnonzero(useful & (set_off < now + DUE_MINUTES))
        due = due[np.lexsort((-saving[due], ~ordered[due]))][: ordered.sum() + MOST_DUE + len(free)]
        later = np.flatnonzero(open_ & ~(candidates.arrived & (set_off < now + DUE_MINUTES)))
        later = later[np.argsort(-candidates.saving(ready)[later])[: MOST_LATER + 2 * len(free)]]
        origins = fleet.pairs.origins(facts, pairs)
        onward = fleet.pairs.minutes_between(fleet.pairs.destinations(pairs), origins)
        last_start = candidates.due - candidates.drive
        busy = candidates.drive + self.finder.settings.handover_minutes
        problem = RunProblem(
            candidates.ready, candidates.by_belt, candidates.bags, last_start, candidates.too_late,
            busy, np.vstack([onward, approach]), free, candidates.chances, ordered,
        )  # fmt: skip
        by_readiness = np.ascontiguousarray(later[candidates.ready[later].argsort(0, "stable")].T)
        rows, vehicles = plan_runs(problem, due, by_readiness)
        for at in range(len(rows)):
            if vehicles[at] in vehicles[:at]:
                vehicles[at] = NONE
        return rows, vehicles

"""Find the runs that are worth making at one minute, on what is known then."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from tbp.analysis.direct_runs.kernels import BUFFERS, missed_by_belt
from tbp.analysis.direct_runs.pairs import pairs_of
from tbp_core.model import NONE, Flags, Floats, Ints, Knowledge, Settings, missed_chance
from tbp_core.replay import Timeline

AHEAD_MINUTES = 15
"""Flights due within this time count as rivals for the vehicles."""
SCENARIOS = 4
LEAST_SAVING = 0.02
"""No vehicle is sent to save fewer bags than this."""
QUEUE_MINUTES = 150
"""Flights that came longer ago are left out of the queues."""
ERROR_LEAD_MINUTES, LEAST_DEPARTED, ERROR_RANKS = 20, 20, (np.arange(9) + 0.5) / 9
_SPREAD = special.stdtrit(4, (np.arange(SCENARIOS) + 0.5) / SCENARIOS)
_PER_PAIR = ("pairs", "arrived", "ready", "by_belt", "bags", "drive", "due")


@dataclass(frozen=True, eq=False)
class Candidates:
    """These are the candidate runs. Scenario 0 is on the estimates; others have other on-blocks."""

    known: Knowledge
    chances: Floats
    """These are the chances of a miss at each of BUFFERS."""
    pairs: Ints
    arrived: Flags
    ready: Floats
    by_belt: Floats
    """Both are [pair, scenario]. The second is expected missed bags, with queueing."""
    bags: Floats
    drive: Floats
    due: Floats

    def only(self, rows: Flags) -> "Candidates":
        parts = (getattr(self, name)[rows] for name in _PER_PAIR)
        return Candidates(self.known, self.chances, *parts)

    def saving(self, left_at: Floats) -> Floats:
        """Return the [..., pair] bags that leaving at these times saves, on the estimates."""
        chance = np.interp(self.due - self.drive - left_at, BUFFERS, self.chances)
        return self.by_belt[:, 0] - self.bags * chance


class CandidateFinder:
    """This finder lists candidate runs, knowing only `known_at` and the departures that left."""

    def __init__(self, timeline: Timeline, settings: Settings) -> None:
        self.timeline, self.settings = timeline, settings
        self.pairs = pairs_of(timeline.hub, settings)
        self._longest_wait = np.zeros(len(timeline.hub.arrival_names))
        np.maximum.at(self._longest_wait, self.pairs.arrival, self.pairs.wait)
        self._chances: dict[int, Floats] = {}
        # A flight keeps its ranks from minute to minute, so that the plan does not dither.
        ranks = np.tile(_SPREAD, (len(self._longest_wait), 1))
        self._ranks = np.random.default_rng(settings.seed).permuted(ranks, axis=1)

    def find(
        self, now: int, plan: Ints, ahead: float = AHEAD_MINUTES, *, firm: bool = True
    ) -> Candidates:
        """Find the candidates under a plan. Unless it is `firm`, flights to come make no queue."""
        hub, pairs, known = self.timeline.hub, self.pairs, self.timeline.known_at(now)
        facts, chances = known.facts, self._chances_at(now)
        open_ = (facts.on_block + self._longest_wait >= now - 1) & (facts.on_block <= now + ahead)
        open_ &= known.arrived | (known.estimate >= now - self.settings.overdue_limit)
        recent = (facts.on_block >= now - QUEUE_MINUTES) & (facts.on_block <= now + ahead)
        trips = np.flatnonzero((plan != NONE) & (open_ | recent)[hub.trips.arrival])
        areas, arrivals = plan[trips], hub.trips.arrival[trips]
        reach = facts.on_block[arrivals] + hub.trips.unload_minutes[trips]
        reach += hub.drive_seconds[facts.stand[arrivals], areas] / 60
        order, later = reach.argsort(kind="stable"), self._scenario_delays(known)
        listed, by_belt = missed_by_belt(
            hub.trips, hub.connections, hub.belt_seconds, hub.closeout_minutes, facts,
            trips[order], areas[order], reach[order], firm | known.arrived[arrivals[order]],
            open_, pairs.of_connection, later, chances, self.settings.missed_curve.safe_minutes,
        )  # fmt: skip
        arrival = pairs.arrival[listed]
        later = later[arrival]
        ready, drive = pairs.ready(facts, listed)[:, None] + later, pairs.drive(facts, listed)
        due, bags = np.minimum(pairs.due(facts, listed), 1e6), pairs.bags[listed]
        by_run = bags * np.interp(due - drive - ready[:, 0], BUFFERS, chances)
        kept = (by_belt[:, 0] - by_run >= LEAST_SAVING) & (ready[:, 0] >= now)
        arrived = known.arrived[arrival]
        found = Candidates(known, chances, listed, arrived, ready, by_belt, bags, drive, due)
        return found.only(kept)

    def with_picked(self, candidates: Candidates, picked: Ints) -> Candidates:
        """Append the pairs that have been picked, whose bags cannot go by belt any more."""
        pairs, facts, shape = self.pairs, candidates.known.facts, (1, SCENARIOS + 1)
        more = {
            "pairs": picked,
            "arrived": np.ones(len(picked), bool),
            "ready": np.tile(pairs.ready(facts, picked)[:, None], shape),
            "by_belt": np.tile(pairs.bags[picked, None], shape),
            "bags": pairs.bags[picked],
            "drive": pairs.drive(facts, picked),
            "due": np.minimum(pairs.due(facts, picked), 1e6),
        }
        joined = (np.concatenate([getattr(candidates, name), more[name]]) for name in _PER_PAIR)
        return Candidates(candidates.known, candidates.chances, *joined)

    def _scenario_delays(self, known: Knowledge) -> Floats:
        """Return the [arrival, scenario] minutes after the estimate."""
        due, later = known.facts.on_block, np.zeros((len(self._ranks), SCENARIOS + 1))
        soon = np.flatnonzero(~known.arrived & (due <= known.now + AHEAD_MINUTES))
        location, scale, _ = self.timeline.hub.uncertainty.parameters(due[soon, None] - known.now)
        drawn = location + scale * self._ranks[soon]
        later[soon, 1:] = np.maximum(known.now - due[soon, None], drawn)
        return later

    def _chances_at(self, now: int) -> Floats:
        """Blur the curve by how far the departures so far today were from their estimates."""
        if (hour := now // 60) not in self._chances:
            errors = self._errors[self.timeline.final.off_block <= 60 * hour]
            errors = np.quantile(errors if len(errors) >= LEAST_DEPARTED else [0.0], ERROR_RANKS)
            buffers = (BUFFERS + errors[:, None]).ravel()
            # No run saves a bag that goes astray, so the floor stays out of both sides.
            chances = missed_chance(buffers, replace(self.settings.missed_curve, floor=0.0))
            self._chances[hour] = chances.reshape(len(errors), -1).mean(axis=0)
        return self._chances[hour]

    @cached_property
    def _errors(self) -> Floats:
        history, left = self.timeline.off_block, self.timeline.final.off_block
        held = history.since <= left[history.flight] - ERROR_LEAD_MINUTES
        held &= history.since < np.inf
        estimate = np.zeros(len(left))
        estimate[history.flight[held]] = history.value[held]
        return left - estimate

"""Find the runs that are worth making at one minute, on what is known then."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from tbp.analysis.direct_runs.kernels import BUFFERS, missed_by_belt
from tbp.analysis.direct_runs.pairs import chance_by_run, pairs_of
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
_PER_PAIR = ("pairs", "arrived", "ready", "by_belt", "bags", "drive", "due", "too_late")


@dataclass(frozen=True, eq=False)
class Candidates:
    """These are the candidate runs. Scenario 0 is on the estimates; others have other on-blocks."""

    known: Knowledge
    chances: Floats
    """These are a run's chances of a miss at each of BUFFERS."""
    pairs: Ints
    arrived: Flags
    ready: Floats
    by_belt: Floats
    """Both are [pair, scenario]. The second is expected missed bags, with queueing."""
    bags: Floats
    drive: Floats
    due: Floats
    too_late: Floats
    """A run that leaves then, or later, would find the aircraft gone, by its estimate."""

    def only(self, rows: Flags) -> "Candidates":
        parts = (getattr(self, name)[rows] for name in _PER_PAIR)
        return Candidates(self.known, self.chances, *parts)

    def saving(self, left_at: Floats) -> Floats:
        """Return the [..., pair] bags that leaving at these times saves, on the estimates."""
        chance = np.interp(self.due - self.drive - left_at, BUFFERS, self.chances)
        return self.by_belt[:, 0] - self.bags * np.where(left_at < self.too_late, chance, 1.0)


class CandidateFinder:
    """This finder lists candidate runs, knowing only `known_at` and the times that have passed."""

    def __init__(self, timeline: Timeline, settings: Settings) -> None:
        self.timeline, self.settings = timeline, settings
        self.pairs = pairs_of(timeline.hub, settings)
        self._chances: dict[int, tuple[Floats, Floats]] = {}
        # A flight keeps its ranks from minute to minute, so that the plan does not dither.
        ranks = np.tile(_SPREAD, (len(timeline.hub.arrival_names), 1))
        self._ranks = np.random.default_rng(settings.seed).permuted(ranks, axis=1)

    def find(
        self, now: int, plan: Ints, ahead: float = AHEAD_MINUTES, *, firm: bool = True
    ) -> Candidates:
        """Find the candidates under a plan. Unless it is `firm`, flights to come make no queue."""
        hub, pairs, known = self.timeline.hub, self.pairs, self.timeline.known_at(now, plan)
        facts, (belt_chances, run_chances) = known.facts, self._chances_at(now)
        flight, unloaded = hub.trips.arrival, facts.unloaded(hub)
        in_view, open_ = facts.on_block <= now + ahead, np.zeros(len(known.arrived), bool)
        open_[flight[unloaded + self.settings.picking_minutes >= now - 1]] = True
        open_ &= in_view & (known.arrived | (known.estimate >= now - self.settings.overdue_limit))
        recent = facts.on_block[flight] + facts.driver_wait >= now - QUEUE_MINUTES
        trips = np.flatnonzero((plan != NONE) & (open_[flight] | (recent & in_view[flight])))
        areas, arrivals = plan[trips], flight[trips]
        seconds = hub.drive_seconds[facts.stand[arrivals], areas] * facts.drive_factor[trips]
        reach = unloaded[trips] + facts.driver_wait[trips] + seconds / 60
        order, later = reach.argsort(kind="stable"), self._scenario_delays(known)
        listed, by_belt = missed_by_belt(
            hub.trips, hub.connections, hub.belt_seconds, hub.closeout_minutes, facts,
            trips[order], areas[order], reach[order], firm | known.arrived[arrivals[order]],
            open_, pairs.of_connection, later, belt_chances,
            self.settings.missed_curve.safe_minutes,
        )  # fmt: skip
        found = self._timed(known, run_chances, listed, by_belt, later[pairs.arrival[listed]])
        ready = found.ready[:, 0]
        return found.only((found.saving(ready) >= LEAST_SAVING) & (ready >= now))

    def ready(self, known: Knowledge, pairs: Ints) -> Floats:
        """Return when the pairs' bags are ready, as far as is known."""
        return self.pairs.ready_as_known(known, self.timeline.final, pairs)

    def ready_in_the_end(self, pairs: Ints) -> Floats:
        """Return when they really were ready, which no decision may use."""
        return self.pairs.ready(self.timeline.final, pairs)

    @cached_property
    def last_minute(self) -> float:
        """Return when the day's last bags are ready."""
        ready = self.ready_in_the_end(np.arange(len(self.pairs.bags)))
        return float(np.fmax.reduce(ready, initial=self.timeline.start))

    def with_picked(self, candidates: Candidates, picked: Ints) -> Candidates:
        """Append the pairs that have been picked, whose bags cannot go by belt any more."""
        known, chances = candidates.known, candidates.chances
        by_belt = np.tile(self.pairs.bags[picked, None], (1, SCENARIOS + 1))
        both = candidates, self._timed(known, chances, picked, by_belt, np.zeros_like(by_belt))
        joined = (np.concatenate([getattr(one, name) for one in both]) for name in _PER_PAIR)
        return Candidates(known, chances, *joined)

    def _timed(
        self, known: Knowledge, chances: Floats, listed: Ints, by_belt: Floats, later: Floats
    ) -> Candidates:
        pairs, facts = self.pairs, known.facts
        return Candidates(
            known, chances, listed, known.arrived[pairs.arrival[listed]],
            self.ready(known, listed)[:, None] + later, by_belt, pairs.bags[listed],
            pairs.drive(facts, listed), np.minimum(pairs.due(facts, listed), 1e6),
            pairs.too_late(facts, listed),
        )  # fmt: skip

    def _scenario_delays(self, known: Knowledge) -> Floats:
        """Return the [arrival, scenario] minutes after the estimate."""
        due, later = known.facts.on_block, np.zeros((len(self._ranks), SCENARIOS + 1))
        soon = np.flatnonzero(~known.arrived & (due <= known.now + AHEAD_MINUTES))
        location, scale, _ = self.timeline.hub.uncertainty.parameters(due[soon, None] - known.now)
        drawn = location + scale * self._ranks[soon]
        later[soon, 1:] = np.maximum(known.now - due[soon, None], drawn)
        return later

    def _chances_at(self, now: int) -> tuple[Floats, Floats]:
        """Blur the chances by belt and by run, by how far today's departures left off estimate."""
        if (hour := now // 60) not in self._chances:
            errors = self._errors[self.timeline.final.off_block <= 60 * hour]
            errors = np.quantile(errors if len(errors) >= LEAST_DEPARTED else [0.0], ERROR_RANKS)
            buffers = (BUFFERS + errors[:, None]).ravel()
            # No run saves a bag that goes astray, so the floor stays out of both sides.
            curve = replace(self.settings.missed_curve, floor=0.0)
            by_run = chance_by_run(buffers, replace(self.settings, missed_curve=curve))
            both = np.reshape([missed_chance(buffers, curve), by_run], (2, len(errors), -1))
            self._chances[hour] = both[0].mean(axis=0), both[1].mean(axis=0)
        return self._chances[hour]

    @cached_property
    def _errors(self) -> Floats:
        history, left = self.timeline.off_block, self.timeline.final.off_block
        held = history.since <= left[history.flight] - ERROR_LEAD_MINUTES
        held &= history.since < np.inf
        estimate = np.zeros(len(left))
        estimate[history.flight[held]] = history.value[held]
        return left - estimate

"""Measure what changes do to one replay, by replaying only the stretch that they can touch.

Before that, the policy cannot see the change. After it, the two replays would differ only by luck,
which adds noise and time and no information.
"""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from tbp.analysis import Outcome
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.redraws.questions import DayFigures, Question, figures_of
from tbp_core.model import NONE, TINY, area_load, price, queue_after
from tbp_core.replay import Record, RollingHorizon, Score, Timeline

SETTLING_MINUTES = 30
"""After a calm step, flights may still be unloading that were placed with the change in view."""
CHECK_EVERY_MINUTES = 15

_TIMED_KINDS = ("staffing", "extra-staff", "belts", "drivers")
_FLIGHT_KINDS = ("flights", "drives", "stands", "retime", "cancel")


@dataclass(frozen=True)
class Effect(Question):
    """This question asks for FIGURES on the day as it is, and what some changes add to them."""

    changes: tuple[Change, ...]

    @property
    def shared_keys(self) -> tuple[str, ...]:
        whole = self.replay.with_changes(self.changes)
        return self.replay.key, whole.key, DayFigures(self.replay).key

    def answer(self, record: Record, cache: Store) -> Arrays:
        unchanged = DayFigures(self.replay)
        figures = cache.fetch(unchanged.key, lambda: unchanged.answer(record, cache))["figures"]
        if _affect_whole_day(self.changes):  # then it is a replay like any other, and shared
            whole = self.replay.with_changes(self.changes).record(cache)
            return {"figures": figures, "added": figures_of(Outcome.of(whole).score) - figures}
        before, after = map(figures_of, effect_of(self.changes, record))
        return {"figures": figures, "added": after - before}


def effect_of(changes: Sequence[Change], base: Record) -> tuple[Score, Score]:
    """Score the flights that came until the changes' effect faded, without and with the changes."""
    record, until = replay_stretch(changes, base)
    return Outcome.of(base, until).score, Outcome.of(record, until).score


def replay_stretch(changes: Sequence[Change], base: Record) -> tuple[Record, float]:
    """Replay with the changes until their effect fades, and return the record and that minute."""
    timeline, settings = apply_changes(base.timeline, base.settings, changes)
    start, end = _affected_period(changes, base.timeline, timeline)
    last = max(timeline.last_arrival, base.timeline.last_arrival)
    with closing(RollingHorizon(timeline, base.policy, settings)) as loop:
        seen_from = start - settings.look_ahead - settings.step_minutes
        if min(seen_from, last) > max(timeline.start, base.timeline.start):
            loop.branch_from(base, min(seen_from, last))
        until = max(end, timeline.start) + SETTLING_MINUTES
        while until < last:
            loop.advance(until)
            if _queues_cleared((base, loop.record), max(end, timeline.start), until):
                return loop.record, until
            until += CHECK_EVERY_MINUTES
        loop.advance(last)
    return loop.record, last


def _affect_whole_day(changes: Sequence[Change]) -> bool:
    return any(change.kind not in (*_TIMED_KINDS, *_FLIGHT_KINDS) for change in changes)


def _affected_period(
    changes: Sequence[Change], old: Timeline, new: Timeline
) -> tuple[float, float]:
    """Return from when until when the two days differ."""
    if _affect_whole_day(changes):
        return -math.inf, math.inf
    times = [float(t) for c in changes if c.kind in _TIMED_KINDS for t in (c.start, c.end)]
    hub, long_before = old.hub, old.start - 1440
    touched = old.on_block.at(long_before) != new.on_block.at(long_before)
    touched |= np.nan_to_num(old.final.on_block) != np.nan_to_num(new.final.on_block)
    touched |= old.final.stand != new.final.stand
    feeding = (old.final.off_block != new.final.off_block)[hub.connections.departure]
    touched[hub.trips.arrival[hub.connections.trip[feeding]]] = True
    for timeline in (old, new) if touched.any() else ():
        said = timeline.on_block.value[touched[timeline.on_block.flight]]
        times += [np.nanmin(said), np.nanmax(said) + SETTLING_MINUTES]
    return min(times, default=math.inf), max(times, default=math.inf)


def _queues_cleared(records: Sequence[Record], end: float, until: float) -> bool:
    """Tell whether a step after `end`, long enough before `until`, left no queue in either.

    A trip that had to wait for a driver is part of a queue until it reaches its area.
    """
    minutes = records[0].settings.step_minutes
    first = min(record.timeline.start for record in records) // minutes
    steps = range(first, max(first, int((until - SETTLING_MINUTES) // minutes)) + 1)
    ends = (np.array(steps) + 1) * minutes
    calm = ends > end
    for record in records:
        hub, plan = record.timeline.hub, record.locked(until)
        final = record.timeline.final_with(plan)
        trips = np.flatnonzero(plan != NONE)
        load = area_load(hub, final, trips, plan[trips], steps, minutes)
        queue = queue_after(load, final.staffing.capacity(first, len(steps), minutes))
        # Bags left at an area that is closed hold nobody up.
        calm &= (queue * (final.staffing.capacity(first + 1, len(steps), minutes) > 0) < 0.5).all(0)
        late = trips[final.driver_wait[trips] > TINY]
        reach = price(hub, final, record.settings.missed_curve, late, plan[late]).reach
        held = (final.unloaded(hub)[late, None] < ends) & (reach[:, None] > ends - minutes)
        calm &= ~held.any(axis=0)
    return bool(calm.any())

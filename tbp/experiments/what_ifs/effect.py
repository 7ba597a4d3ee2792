"""What a change does to one replay. Only the stretch that it can touch is replayed again.

Before that, the policy cannot see the change. After it, the two replays would differ only by luck,
which adds noise and time and no information.
"""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.changes.applying import changed
from tbp.experiments.changes.change import Change
from tbp.experiments.redraws.questions import DayFigures, Question, figures_of
from tbp_core.model.arrays import NONE
from tbp_core.model.capacity import queue_after
from tbp_core.model.loads import area_load
from tbp_core.replay.loop import Loop
from tbp_core.replay.record import Record
from tbp_core.replay.score import Score, score_areas
from tbp_core.replay.timeline import Timeline

SETTLING_MINUTES = 30
"""After a calm step, flights may still be unloading that were placed with the change in view."""
CHECK_EVERY_MINUTES = 15

_FOR_A_WHILE = ("staffing", "extra-staff", "belts")
_OF_FLIGHTS = ("flights", "drives", "stands", "retime", "cancel")


@dataclass(frozen=True)
class Effect(Question):
    """It asks for FIGURES on the day as it is, and for what some changes add to them."""

    changes: tuple[Change, ...]

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return self.draw.key, DayFigures(self.draw).key, self.draw.with_changes(self.changes).key

    def answer(self, record: Record, cache: Store) -> Arrays:
        unchanged = DayFigures(self.draw)
        figures = cache.fetch(unchanged.key, lambda: unchanged.answer(record, cache))["figures"]
        if _touch_the_whole_day(self.changes):  # then it is a replay like any other, and shared
            whole = self.draw.with_changes(self.changes).record(cache)
            return {"figures": figures, "added": figures_of(Outcome.of(whole).score) - figures}
        before, after = map(figures_of, effect_of(self.changes, record))
        return {"figures": figures, "added": after - before}


def effect_of(changes: Sequence[Change], base: Record) -> tuple[Score, Score]:
    """Without and with the changes: the score of the flights that came until their effect faded."""
    record, until = replay_stretch(changes, base)
    before, after = (
        score_areas(r.timeline.hub, r.timeline.final, r.locked(until), r.settings)
        for r in (base, record)
    )
    return before, after


def replay_stretch(changes: Sequence[Change], base: Record) -> tuple[Record, float]:
    timeline, settings = changed(base.timeline, base.settings, changes)
    start, end = _touched(changes, base.timeline, timeline)
    last = max(timeline.last_arrival, base.timeline.last_arrival)
    with closing(Loop(timeline, base.policy, settings)) as loop:
        seen_from = start - settings.look_ahead - settings.step_minutes
        if min(seen_from, last) > max(timeline.start, base.timeline.start):
            loop.branch_from(base, min(seen_from, last))
        until = max(end, timeline.start) + SETTLING_MINUTES
        while until < last:
            loop.advance(until)
            if _calm_between((base, loop.record), max(end, timeline.start), until):
                return loop.record, until
            until += CHECK_EVERY_MINUTES
        loop.advance(last)
    return loop.record, last


def _touch_the_whole_day(changes: Sequence[Change]) -> bool:
    return any(change.kind not in (*_FOR_A_WHILE, *_OF_FLIGHTS) for change in changes)


def _touched(changes: Sequence[Change], old: Timeline, new: Timeline) -> tuple[float, float]:
    """From when until when the two days differ."""
    if _touch_the_whole_day(changes):
        return -math.inf, math.inf
    times = [float(t) for c in changes if c.kind in _FOR_A_WHILE for t in (c.start, c.end)]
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


def _calm_between(records: Sequence[Record], end: float, until: float) -> bool:
    """Whether, long enough before `until`, a step after `end` left no queue in either replay."""
    minutes = records[0].settings.step_minutes
    first = min(record.timeline.start for record in records) // minutes
    steps = range(first, max(first, int((until - SETTLING_MINUTES) // minutes)) + 1)
    calm = (np.array(steps) + 1) * minutes > end
    for record in records:
        hub, final, plan = record.timeline.hub, record.timeline.final, record.locked(until)
        trips = np.flatnonzero(plan != NONE)
        load = area_load(hub, final, trips, plan[trips], steps, minutes)
        queue = queue_after(load, final.staffing.capacity(first, len(steps), minutes))
        # Bags left at an area that is closed hold nobody up.
        calm &= (queue * (final.staffing.capacity(first + 1, len(steps), minutes) > 0) < 0.5).all(0)
    return bool(calm.any())

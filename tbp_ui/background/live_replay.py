"""Run a replay ahead of the page's clock."""

import math
from contextlib import closing
from functools import cached_property, lru_cache

import numpy as np

from tbp.analysis import ReplayLog, Snapshot
from tbp.experiments import ReplaySpec
from tbp_core.day import Day
from tbp_core.model import Settings, module_fingerprint
from tbp_core.policies import Policy
from tbp_core.replay import RollingHorizon, Score, Timeline
from tbp_ui.background.task import Task
from tbp_ui.storage.home import cache

UNWATCHED_SECONDS = 4.0
LOG_NAME = f"log-{module_fingerprint(ReplayLog.__module__)}"
"""A log is cached beside its replay, whose key does not cover the code that words the events."""

_snapshot = lru_cache(maxsize=16)(Snapshot)


class LiveReplay:
    """A live replay is shared by the visitors who ask for the same one, and they only read it.

    It rests when nobody is watching, so that an abandoned replay does not slow the others. Once
    finished it is kept on disk.
    """

    def __init__(self, day: Day, timeline: Timeline, policy: Policy, settings: Settings) -> None:
        self.policy, self._spec = policy, ReplaySpec.of(day, policy, settings, None)
        self._loop, self._cache = RollingHorizon(timeline, policy, settings), cache()
        self.record, self.log = self._loop.record, ReplayLog()
        self.reached, self.finished = timeline.start - 1, False
        if (kept := self._cache.get(self._spec.key)) and LOG_NAME in kept:
            self.record = self._spec.unpack(kept, timeline)
            self.log = ReplayLog.from_json(kept[LOG_NAME].item().decode())
            self.reached, self.finished = self.log.costs[-1][0], True
        self._task = Task(self._run_ahead, rest_after=UNWATCHED_SECONDS)
        self._wanted_until = -math.inf

    @property
    def score(self) -> Score | None:
        """Return the whole day's score, once the replay has finished."""
        return self._final.score if self.finished else None

    @cached_property
    def _final(self) -> Snapshot:
        return Snapshot(self.record, self.reached)

    @property
    def error(self) -> str | None:
        return self._task.error

    @property
    def running(self) -> bool:
        return self._task.running

    @property
    def end(self) -> int:
        """Return the day's last minute, as far as is known yet."""
        if self.finished:
            return self.reached
        return max(self.reached + 1, math.ceil(self.record.timeline.last_arrival))

    @property
    def progress(self) -> float:
        start = self.record.timeline.start - 1
        return (self.reached - start) / (self.end - start)

    def watch(self, until: float = math.inf) -> None:
        self._wanted_until, resting = max(until, self._wanted_until), not self.running
        if not self.finished:
            self._task.watch()
            if resting:
                self._task.wait(0.05)  # usually enough for a first minute to show

    def reach(self, minute: int) -> None:
        """Wait until the minute is replayed, however long the compiler takes."""
        while self.reached < minute and not (self.finished or self.error):
            self.watch(minute)
            self._task.wait(1.0)

    def at(self, minute: int) -> Snapshot:
        """Return a snapshot. The last few are kept, as several parts of a page ask for them."""
        return _snapshot(self.record, minute)

    def alert_minutes(self) -> list[int]:
        return sorted({event.time for event in self.log.until(self.reached) if event.is_alert})

    def _run_ahead(self, task: Task[None]) -> None:
        with closing(self._loop):
            while not self.finished and task.wanted:
                if (minute := self.reached + 1) > self._wanted_until:
                    break
                self._loop.advance(minute)
                self.log.observe(Snapshot(self.record, minute))
                if ended := self.record.has_ended(minute):
                    told = np.array(self.log.as_json().encode())
                    self._spec.save(self.record, self._cache, **{LOG_NAME: told})
                self.reached, self.finished = minute, ended

"""A replay that runs ahead of the clock."""

import math
import threading
import time
from contextlib import closing
from functools import lru_cache

from tbp_core.analysis.events import EventLog
from tbp_core.analysis.snapshot import Snapshot
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy
from tbp_core.replay.loop import Loop
from tbp_core.replay.plans import corrections, describe_corrections
from tbp_core.replay.score import Score
from tbp_core.replay.timeline import Timeline
from tbp_ui.background.task import Task

UNWATCHED_SECONDS = 4.0
COST_EVERY_MINUTES = 5

_snapshot = lru_cache(maxsize=16)(Snapshot)


class LiveReplay:
    """Visitors who ask for the same replay share one, and only read it.

    It rests when nobody is watching, so that an abandoned replay does not slow the others.
    """

    def __init__(self, timeline: Timeline, policy: Policy, settings: Settings) -> None:
        self.policy = policy
        self.costs: list[tuple[int, float]] = []
        """The score so far, every few minutes."""
        self.log = EventLog()
        self.reached = timeline.start - 1
        self.finished = False
        self.score: Score | None = None
        """The whole day's, once finished."""
        self.overruled = ""
        """Where the policy broke a rule, in words, once finished."""
        self._loop = Loop(timeline, policy, settings)
        self.record = self._loop.record
        self._task: Task[None] | None = None
        self._watched_at = 0.0
        self._starting = threading.Lock()

    @property
    def error(self) -> str | None:
        return self._task.error if self._task else None

    @property
    def end(self) -> int:
        """The day's last minute, as far as is known yet."""
        if self.finished:
            return self.reached
        return max(self.reached + 1, math.ceil(self.record.timeline.last_arrival))

    @property
    def progress(self) -> float:
        start = self.record.timeline.start - 1
        return (self.reached - start) / (self.end - start)

    def watch(self) -> None:
        self._watched_at = time.monotonic()
        with self._starting:
            if not (self.finished or self.error or (self._task and self._task.running)):
                self._task = Task(self._run_ahead)
                self._task.wait(0.05)  # usually enough for a first minute to show

    def at(self, minute: int) -> Snapshot:
        """The last few are kept, as several parts of a page ask for them."""
        return _snapshot(self.record, minute)

    def alert_minutes(self) -> list[int]:
        return sorted({event.time for event in self.log.until(self.reached) if event.is_alert})

    def _run_ahead(self, _: threading.Event) -> None:
        with closing(self._loop):
            while not self.finished and time.monotonic() < self._watched_at + UNWATCHED_SECONDS:
                minute = self.reached + 1
                self._loop.advance(minute)
                ended = self.record.has_ended(minute)
                snapshot = Snapshot(self.record, minute)
                self.log.observe(snapshot)
                if ended or minute % COST_EVERY_MINUTES == 0:
                    self.costs.append((minute, snapshot.score.objective))
                self.score = snapshot.score if ended else None
                if ended:
                    self.overruled = describe_corrections(
                        self.policy.label, corrections(self.record)
                    )
                self.reached, self.finished = minute, ended

"""Play a saved attempt. Whatever changes it is saved before it is shown."""

import math
import threading
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import streamlit as st

from tbp.training import (
    FOLLOW,
    Attempt,
    EarlierDebrief,
    Feedback,
    InvalidChoice,
    mark_attempt,
    name_decision,
    rebuild_debrief,
    restore_attempt,
    stretch_of,
)
from tbp_core.day import InputError
from tbp_core.replay import Disruption
from tbp_ui.background.open_days import open_day
from tbp_ui.storage import progress, records
from tbp_ui.views.training.day_log import log_of
from tbp_ui.views.training.labels import ANSWER

AWAY_SECONDS = 10
"""With no page open for this long, the clock of a timed attempt stands still."""


class HandedIn(Exception):
    """The attempt is finished, and its trainee may see no more of it until its exam closes."""


class OpenAttempt:
    """An open attempt is tied to its records. Hold `lock` to use it, as two tabs may have it."""

    def __init__(self, attempt_id: int) -> None:
        self.lock = threading.RLock()
        self.saved = records.load_attempt(attempt_id)
        self.day = open_day(self.saved.day)
        self.paused = False
        self.refusal = ""
        self.withdrawn: list[Disruption] = []
        """The instructor has taken these back since it was opened."""
        self._owner = self.saved.owner
        self._seen_at = -math.inf

    @cached_property
    def attempt(self) -> Attempt:
        """Return the attempt at its saved minute."""
        self._reload()
        return self.at(int(self.saved.minute))

    @cached_property
    def debrief(self) -> Feedback | EarlierDebrief | None:
        """Return a finished attempt's debrief as its trainee saw it, or None if that is lost."""
        if not self.saved.on_earlier_scale:
            return progress.feedback_of(self.saved.id)
        return progress.debrief_of(self.saved.id) or self._rebuilt_debrief()

    @property
    def class_paused(self) -> bool:
        in_class = self.saved.name is not None
        return in_class and not self.saved.finished and records.class_is_paused()

    def is_current(self) -> bool:
        """Tell whether its seat has not moved. After a move, the old browser changes nothing."""
        return records.load_attempt(self.saved.id).owner == self._owner

    def at(self, minute: int) -> Attempt:
        """Rebuild the attempt at a minute from what is saved."""
        saved, day, start = self.saved, self.day.timeline, progress.start_of(self.saved.id)
        curve = self.day.missed_curve
        if start is None and not saved.finished:  # a finished one gets it with its debrief
            start = stretch_of(day, saved.exercise, curve=curve).named_start
            progress.save(saved.id, starts=start)
        injected = records.injected(attempt=saved.id)
        stretch = stretch_of(day, saved.exercise, injected, start, curve=curve)
        plan = progress.plan_of(saved.id)
        return restore_attempt(stretch, records.decisions(saved.id), minute, plan)

    def catch_up(self) -> None:
        """Catch up with the records and the wall clock, for the trainee's page. Raise HandedIn."""
        self.sync()
        away, self._seen_at = time.monotonic() - self._seen_at, time.monotonic()
        if not self._is_playable():
            self._seen_at = -math.inf
        elif self.saved.running_speed and not self.paused and away < AWAY_SECONDS:
            self._go_to(self.saved.minute + away * self.saved.speed / 60)
        if self.saved.finished and self.saved.sealed:
            raise HandedIn

    def sync(self) -> None:
        """Catch up with the records alone, so that a watcher neither moves nor wakes the clock."""
        self._reload()
        if self.saved.finished:
            return
        announced = (*self.saved.exercise.disruptions, *records.injected(attempt=self.saved.id))
        if announced != (before := self.attempt.stretch.disruptions):
            self.withdrawn = [e for e in (*self.withdrawn, *before) if e not in announced]
            self._drop_attempt()
        if self.saved.cut_short_at is not None and not self.saved.finished:
            self._go_to(self.saved.exercise.end)

    def perform(self, action: Mapping[str, Any]) -> None:
        """Do what the desk asks. The browser repeats an action until it is answered."""
        self.refusal = ""
        self.sync()
        if not self._is_playable():
            return
        attempt, saved, kind = self.attempt, self.saved, action["kind"]
        if saved.awaits_start:  # the time before the first move on is not on the clock
            self._seen_at = -math.inf
            kind = "step" if kind == "next" else kind
        if kind == "assign":
            self._assign(str(action["id"]), list(map(int, action["trips"])), int(action["area"]))
        elif kind == "pause" and not saved.exam:
            if action["paused"]:
                self.note_pause()
            self.paused = bool(action["paused"])
        elif action.get("minute") != attempt.minute:
            return
        elif kind == "step":
            self._go_to(attempt.minute + 1)
        elif kind == "next":
            attempt.advance_to_decision()
            self._go_to(attempt.minute)
        elif kind == "rewind" and not saved.exam and attempt.minute > saved.exercise.start:
            records.rewind(saved.id, attempt.minute - 1)
            self._drop_attempt()

    def use_help(self, level: int) -> None:
        if level > self.saved.help and not self.saved.finished:
            records.update_attempt(self.saved.id, help=level)
            self._reload()

    def note_pause(self) -> None:
        """Record that the trainee stops the clock, if the exercise is meant against it."""
        if self.saved.exercise.speed and not (self.saved.finished or self.saved.awaits_start):
            records.update_attempt(self.saved.id, paused=True)
            self._reload()

    def finish(self) -> None:
        """End the attempt now. The flights that are left go where they are planned."""
        self.sync()
        if self._is_playable():
            self._go_to(self.saved.exercise.end)

    def _is_playable(self) -> bool:
        saved = self.saved
        over = saved.finished or saved.cut_short_at is not None
        return not over and saved.owner == self._owner and not self.class_paused

    def _assign(self, action: str, trips: list[int], area: int) -> None:
        if records.is_saved(self.saved.id, action):
            return
        try:
            if area == FOLLOW and self.saved.exam:
                raise InvalidChoice("There is no help in an exam.")
            self.attempt.check(trips, area)
        except InvalidChoice as refusal:
            self.refusal = f"Refused: {refusal}"
            return
        self.use_help(ANSWER if area == FOLLOW else 0)
        named = name_decision(self.attempt.hub, self.attempt.minute, trips, area)
        records.add_decision(self.saved.id, action, named)
        self.attempt.decide(trips, area)

    def _go_to(self, minute: float) -> None:
        attempt, minute = self.attempt, min(minute, self.saved.exercise.end)
        attempt.advance(int(minute))
        plan = attempt.stretch.by_name(attempt.plan)
        result = mark_attempt(attempt, log_of(self.saved)) if attempt.finished else None
        met = attempt.stretch.disruptions[len(self.saved.exercise.disruptions) :]
        try:
            progress.save_progress(self.saved.id, minute, plan, result, met)
            self._reload()
        except InputError:
            self._drop_attempt()  # it may have run ahead of what is saved
            self._seen_at = -math.inf  # and the wait is not on the trainee's clock
            raise

    def _rebuilt_debrief(self) -> EarlierDebrief | None:
        saved, stretch = self.saved, self.attempt.stretch
        if found := rebuild_debrief(self.attempt, saved.points, saved.earlier_score):
            plan = stretch.by_name(self.attempt.plan)
            progress.save(saved.id, starts=stretch.named_start, plans=plan, debriefs=found)
        return found

    def _reload(self) -> None:
        self.saved = records.load_attempt(self.saved.id)

    def _drop_attempt(self) -> None:
        """The attempt is rebuilt from what is saved when it is next needed."""
        vars(self).pop("attempt", None)


@st.cache_resource(
    max_entries=60, show_spinner="Setting up the desk", validate=OpenAttempt.is_current
)
def open_attempt(attempt_id: int) -> OpenAttempt:
    """Return the one open attempt with this id, which all tabs and watchers share."""
    return OpenAttempt(attempt_id)

"""A saved attempt, brought to life. Whatever changes it is saved before it is shown."""

import threading
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import streamlit as st

from tbp_core.model.arrays import NONE
from tbp_core.model.hub import index_of
from tbp_core.training.advice import Assessment, assess
from tbp_core.training.attempt import FOLLOW, Attempt, Decision, Refusal
from tbp_core.training.debrief import Debrief, debrief
from tbp_core.training.stretch import Stretch, stretch_of
from tbp_ui.background.library import open_day
from tbp_ui.storage import records

HELP_GRADES = ("No help", "Warning", "Reason", "Answer")
AWAY_SECONDS = 10
"""With no page open for this long, the clock of a timed attempt stands still."""

_CHOICES = {"follow": FOLLOW, "none": NONE}
_building = threading.Lock()


class OpenAttempt:
    """Hold `lock` while using it: the same attempt may be open in two tabs."""

    def __init__(self, attempt_id: int) -> None:
        self.lock = threading.RLock()
        self.saved = records.attempts("id", attempt_id)[0]
        self.day = open_day(self.saved.day)
        self.paused = False
        self.refusal = ""
        self._seen_at = -np.inf
        self._assessments: dict[tuple[Any, ...], Assessment] = {}
        self.attempt = self.at(int(self.saved.minute))

    def at(self, minute: int) -> Attempt:
        """Rebuilt from what is saved."""
        hub = self.day.timeline.hub
        made = [
            Decision(
                when,
                tuple(index_of(trips, hub.trip_names).tolist()),
                _CHOICES.get(choice) or int(index_of([area], hub.area_names)[0]),
            )
            for when, trips, choice, area in records.decisions(self.saved.id)
        ]
        return Attempt(self._stretch(), made, minute)

    def catch_up(self) -> None:
        """With injected disruptions, and with the wall clock."""
        self._reload()
        if self._stretch().disruptions != self.attempt.stretch.disruptions:
            self._rebuild()
        away, self._seen_at = time.monotonic() - self._seen_at, time.monotonic()
        if self.saved.speed and not (self.paused or self.saved.finished) and away < AWAY_SECONDS:
            self._go_to(self.saved.minute + away * self.saved.speed / 60)

    def perform(self, action: Mapping[str, Any]) -> None:
        """An action may arrive twice, as the browser repeats it until it is answered."""
        saved, attempt, kind = self.saved, self.attempt, action["kind"]
        self.refusal = ""
        if saved.finished:
            return
        if kind == "assign":
            self._assign(str(action["id"]), list(map(int, action["trips"])), int(action["area"]))
        elif kind == "pause" and not saved.exam:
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
            self._reload()
            self._rebuild()

    def use_help(self, grade: int) -> None:
        if grade > self.saved.help and not self.saved.finished:
            records.update_attempt(self.saved.id, help=grade)
            self._reload()

    def finish(self) -> None:
        """The flights that are left go where they are planned."""
        self._go_to(self.saved.exercise.end)

    def assessment(self, attempt: Attempt, plan: np.ndarray, arrival: int) -> Assessment:
        advice = attempt.advice
        its_own = plan[advice.situation.hub.trips.arrival[advice.window.trips] == arrival]
        key = advice, arrival, its_own.tobytes()
        if key not in self._assessments:
            self._assessments = {k: v for k, v in self._assessments.items() if k[0] is advice}
            self._assessments[key] = assess(advice, plan, arrival)
        return self._assessments[key]

    @cached_property
    def debrief(self) -> Debrief:
        return debrief(self.attempt)

    def _assign(self, action: str, trips: list[int], area: int) -> None:
        if records.is_saved(self.saved.id, action):
            return
        hub = self.day.timeline.hub
        try:
            if area == FOLLOW and self.saved.exam:
                raise Refusal("There is no help in an exam.")
            self.attempt.check(trips, area)
        except Refusal as refusal:
            self.refusal = f"Refused: {refusal}"
            return
        choice = next((name for name, value in _CHOICES.items() if value == area), "area")
        place = hub.area_names[area] if choice == "area" else ""
        names = hub.trip_names[trips].tolist()
        records.add_decision(self.saved.id, action, self.attempt.minute, names, choice, place)
        self.attempt.decide(trips, area)
        self.use_help(len(HELP_GRADES) - 1 if area == FOLLOW else 0)

    def _go_to(self, minute: float) -> None:
        self.attempt.advance(int(minute))
        result = {}
        if self.attempt.finished:
            result = {"points": self.debrief.costs["trainee"].points, "mark": self.debrief.mark}
        records.update_attempt(self.saved.id, minute=min(minute, self.saved.exercise.end), **result)
        self._reload()

    def _stretch(self) -> Stretch:
        injected = records.injected(attempt=self.saved.id)
        with _building:  # or a class that starts together would each run the same lead-in
            return stretch_of(self.day.timeline, self.saved.exercise, injected)

    def _reload(self) -> None:
        self.saved = records.attempts("id", self.saved.id)[0]

    def _rebuild(self) -> None:
        self.attempt = self.at(int(self.saved.minute))
        vars(self).pop("debrief", None)


@st.cache_resource(max_entries=60, show_spinner="Setting up the desk")
def open_attempt(attempt_id: int) -> OpenAttempt:
    return OpenAttempt(attempt_id)

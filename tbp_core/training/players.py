"""Scripted trainees. They see only the desk, and they use it as a person would."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.training.attempt import Attempt, Refusal
from tbp_core.training.desk import Desk
from tbp_core.training.stretch import Stretch

LEAST_RISK = 0.2
"""Bags. A smaller difference between two areas is not worth a longer drive."""


@dataclass(frozen=True, kw_only=True)
class Habit:
    """The nearest area with room, and whatever else a lesson has added to that."""

    room: float = 100
    """Percent. An area has room if the bars that the flight is in stay at or under this."""
    minds_risk: bool = False
    """Of the areas with room, it takes the one with the fewest bags at risk."""
    splits: bool = False
    """A flight that does not fit its first choice is placed trip by trip."""
    heeds_news: bool = False
    """After news it decides again about the flights that are still open."""
    distrusts: bool = False
    """It wants room also if the bags come a bar earlier or later."""

    def __call__(self, desk: Desk, rows: Ints) -> None:
        attempt = desk.attempt
        first, area = self._choice(desk, rows)
        if not (self.splits and area != first and len(rows) > 1):
            attempt.decide(desk.trips[rows].tolist(), area)
            return
        attempt.decide(desk.trips[rows].tolist(), NONE)
        for part in _parts(desk, rows):
            with suppress(Refusal):
                attempt.decide(desk.trips[part].tolist(), self._choice(desk, part)[1])

    def _choice(self, desk: Desk, rows: Ints) -> tuple[int, int]:
        """The area it would like, and the one it takes."""
        open_ = np.flatnonzero(~desk.barred(rows))
        open_ = open_ if len(open_) else np.flatnonzero(~desk.barred(rows[:1]))
        peaks = self._peaks(*desk.previews(rows))
        roomy = open_[peaks[open_] <= self.room]
        taken = self._liked(desk, rows, roomy) if len(roomy) else open_[peaks[open_].argmin()]
        return self._liked(desk, rows, open_), int(taken)

    def _liked(self, desk: Desk, rows: Ints, areas: Ints) -> int:
        if self.minds_risk:
            risk = desk.at_risk(rows)[areas]
            areas = areas[risk < risk.min() + LEAST_RISK - 1e-6]
        return int(areas[desk.drive_minutes(rows)[areas].argmin()])

    def _peaks(self, bars: Floats, own: Floats) -> Floats:
        peaks = np.where(own > 0, bars, 0).max(axis=1)
        for shift in (-1, 1) if self.distrusts else ():
            moved = np.roll(own, shift, axis=1)
            peaks = np.maximum(peaks, np.where(moved > 0, bars - own + moved, 0).max(axis=1))
        return peaks


def _parts(desk: Desk, rows: Ints) -> list[Ints]:
    """Trips, but one of a single container goes with the trip beside it."""
    alone = desk.attempt.seen.window.pairing.tied[rows]
    starts = [at for at in range(1, len(rows)) if not alone[at] and not (at == 1 and alone[0])]
    return np.split(rows, starts)


def play(stretch: Stretch, player: Callable[[Desk, Ints], None]) -> Attempt:
    """Self-paced: it decides each flight once, when the clock waits for it."""
    attempt, heeds = Attempt(stretch), isinstance(player, Habit) and player.heeds_news
    while not attempt.finished:
        desk, due = Desk(attempt), set(attempt.waiting())
        if heeds and (attempt.has_news or attempt.moved()):
            made = attempt.decided()
            again = [one for one, rows in desk.flights.items() if made[rows].any()]
            for arrival in again:
                attempt.decide(desk.trips[desk.flights[arrival]].tolist(), NONE)
            due |= set(again)
        for arrival, rows in desk.flights.items():
            if arrival in due:
                with suppress(Refusal):
                    player(desk, rows)
        attempt.advance_to_decision()
    return attempt

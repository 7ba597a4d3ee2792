"""Play exercises with scripted trainees, who see only the desk and use it as a person would."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbp.training.attempt import ORDER_RUN, Attempt, InvalidChoice
from tbp.training.desk import Desk
from tbp.training.run_desk import RunPlayer
from tbp.training.run_grader import order_best_run
from tbp.training.stretch import Stretch
from tbp_core.model import NONE, Floats, Ints

ROOM, ROOM_FOR_TIGHT = 100, 140
"""An area has room if the bars that the flight is in stay at or under this percent."""
LEAST_RISK = 0.3
"""A difference of fewer bags between two areas is not worth a longer drive."""


@dataclass(frozen=True, kw_only=True)
class ScriptedTrainee:
    """This stand-in takes the nearest area with room, or the least full, and may add lessons."""

    minds_risk: bool = False
    """It prefers an area with fewer bags at risk, if that has the room for tight bags."""
    splits: bool = False
    """A flight that it would not send to its nearest area is placed trip by trip."""
    heeds_news: bool = False
    """After news it decides again about the flights that are still open."""
    distrusts: bool = False
    """It wants room in the bar after the flight's last, and no closure in the two after it."""

    def __call__(self, desk: Desk, rows: Ints) -> None:
        attempt = desk.attempt
        first, area = self._choice(desk, rows)
        if not (self.splits and area != first and len(rows) > 1):
            attempt.decide(desk.trips[rows].tolist(), area)
            return
        attempt.decide(desk.trips[rows].tolist(), NONE)
        for part in desk.parts(rows):
            with suppress(InvalidChoice):
                attempt.decide(desk.trips[part].tolist(), self._choice(desk, part)[1])

    def _choice(self, desk: Desk, rows: Ints) -> tuple[int, int]:
        """Return the nearest area, and the one that it takes."""
        open_ = np.flatnonzero(~desk.barred(rows))
        open_ = open_ if len(open_) else np.flatnonzero(~desk.barred(rows[:1]))
        peaks, risk = self._peaks(desk, rows), desk.at_risk(rows)
        drives = desk.drive_minutes(rows)
        roomy = open_[peaks[open_] <= ROOM]
        taken = roomy[drives[roomy].argmin()] if len(roomy) else open_[peaks[open_].argmin()]
        safer = (peaks <= ROOM_FOR_TIGHT) & (risk <= risk[taken] - LEAST_RISK + 1e-6)
        if self.minds_risk and safer[open_].any():
            taken = min(open_[safer[open_]], key=lambda area: (risk[area], drives[area]))
        return int(open_[drives[open_].argmin()]), int(taken)

    def _peaks(self, desk: Desk, rows: Ints) -> Floats:
        bars, own = desk.previews(rows)
        watched = own > 0
        if self.distrusts:
            watched[:, 1:] |= watched[:, :-1]
            closing = desk.attempt.priced.window.capacity == 0
            closing[:, :-1] |= closing[:, 1:]
            bars = np.where(closing, np.inf, bars)
        return np.where(watched, bars, 0).max(axis=1)


class LessonPlayers(NamedTuple):
    """One of these players has learnt a topic's lesson, and the other has not."""

    learnt: ScriptedTrainee
    unlearnt: ScriptedTrainee | None = None
    """It is None if that player always uses the nearest area, which no mark lets pass."""
    text: str = "Use the nearest area whose bars stay within 100%."


_BASIC = ScriptedTrainee()
_CAREFUL = ScriptedTrainee(minds_risk=True)
ALL_ROUND = replace(_CAREFUL, splits=True, heeds_news=True)
"""It also plays an exercise that names no topic."""

LESSONS = {
    "room": LessonPlayers(_BASIC),
    "tight": LessonPlayers(_CAREFUL, _BASIC),
    "waves": LessonPlayers(_CAREFUL),
    "staffing": LessonPlayers(ALL_ROUND),
    "news": LessonPlayers(replace(_CAREFUL, heeds_news=True), _CAREFUL),
    "headroom": LessonPlayers(replace(_CAREFUL, distrusts=True), _CAREFUL),
    "runs": LessonPlayers(_CAREFUL),
}


def play_exercise(
    stretch: Stretch,
    player: Callable[[Desk, Ints], None],
    look: Callable[[Attempt], Desk] = Desk,
    runs: RunPlayer = order_best_run,
) -> Attempt:
    """Play self-paced to the end, deciding each flight when the clock waits for it."""
    attempt, heeds = Attempt(stretch), isinstance(player, ScriptedTrainee) and player.heeds_news
    while not attempt.finished:
        desk, due = look(attempt), set(attempt.waiting())
        if heeds and (attempt.has_news or attempt.changed_flights()):
            made = attempt.decided()
            again = [one for one, rows in desk.flights.items() if made[rows].any()]
            for arrival in again:
                attempt.decide(desk.trips[desk.flights[arrival]].tolist(), NONE)
            due |= set(again)
        for arrival, rows in desk.flights.items():
            if arrival in due:
                with suppress(InvalidChoice):
                    player(desk, rows)
        order_runs(attempt, runs)
        attempt.advance_to_decision()
    return attempt


def order_runs(attempt: Attempt, player: RunPlayer) -> None:
    """Order every direct run that the player wants in this minute."""
    desk = attempt.run_desk
    while desk and (pair := player(desk, attempt.orders, attempt.minute)) != NONE:
        attempt.decide([pair], ORDER_RUN)

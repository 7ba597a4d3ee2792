"""Play exercises with scripted trainees, who see only the desk and use it as a person would."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbp.training.attempt import ORDER_RUN, Attempt, InvalidChoice
from tbp.training.desk import Desk
from tbp.training.run_desk import RunPlayer
from tbp.training.run_grader import order_best_run
from tbp.training.stretch import Stretch
from tbp.training.trainee_policy import FOLLOW
from tbp_core.model import NONE, Floats, Ints

ROOM, ROOM_FOR_TIGHT = 120, 140
"""An area has room if the bars that the flight is in stay at or under this percent."""
LEAST_RISK = 0.3
"""A difference of fewer bags between two areas is not worth a longer drive."""
LAST_LOOK_MINUTES = 2
MISREAD = 0.05
"""This is the standard deviation of a hurried reading of a bar, as a share of its height."""


@dataclass(frozen=True, kw_only=True)
class ScriptedTrainee:
    """This stand-in takes the nearest area with room, or the least full, and may add lessons."""

    minds_risk: bool = False
    """It prefers an area with fewer bags at risk, if that has the room for tight bags."""
    splits: bool = False
    """A flight that it would not send to its nearest area is placed trip by trip."""
    heeds_news: bool = False
    """It decides a flight again after news or a change, or if its bars have grown too tall."""
    distrusts: bool = False
    """It wants room in the bar after the flight's last, and no closure in the two after it."""
    plans_ahead: bool = False
    """It places each flight as soon as that is listed, and again just before it comes."""

    @property
    def rules(self) -> list[str]:
        """Return what it does, as the sentences of a written lesson."""
        sentences = {
            "Place each flight as soon as it is listed, so that the charts show what is coming. "
            f"Check it again {LAST_LOOK_MINUTES} minutes before it is due.": self.plans_ahead,
            "Leave time to spare: count the bar after the flight's last too, and shun an area "
            "that closes within two bars of it.": self.distrusts,
            f"Use the nearest area where the flight's bars stay within {ROOM}%, or else the one "
            "where they are lowest.": True,
            f"If another has at least {LEAST_RISK} fewer bags at risk, use that, up to "
            f"{ROOM_FOR_TIGHT}%.": self.minds_risk,
            "If it is not the nearest, place the flight trip by trip.": self.splits,
            "Decide a flight again after news, if it changes, or if its bar grows past "
            f"{ROOM}%.": self.heeds_news,
        }
        return [sentence for sentence, applies in sentences.items() if applies]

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


@dataclass(frozen=True, eq=False)
class HurriedDesk(Desk):
    """At this desk each chart is misread a little, as by a person in a hurry."""

    rng: np.random.Generator

    def previews(self, rows: Sequence[int] | Ints) -> tuple[Floats, Floats]:
        bars, own = super().previews(rows)
        return bars * self.rng.normal(1, MISREAD, (len(bars), 1)), own


class LessonPlayers(NamedTuple):
    """One of these players has learnt a topic's lesson, and the other has not."""

    learnt: ScriptedTrainee
    unlearnt: ScriptedTrainee | None = None
    """It is None if cheap players stand for those without the lesson, as none of them passes."""
    opening: str = ""
    """The written lesson begins with this, before the player's rules."""

    @property
    def text(self) -> str:
        return " ".join(filter(None, [self.opening, *self.learnt.rules]))


_BASIC = ScriptedTrainee()
_ALERT = ScriptedTrainee(heeds_news=True)
_CAREFUL = replace(_ALERT, minds_risk=True)
ALL_ROUND = replace(_CAREFUL, splits=True)
"""It also plays an exercise that names no topic."""

LESSONS = {
    "room": LessonPlayers(_BASIC, opening="A short queue costs less than a long drive."),
    "news": LessonPlayers(_ALERT, _BASIC),
    "tight": LessonPlayers(_CAREFUL, _ALERT),
    "waves": LessonPlayers(_CAREFUL),
    "staffing": LessonPlayers(ALL_ROUND),
    "headroom": LessonPlayers(replace(_CAREFUL, distrusts=True), _CAREFUL),
    "runs": LessonPlayers(
        _CAREFUL, opening="Send a vehicle only for a run that saves 1.0 bags or more, best first."
    ),
    "drivers": LessonPlayers(
        _CAREFUL,
        opening="A wait for a driver uses up the bags' spare time, and moves them into later bars.",
    ),
    "ahead": LessonPlayers(replace(ALL_ROUND, plans_ahead=True)),
}


def lesson_of(topic: str) -> LessonPlayers:
    """Return the players of a topic, or of an exercise that names none."""
    return LESSONS.get(topic, LessonPlayers(ALL_ROUND))


def play_exercise(
    stretch: Stretch,
    player: Callable[[Desk, Ints], None],
    look: Callable[[Attempt], Desk] = Desk,
    runs: RunPlayer = order_best_run,
) -> Attempt:
    """Play to the end. Any player decides each flight when the self-paced clock waits for it."""
    attempt, rules = Attempt(stretch), player if isinstance(player, ScriptedTrainee) else _BASIC
    checked: set[int] = set()
    while not attempt.finished:
        desk, due = look(attempt), set(attempt.waiting())
        again = _unsettled(desk) if rules.heeds_news else set()
        if rules.plans_ahead:
            made = attempt.decided()
            new = {arrival for arrival, rows in desk.flights.items() if not made[rows].all()}
            _decide(desk, player, new)
            due = _nearly_there(desk) - checked
            checked |= due
        else:
            for arrival in again:
                attempt.decide(desk.trips[desk.flights[arrival]].tolist(), NONE)
        _decide(desk, player, due | again)
        order_runs(attempt, runs)
        if rules.plans_ahead:
            attempt.advance(attempt.minute + 1)
        else:
            attempt.advance_to_decision()
    return attempt


def play_first_screen(stretch: Stretch, player: Callable[[Desk, Ints], None]) -> Attempt:
    """Decide all that is listed at the start, and then finish at once."""
    attempt = Attempt(stretch)
    desk = Desk(attempt)
    _decide(desk, player, set(desk.flights))
    attempt.advance(stretch.exercise.end)
    return attempt


def copy_the_optimiser(desk: Desk, rows: Ints) -> None:
    """Enter by hand the areas that the optimiser would use now."""
    attempt, trips = desk.attempt, desk.trips[rows].tolist()
    attempt.decide(trips, FOLLOW)  # or the first trip alone might break the pairing rule
    for trip, area in zip(trips, attempt.advice.plan[rows].tolist(), strict=True):
        attempt.decide([trip], area)


def _decide(desk: Desk, player: Callable[[Desk, Ints], None], arrivals: set[int]) -> None:
    for arrival, rows in desk.flights.items():
        if arrival in arrivals:
            with suppress(InvalidChoice):
                player(desk, rows)


def _unsettled(desk: Desk) -> set[int]:
    """Return the decided flights that news may touch, that have changed, or that lack room."""
    attempt = desk.attempt
    made, changed, plan = attempt.decided(), attempt.changed_flights(), attempt.open_plan

    def lacks_room(rows: Ints) -> bool:
        return any(desk.own_peaks(rows[plan[rows] == at])[0][at] > ROOM for at in set(plan[rows]))

    return {
        arrival
        for arrival, rows in desk.flights.items()
        if made[rows].any() and (attempt.has_news or arrival in changed or lacks_room(rows))
    }


def _nearly_there(desk: Desk) -> set[int]:
    due = desk.attempt.priced.situation.known.facts.on_block
    return {one for one in desk.flights if due[one] <= desk.attempt.minute + LAST_LOOK_MINUTES}


def order_runs(attempt: Attempt, player: RunPlayer) -> None:
    """Order every direct run that the player wants in this minute."""
    desk = attempt.run_desk
    while desk and (pair := player(desk, attempt.orders, attempt.minute)) != NONE:
        attempt.decide([pair], ORDER_RUN)

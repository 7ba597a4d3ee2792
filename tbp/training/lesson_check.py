"""Tell which of a trainee's choices followed the exercise's lesson, by asking its player."""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial

import numpy as np

from tbp.training.attempt import Attempt, InvalidChoice
from tbp.training.desk import Desk
from tbp.training.exercise import Exercise
from tbp.training.feedback import FULL
from tbp.training.run_grader import order_best_run
from tbp.training.scripted_trainees import LEAST_RISK, LESSONS, ScriptedTrainee
from tbp.training.trainee_policy import FOLLOW
from tbp_core.model import NONE, TINY, Ints

Player = Callable[[Desk, Ints], None]

GUIDE_ROOM_FOR_TIGHT = 140


def lesson_player(exercise: Exercise) -> Player | None:
    """Return the player of an exercise's lesson, or None if nobody knows what its words ask for."""
    if exercise.guided:
        return _as_the_guide_says
    if exercise.teaches and exercise.lesson:
        return LESSONS[exercise.teaches].learnt
    known = (LESSONS[topic] for topic in ("staffing", *LESSONS))
    return next((one.learnt for one in known if one.text == exercise.lesson), None)


def heeds_news(exercise: Exercise) -> bool:
    """Tell whether the lesson asks for a flight to be decided again after news."""
    player = lesson_player(exercise)
    return isinstance(player, ScriptedTrainee) and player.heeds_news


def followed_lesson(attempt: Attempt, arrivals: Collection[int]) -> dict[int, int]:
    """Find those arrivals that the lesson's player would have placed as the trainee did.

    It is asked at the trainee's own desk, as that stood at their last decision on the flight. Each
    arrival comes with the peak that its charts then showed, in percent.
    """
    exercise, decided = attempt.stretch.exercise, attempt.known_when_decided
    minutes = {arrival: int(decided[arrival].now) for arrival in arrivals if arrival in decided}
    if (player := lesson_player(exercise)) is None or not minutes:
        return {}
    players = [player]
    if exercise.guided:  # the coach has a flight placed trip by trip, even if it fits as a whole
        players.append(partial(_trip_by_trip, player))
    again, found = Attempt(attempt.stretch), {}
    for minute in range(exercise.start, max(minutes.values()) + 1):
        again.advance(minute)
        desks = _wishes_during(attempt, minute, again.trainee.wishes)
        for arrival in (arrival for arrival, then in minutes.items() if then == minute):
            trips = attempt.hub.trips_of(arrival)
            wanted = attempt.record.area[trips]
            # To confirm an area again changes no wish, so it may have been at any of these.
            since = (wishes for wishes in desks if (wishes[trips] == wanted).all())
            peaks = (_peak_if_chosen(again, one, trips, each) for one in since for each in players)
            if (peak := next((peak for peak in peaks if peak is not None), None)) is not None:
                found[arrival] = peak
        _set_wishes(again, desks[-1])
    return found


def runs_followed_lesson(attempt: Attempt) -> bool:
    """Tell whether the trainee ordered just the direct runs that their lesson asks for."""
    desk = attempt.run_desk
    if desk is None or attempt.stretch.exercise.teaches != "runs":
        return False
    return {pair for _, pair in attempt.orders} == {pair for _, pair in desk.played(order_best_run)}


def _wishes_during(attempt: Attempt, minute: int, first: Ints) -> list[Ints]:
    """List the wishes as a minute began, and after each of its decisions."""
    found, charted = [first], attempt.charted_at(minute)
    for change in attempt.trainee.changes:
        if change.minute == minute:
            found.append(found[-1].copy())
            areas = np.where(change.areas == FOLLOW, charted[change.trips], change.areas)
            found[-1][change.trips] = areas
    return found


def _peak_if_chosen(again: Attempt, wishes: Ints, trips: Ints, player: Player) -> int | None:
    """Take a flight's wishes back, and return its peak if the player then wishes the same."""
    desk, others, wanted = Desk(again), wishes.copy(), wishes[trips]
    rows = np.flatnonzero(np.isin(desk.trips, trips))
    if len(rows) < len(trips):
        return None
    others[trips] = NONE
    _set_wishes(again, others)
    with suppress(InvalidChoice):
        player(desk, rows)
    if (desk.charted()[rows] != wanted).any():
        return None
    return round(max(desk.own_peaks(rows[wanted == area])[0][area] for area in set(wanted)))


def _set_wishes(attempt: Attempt, wishes: Ints) -> None:
    attempt.trainee.wishes = wishes
    attempt.decide([], NONE)  # which plans the minute anew


def _as_the_guide_says(desk: Desk, rows: Ints) -> None:
    peaks = desk.own_peaks(rows)[0].round().tolist()
    risks, drives = desk.at_risk(rows), desk.drive_minutes(rows)
    if areas := np.flatnonzero(~desk.barred(rows)).tolist():
        area = min(areas, key=lambda at: (max(FULL, peaks[at]), drives[at]))
        if risks[area] - risks[areas].min() >= LEAST_RISK - TINY:
            bearable = (at for at in areas if peaks[at] <= GUIDE_ROOM_FOR_TIGHT)
            area = min((area, *bearable), key=lambda at: risks[at])
        desk.attempt.decide(desk.trips[rows].tolist(), area)


def _trip_by_trip(player: Player, desk: Desk, rows: Ints) -> None:
    for part in desk.parts(rows):
        player(desk, part)

"""Scripted trainees for the marks benchmark. Each plays at the real desk, decision by decision."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from tbp.training.attempt import Attempt, InvalidChoice
from tbp.training.desk import Desk
from tbp.training.run_desk import RunDesk
from tbp.training.run_grader import blind_orders
from tbp.training.scripted_trainees import (
    ALL_ROUND,
    LESSONS,
    LessonPlayers,
    order_runs,
    play_exercise,
)
from tbp.training.stretch import Stretch
from tbp.training.trainee_policy import FOLLOW
from tbp_core.model.arrays import Floats, Ints

MISREAD = 0.05
"""The standard deviation of a hurried reading of a bar, as a share of its height."""
RANDOM_PLAYERS = 4


@dataclass(frozen=True, eq=False)
class HurriedDesk(Desk):
    """Variants are vetted with exact readings, so only inexact ones can test a lesson."""

    rng: np.random.Generator

    def previews(self, rows: Sequence[int] | Ints) -> tuple[Floats, Floats]:
        bars, own = super().previews(rows)
        return bars * self.rng.normal(1, MISREAD, (len(bars), 1)), own


def sending(choose: Callable[[Desk, Ints], int]) -> Callable[[Desk, Ints], None]:
    def player(desk: Desk, rows: Ints) -> None:
        desk.attempt.decide(desk.trips[rows].tolist(), choose(desk, rows))

    return player


def nearest(desk: Desk, rows: Ints) -> int:
    return int(np.where(desk.barred(rows), np.inf, desk.drive_minutes(rows)).argmin())


def copying_by_hand(stretch: Stretch) -> Attempt:
    """Whenever the clock waits, it copies the answer for each flight that is or was waiting."""
    attempt, asked = Attempt(stretch), set[int]()
    while not attempt.finished:
        desk = Desk(attempt)
        asked |= set(attempt.waiting())
        for rows in (rows for arrival, rows in desk.flights.items() if arrival in asked):
            trips = desk.trips[rows].tolist()
            with suppress(InvalidChoice):
                attempt.decide(trips, FOLLOW)
                for trip, area in zip(trips, attempt.advice.plan[rows].tolist(), strict=True):
                    attempt.decide([trip], area)
        order_runs(attempt, RunDesk.advice)
        attempt.advance_to_decision()
    return attempt


def blind_attempts(stretch: Stretch, rng: np.random.Generator) -> list[tuple[str, Attempt]]:
    areas = stretch.timeline.hub.area_names.tolist()
    turns = count(int(rng.integers(len(areas))))
    choosers: list[tuple[str, Callable[[Desk, Ints], int]]] = [
        ("nearest", nearest),
        ("rotation", lambda *_: next(turns) % len(areas)),
        *[("random", lambda *_: int(rng.integers(len(areas))))] * RANDOM_PLAYERS,
        *((f"only {name}", partial(lambda at, *_: at, at)) for at, name in enumerate(areas)),
    ]
    players = [("do nothing", lambda *_: None), *((n, sending(c)) for n, c in choosers)]
    if not stretch.exercise.vehicles:
        return [(name, play_exercise(stretch, player)) for name, player in players]
    # Each orders no runs, all, or a random half. The last few know the areas, but not the runs.
    shares = [
        0.0,
        *rng.choice([0.0, 0.5, 1.0], len(players) - 1),
        0.0,
        1.0,
        *[0.5] * RANDOM_PLAYERS,
    ]
    names = "no runs", "all runs", *["random runs"] * RANDOM_PLAYERS
    players += [(name, LESSONS["runs"].learnt) for name in names]
    pairs = len(stretch.timeline.hub.connections.bags)
    return [
        (name, play_exercise(stretch, player, runs=blind_orders(rng.random(pairs) < share)))
        for (name, player), share in zip(players, shares, strict=True)
    ]


def skilled_attempts(stretch: Stretch, rng: np.random.Generator) -> list[tuple[str, Attempt]]:
    lesson = LESSONS.get(stretch.exercise.teaches, LessonPlayers(ALL_ROUND))
    return [
        ("lesson", play_exercise(stretch, lesson.learnt, partial(HurriedDesk, rng=rng))),
        ("copy", copying_by_hand(stretch)),
        ("follow", play_exercise(stretch, sending(lambda *_: FOLLOW), runs=RunDesk.advice)),
    ]

"""Scripted trainees for the marks benchmark. Each plays at the real desk, decision by decision."""

from contextlib import suppress
from functools import partial

import numpy as np

from tbp.training.attempt import Attempt, InvalidChoice
from tbp.training.cheap_players import CheapPlayer, Line, Memory, choose_areas
from tbp.training.desk import Desk
from tbp.training.scripted_trainees import (
    HurriedDesk,
    lesson_of,
    play_exercise,
    play_first_screen,
)
from tbp.training.stretch import Stretch
from tbp_core.model.arrays import NONE, Ints


def playing_cheaply(stretch: Stretch, player: CheapPlayer) -> Attempt:
    """Where there are vehicles, it orders the runs as the lesson says, which needs no chart."""
    subset = np.isin(np.arange(len(stretch.hub.area_names)), player.areas)[None]
    memory = Memory(subset)

    def decide(desk: Desk, rows: Ints) -> None:
        for part in desk.parts(rows) if player.pace == "by trip" else [rows]:
            line = Line.of(desk, part)
            if (area := int(choose_areas(player.rule, line, subset, memory)[0])) != NONE:
                with suppress(InvalidChoice):
                    desk.attempt.decide(line.trips.tolist(), area)

    play = play_first_screen if player.pace == "first screen only" else play_exercise
    return play(stretch, decide)


def following_the_lesson(stretch: Stretch, rng: np.random.Generator) -> Attempt:
    """It misreads the charts in ways of its own, which the vetting has not seen."""
    player = lesson_of(stretch.exercise.teaches).learnt
    return play_exercise(stretch, player, partial(HurriedDesk, rng=rng))

"""Plan as every cheap player would: one who uses some of the areas, and reads no chart.

A cheap player has a rule that reads at most one figure of a flight's line. It decides whenever
the clock waits, or only once, on the first screen. All the players of one rule plan together.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.desk import Desk
from tbp.training.stretch import Stretch
from tbp_core.model import NONE, Flags, Floats, Ints

MOST_SUBSETS = 127
"""That is every subset of seven areas. Of more areas, a sample is taken."""


class Line(NamedTuple):
    """A line holds what the desk shows of a flight, or of a part of one, outside the charts."""

    trips: Ints
    bags: float
    drive_minutes: Floats
    at_risk: Floats
    barred: Flags

    @classmethod
    def of(cls, desk: Desk, rows: Ints) -> "Line":
        bags = float(desk.attempt.priced.window.bags[rows].sum())
        figures = desk.drive_minutes(rows), desk.at_risk(rows), desk.barred(rows)
        return cls(desk.trips[rows], bags, *figures)


class Memory:
    """This holds, as [player, area], what each player has sent where."""

    def __init__(self, subsets: Flags) -> None:
        self.bags = np.zeros(subsets.shape)
        self.last_used = np.zeros(subsets.shape)
        """It has the number of the area's latest turn, from 1, or 0 if it has had none."""
        self.turn = 0

    def note(self, line: Line, areas: Ints) -> None:
        players = np.flatnonzero(areas != NONE)
        self.turn += 1
        self.bags[players, areas[players]] += line.bags
        self.last_used[players, areas[players]] = self.turn


Rule = Callable[[Line, Flags, Memory], Floats]
"""Given the [player, area] flags of what each may use, a rule ranks the areas: the lowest wins."""

_TIE = 1e-4
"""A figure times this only breaks ties, as the desk shows tenths."""


def _places(figure: Floats, usable: Flags) -> Ints:
    """Number each player's usable areas from 0, the lowest figure first."""
    return np.where(usable, figure, np.inf).argsort(axis=1, kind="stable").argsort(axis=1)


def _in_turn(first: int, line: Line, usable: Flags, memory: Memory) -> Floats:
    areas = usable.shape[1]
    return memory.last_used + _TIE * ((np.arange(areas) - first) % areas)


def _nearest_in_turn(count: int, line: Line, usable: Flags, memory: Memory) -> Floats:
    return np.where(_places(line.drive_minutes, usable) < count, memory.last_used, memory.turn + 1)


def _second_nearest(line: Line, usable: Flags, memory: Memory) -> Floats:
    return np.where(_places(line.drive_minutes, usable) == 1, 0.0, 1.0)


def _nearest_but_last(line: Line, usable: Flags, memory: Memory) -> Floats:
    just_used = memory.last_used == max(memory.turn, 1)
    return just_used + _TIE * line.drive_minutes


def _at_random(seed: int, line: Line, usable: Flags, memory: Memory) -> Floats:
    return np.random.default_rng([seed, memory.turn]).random(line.at_risk.shape)


RULES: dict[str, Rule] = {
    "nearest": lambda line, *_: line.drive_minutes,
    "second nearest": _second_nearest,
    "furthest": lambda line, *_: -line.drive_minutes,
    "nearest but the last used": _nearest_but_last,
    "two nearest in turn": partial(_nearest_in_turn, 2),
    "three nearest in turn": partial(_nearest_in_turn, 3),
    "lowest risk, then leftmost": lambda line, *_: line.at_risk,
    "lowest risk, then nearest": lambda line, *_: line.at_risk + _TIE * line.drive_minutes,
    "lowest risk, then in turn": lambda line, _, memory: line.at_risk + _TIE * memory.last_used,
    "fewest bags sent": lambda line, _, memory: memory.bags,
    **{f"in turn from area {first + 1}": partial(_in_turn, first) for first in range(6)},
    **{f"at random, draw {seed + 1}": partial(_at_random, seed) for seed in range(2)},
}
PACES = ("by flight", "by trip", "first screen only")


class CheapPlayer(NamedTuple):
    """A cheap player follows one of RULES within some areas, at one of PACES."""

    rule: str
    pace: str
    areas: tuple[int, ...]


def choose_areas(rule: str, line: Line, subsets: Flags, memory: Memory) -> Ints:
    """Return each player's area for a line, or NONE if all of its areas are barred."""
    usable = subsets & ~line.barred
    with np.errstate(invalid="ignore"):  # a barred area's figures may be infinite
        ranks = np.where(usable, RULES[rule](line, usable, memory), np.inf)
    areas = np.where(usable.any(axis=1), ranks.argmin(axis=1), NONE)
    memory.note(line, areas)
    return areas


@dataclass(frozen=True, eq=False)
class CheapPlayers:
    """This is the whole family on one stretch. A plan has an area for each of `stretch.trips`."""

    stretch: Stretch

    @cached_property
    def subsets(self) -> Flags:
        count = len(self.stretch.hub.area_names)
        if 2**count - 1 <= MOST_SUBSETS:
            return np.array(list(product((True, False), repeat=count))[:-1])
        alone, rng = np.eye(count, dtype=bool), np.random.default_rng(0)
        sample = rng.random((MOST_SUBSETS, count)) < rng.uniform(0.2, 0.9, (MOST_SUBSETS, 1))
        return np.vstack([np.ones((1, count), bool), alone, ~alone, sample[sample.any(axis=1)]])

    def players(self) -> list[CheapPlayer]:
        areas = [tuple(np.flatnonzero(subset).tolist()) for subset in self.subsets]
        return [CheapPlayer(*parts) for parts in product(RULES, PACES, areas)]

    def plans(self) -> Ints:
        """Return the plans as [player, trip], in the order of `players`."""
        return np.vstack(list(self._plans_by_rule()))

    def _plans_by_rule(self) -> Iterator[Ints]:
        lines, undecided = self._idle_attempt
        for rule, pace in product(RULES, PACES):
            memory, plans = Memory(self.subsets), np.tile(undecided, (len(self.subsets), 1))
            for line, columns in lines[pace]:
                areas = choose_areas(rule, line, self.subsets, memory)[:, None]
                plans[:, columns] = np.where(areas == NONE, plans[:, columns], areas)
            yield plans

    @cached_property
    def _idle_attempt(self) -> tuple[dict[str, list[tuple[Line, Ints]]], Ints]:
        """Sit through the stretch, and return the lines met at each pace and the default plan.

        A line comes with its columns in a plan, of which it has none if its flight comes too late.
        An area counts as barred if it is so by the flight's last minute, as one is asked again.
        """
        attempt, counted = Attempt(self.stretch), self.stretch.trips
        met: dict[str, list[Line]] = {pace: [] for pace in PACES}
        barred = np.zeros((len(attempt.plan), len(attempt.hub.area_names)), bool)
        asked: set[int] = set()
        while not attempt.finished:
            desk, waiting = Desk(attempt), set(attempt.waiting()) - asked
            barred[desk.trips] = np.isinf(attempt.priced.window.cost)
            for arrival, rows in desk.flights.items():
                if attempt.minute == self.stretch.exercise.start:
                    met["first screen only"].append(Line.of(desk, rows))
                if arrival in waiting:
                    met["by flight"].append(Line.of(desk, rows))
                    met["by trip"] += [Line.of(desk, part) for part in desk.parts(rows)]
            asked |= waiting
            attempt.advance(attempt.minute + 1)

        def placed(line: Line) -> tuple[Line, Ints]:
            in_the_end = line._replace(barred=line.barred | barred[line.trips].any(axis=0))
            return in_the_end, np.flatnonzero(np.isin(counted, line.trips))

        return {pace: list(map(placed, met[pace])) for pace in PACES}, attempt.plan[counted]

"""Let a trainee's wishes act as a policy in the replay loop."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tbp.analysis import SolvedWindow
from tbp_core.model import NONE, Ints, Prices, Settings, Window, price_every_area
from tbp_core.policies import NEAREST, SEMI, Semi, Situation, nearest_plan
from tbp_core.solve import ExactEngine, Solution

FOLLOW = -2
"""In place of an area, it asks for whatever the optimiser says until the flight locks."""


@dataclass(frozen=True, eq=False)
class PricedSituation:
    """This is a situation with its open trips priced on the estimates, as the desk shows them."""

    situation: Situation
    settings: Settings

    @cached_property
    def window(self) -> Window:
        return NEAREST.window(self.situation, self.settings)

    @cached_property
    def prices(self) -> Prices:
        """Price each open trip at every area."""
        seen = self.situation
        return price_every_area(seen.hub, seen.known.facts, self.settings, seen.trips)


class WishChange(NamedTuple):
    """In this minute, the wishes for these trips became these areas."""

    minute: int
    trips: Ints
    areas: Ints


class TraineePolicy(Semi):
    """This policy takes a trainee's areas where the rules allow, and otherwise the nearest.

    A person at the desk is shown what SEMI would see.
    """

    name, label, meaning = "trainee", "You", "decides at the desk"

    def __init__(self, trips: int) -> None:
        self._wishes = np.full(trips, NONE)
        self.changes: list[WishChange] = []
        self.followed = np.full(trips, NONE)
        """It has where FOLLOW is known to have led each trip, whatever SEMI would say today."""
        self.solves: list[PricedSituation] = []
        self.past_wishes: list[Ints] = []
        """They are the wishes as they stood at the end of each solve but the last."""
        self._advice: list[SolvedWindow] = []

    @property
    def wishes(self) -> Ints:
        return self._wishes

    @wishes.setter
    def wishes(self, wishes: Ints) -> None:
        if len(trips := np.flatnonzero(wishes != self._wishes)):
            minute = int(self.solves[-1].situation.known.now)
            self.changes.append(WishChange(minute, trips, wishes[trips]))
        self._wishes = wishes

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        if self.solves:
            self.past_wishes.append(self.wishes)
        self.solves.append(PricedSituation(situation, settings))
        return self.plan(self.wishes)

    def advice(self, number: int) -> SolvedWindow:
        """Return SEMI's view and plan at a solve, given what the trainee has locked.

        Each goes on from the one before. None is worked out until some help is asked for.
        """
        for seen in self.solves[len(self._advice) : number + 1]:
            previous = np.full(len(self.wishes), NONE)
            if self._advice:
                previous[self._advice[-1].situation.trips] = self._advice[-1].plan
            situation = replace(seen.situation, previous=previous[seen.situation.trips])
            plan = SEMI.decide(situation, seen.settings, ExactEngine()).plan
            self._advice.append(SolvedWindow(situation, SEMI, seen.settings, plan))
        return self._advice[number]

    def wanted(self, wishes: Ints) -> Ints:
        """Return the wishes for the open trips, with FOLLOW resolved."""
        trips = self.solves[-1].situation.trips
        wanted, followed = wishes[trips], self.followed[trips]
        if FOLLOW not in wanted:
            return wanted
        answer = self.advice(len(self.solves) - 1).plan
        return np.where(wanted == FOLLOW, np.where(followed == NONE, answer, followed), wanted)

    def plan(self, wishes: Ints) -> Solution:
        return nearest_plan(self.solves[-1].situation, self.solves[-1].window, self.wanted(wishes))

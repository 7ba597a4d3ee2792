"""Grade a trainee's direct runs by the bags saved, against the vehicles' dispatcher.

Both are valued on what was known at each order, and under the trainee's own areas.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis import Outcome, Run, written
from tbp.training.feedback import RunFeedback
from tbp.training.run_desk import RunDesk, RunOrder, RunPlayer
from tbp_core.day import clock
from tbp_core.model import NONE, Flags, Ints

LEAST_BLIND_LOSS = 1.5
"""Blind orders must lose so many bags, or the stretch cannot tell skill from luck."""
RANDOM_PLAYERS, LUCKY_QUANTILE = 20, 0.15
WORTH_A_VEHICLE, MOST_LISTED = 1.0, 2


def order_best_run(desk: RunDesk, orders: list[RunOrder], minute: int) -> int:
    """Pick the open run that saves most, if it is worth a vehicle, as the lesson teaches."""
    cards = [card for card in desk.cards(orders, minute) if card.is_open and not card.run]
    best = max(cards, key=lambda card: card.saves, default=None)
    return best.pair if best and round(best.saves, 1) >= WORTH_A_VEHICLE else NONE


def blind_orders(wanted: Flags) -> RunPlayer:
    """Make a player who orders the wanted pairs as soon as they open."""

    def player(desk: RunDesk, orders: list[RunOrder], minute: int) -> int:
        return next((p for p in sorted(desk.open_pairs(orders, minute)) if wanted[p]), NONE)

    return player


@dataclass(frozen=True, eq=False)
class RunGrader:
    """A grader compares any orders at one desk with those of the vehicles' dispatcher."""

    desk: RunDesk

    @cached_property
    def best(self) -> list[Run]:
        return self.desk.fleet(self.desk.played(RunDesk.advice)).runs

    def loss(self, orders: list[RunOrder]) -> float:
        """Return how many fewer bags the orders save than the dispatcher's."""
        return max(0.0, self._saved(self.best) - self._saved(self.desk.fleet(orders).runs))

    def blind_loss(self) -> float:
        """Return the least loss of ordering no runs, all, or a lucky random half."""
        rng = np.random.default_rng(self.desk.stretch.exercise.seed)
        draws = rng.random((RANDOM_PLAYERS + 2, len(self.desk.finder.pairs.bags)))
        shares = 0.0, 1.0, *[0.5] * RANDOM_PLAYERS
        none, all_, *random = (
            self.loss(self.desk.played(blind_orders(draw < share)))
            for draw, share in zip(draws, shares, strict=True)
        )
        return min(none, all_, float(np.quantile(random, LUCKY_QUANTILE)))

    def feedback(self, orders: list[RunOrder], areas: Ints, marks: float) -> RunFeedback:
        desk, stretch = self.desk, self.desk.stretch
        own = desk.fleet(orders).runs
        really = Outcome.of_plan(stretch.timeline, areas, stretch.settings)
        passed = sorted(_not_among(self.best, own), key=desk.saves, reverse=True)
        needless = sorted(_not_among(own, self.best), key=desk.saves)

        def bags(run: Run) -> str:
            return written(desk.saves(run), "bag", decimals=1)  # as on the run's card

        lines = [
            f"You left {self._in_words(run)}, which would have saved {bags(run)}."
            for run in passed[:MOST_LISTED]
        ] + [
            f"You gave a vehicle to {self._in_words(run)}, for {bags(run)}."
            for run in needless[:MOST_LISTED]
        ]
        return RunFeedback(
            marks=round(marks, 1),
            runs=len(own),
            saved=self._saved(own),
            best=self._saved(self.best),
            really_saved=float(really.saved_by(own).sum()),
            lines=lines if marks >= 1 else [],
        )

    def _saved(self, runs: list[Run]) -> float:
        return sum(map(self.desk.saves, runs))

    def _in_words(self, run: Run) -> str:
        arrival, departure = self.desk.finder.pairs.names(run.pair)
        return f"{arrival} to {departure} at {clock(run.ordered_at)}"


def _not_among(runs: list[Run], others: list[Run]) -> list[Run]:
    return [run for run in runs if run.pair not in {other.pair for other in others}]

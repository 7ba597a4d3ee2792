"""One flight's decision, weighed against the best that was open at its last minute."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbp.training.stretch import JUDGE
from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.knowledge import Knowledge
from tbp_core.model.pricing import Prices
from tbp_core.model.window import Window
from tbp_core.solve.efforts import QUICK_WITH_SCENARIOS, SKETCH
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.tuning import Tuning

LIKELIER = 0.1


class Care(NamedTuple):
    """How hard the judge searches."""

    tuning: Tuning
    moves_per_trip: int
    second_looks: int
    """In a jam, two searches differ by luck, so each gets to go on from the other's plan."""

    def improved(self, window: Window, plan: Ints, seed: int = 0) -> Ints:
        start = starting_plan(window, plan)
        return solve_fast(window, start, self.moves_per_trip, seed, self.tuning).plan


FULL = Care(QUICK_WITH_SCENARIOS, 40, 3)
"""For a trainee."""
ROUGH = Care(SKETCH, 5, 0)
"""For blind players, whose losses are too large for the search's luck to matter."""


class Parts(NamedTuple):
    """A loss in points, by its cause."""

    tight: float = 0.0
    queues: float = 0.0
    driving: float = 0.0


@dataclass(frozen=True, eq=False)
class Moment:
    """The last minute at which some flights could be changed. It is the same for every player."""

    minute: int
    known: Knowledge
    window: Window
    """Of the flights on the desk, and without the stretch's flights that came before."""
    prices: Prices
    earlier: Ints
    """The trips of those."""
    locking: dict[int, Ints]
    """The rows of each arrival that comes before the next minute."""


@dataclass(frozen=True, eq=False)
class Call:
    moment: Moment
    arrival: int
    window: Window
    """With all the earlier choices in it."""
    theirs: Ints
    best: Ints
    """Both are plans of that window."""
    loss: float

    @property
    def rows(self) -> Ints:
        return self.moment.locking[self.arrival]

    def instead(self, areas: Ints, care: Care = FULL) -> "Call":
        """The same decision with other areas, which must be on offer."""
        window, rows, best = self.window, self.rows, self.best
        if (best[rows] == areas).all():
            return replace(self, theirs=best, loss=0.0)
        theirs = best.copy()
        theirs[rows] = areas
        fixed = window.with_fixed(theirs, rows)
        theirs = care.improved(fixed, theirs)
        for look in range(1, care.second_looks + 1):
            best = min(best, care.improved(window, theirs, look), key=window.objective)
            theirs = min(theirs, care.improved(fixed, best, look), key=window.objective)
        best = min(theirs, best, key=window.objective)
        loss = window.objective(theirs) - window.objective(best)
        return replace(self, theirs=theirs, best=best, loss=loss)

    def more(self, values: Floats) -> float:
        """Of [row, area] values: how much more this flight has as chosen than at its best."""
        rows = self.rows
        return float((values[rows, self.theirs[rows]] - values[rows, self.best[rows]]).sum())

    @property
    def parts(self) -> Parts:
        """What it does to other flights counts as crowding. A saving offsets the other causes."""
        if self.loss <= 0:
            return Parts()
        points = self.moment.prices.points(JUDGE.weights)
        tight = self.more(points["missed"]) + self.more(points["late"])
        driving = self.more(points["drive"]) + self.more(points["belt"])
        causes = np.maximum(0.0, [tight, self.loss - tight - driving, driving])
        return Parts(*(self.loss * causes / causes.sum()).tolist())

    @property
    def risks_a_queue(self) -> bool:
        """The choice makes a queue at its areas clearly likelier than the best one does."""
        window, areas = self.window, np.unique(self.theirs[self.rows])

        def chance(plan: Ints) -> float:
            queued = window.work(window.load(plan)) > window.capacity + 0.5
            return float(queued[:, areas].mean(axis=0).sum())

        return chance(self.theirs) > chance(self.best) + LIKELIER

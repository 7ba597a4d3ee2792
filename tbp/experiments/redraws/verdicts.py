"""Draw verdicts from the answers of all redraws.

Judge only once they are all in: stopping when an interval first looks clear would make it lie.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from tbp.analysis import Interval, mean_interval
from tbp.experiments.cache import Arrays
from tbp.experiments.redraws.questions import FIGURES
from tbp_core.model import Floats, Hub, index_of

COSTLY_SHARE = 0.25
"""In a redraw a flight is costly again if it loses this share of what it lost on the day."""


def figure_of(answers: Sequence[Arrays], figure: str, part: str = "figures") -> Floats:
    """Return one figure for each redraw, from the part of its answer with this name."""
    return np.array([answer[part][FIGURES.index(figure)] for answer in answers])


def effects(answers: Sequence[Arrays]) -> dict[str, Interval]:
    """Return for each figure the interval of what a what-if's changes add to it."""
    return {figure: mean_interval(figure_of(answers, figure, "added")) for figure in FIGURES}


def mean_figures(answers: Sequence[Arrays]) -> dict[str, float]:
    """Return each figure's mean over the redraws of the unchanged day."""
    return {figure: float(figure_of(answers, figure).mean()) for figure in FIGURES}


class Rank(NamedTuple):
    """A rank gives a candidate's place, and the others that it cannot be told from."""

    candidate: int
    place: int
    """It is one more than the number that are clearly better, so ties share it."""
    tied_with: list[int]


def ranking(costs: Floats) -> list[Rank]:
    """Rank candidates by their [candidate, redraw] costs, the lowest first.

    Each is compared with all the others, so its 5% chance of a wrong call is shared among those.
    """
    confidence, order = 1 - 0.05 / max(1, len(costs) - 1), costs.mean(axis=1).argsort().tolist()
    places = []
    for one in order:
        others = [other for other in order if other != one]
        signs = {o: mean_interval(costs[one] - costs[o], confidence).sign for o in others}
        ties = [other for other, sign in signs.items() if sign == 0]
        places.append(Rank(one, 1 + sum(sign > 0 for sign in signs.values()), ties))
    return sorted(places, key=lambda place: place.place)


def judge_recurrence(on_the_day: float, in_redraws: Floats) -> tuple[int, str]:
    """Count the redraws in which a flight is costly again, and say if that is clearly most."""
    again, count = int((in_redraws >= COSTLY_SHARE * on_the_day).sum()), len(in_redraws)
    if special.bdtr(min(again, count - again), count, 0.5) > 0.06:
        return again, "too close to call"
    return again, "costly in most redraws" if 2 * again > count else "luck"


def with_marks(regrets: pd.DataFrame, hub: Hub, answers: Sequence[Arrays]) -> pd.DataFrame:
    """Add to a review's flights against hindsight how each fares in the answers to `Regrets`."""
    arrivals = index_of(regrets["flight"], hub.arrival_names)
    again = np.array([answer["points"][arrivals] for answer in answers]).T
    marks = list(map(judge_recurrence, regrets["points"], again))
    return regrets.assign(
        mean_over_redraws=again.clip(min=0).mean(axis=1),
        costly_again=[f"{count} of {len(answers)}" for count, _ in marks],
        verdict=[verdict for _, verdict in marks],
    )

"""Compare real decisions with an optimiser's, over redraws of their day."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from tbp.analysis import GROUPINGS, Interval, costly_patterns, mean_interval
from tbp.data import Dispatchers, RealDecisions
from tbp.experiments.cache import Arrays
from tbp_core.model import NONE
from tbp_core.policies import SEMI_PLUS, Optimiser, Policy
from tbp_core.replay import Timeline


def optimiser_for(policy: Policy) -> Policy:
    """Return the policy if it is an optimiser, and otherwise the one to compare people with."""
    return policy if isinstance(policy, Optimiser) else SEMI_PLUS


def follows_a_log(policy: Policy) -> bool:
    """Tell whether a policy repeats logged choices, so that other estimates show no luck in it."""
    return policy.logged is not None if isinstance(policy, Dispatchers) else not policy.reacts


@dataclass(frozen=True)
class LogComparison:
    """It says what real decisions add to an optimiser's figures, on the trips that the log has."""

    missed: Interval
    """These are expected bags."""
    cost_percent: Interval
    tables: dict[str, pd.DataFrame]
    """There is one for each of GROUPINGS."""

    @classmethod
    def of(cls, timeline: Timeline, log: RealDecisions, answers: Sequence[Arrays]) -> Self:
        """Judge the answers to `TripFigures`, in which the log and the optimiser alternate."""
        points, missed, areas = (
            np.array([answer[figure] for answer in answers])
            for figure in ("points", "missed", "area")
        )
        logged = log.areas_at(timeline.hub, np.inf)
        own = logged != NONE
        usual = max(points[1::2, own].sum(axis=1).mean(), 1)
        points, missed = points[::2] - points[1::2], missed[::2] - missed[1::2]
        cost, bags = (mean_interval(extra[:, own].sum(axis=1)) for extra in (points, missed))
        tables = {
            group: costly_patterns(timeline, logged, group, points, missed, areas[1::2])
            for group in GROUPINGS
        }
        return cls(bags, cost.times(100 / usual), tables)

    @property
    def titled_tables(self) -> dict[str, pd.DataFrame]:
        return {f"Dispatchers by {group}": table for group, table in self.tables.items()}

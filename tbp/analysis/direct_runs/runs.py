"""Describe the runs that were made, and work out what they saved."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis.outcome import Outcome
from tbp_core.model import Floats, Ints


class Run(NamedTuple):
    """A run takes one pair's bags. Its picking is ordered, and its vehicle is told at `sent_at`."""

    pair: int
    vehicle: int
    ordered_at: int
    sent_at: int
    set_off: float
    """The vehicle sets off for the arrival's stand then, and leaves that at `left_at`."""
    left_at: float
    delivered_at: float


class RunEvaluator(Outcome):
    """It works out what direct runs save, against the bags that a plan of areas misses by belt."""

    @cached_property
    def by_belt(self) -> Floats:
        """Return each pair's bags that are expected to miss without a run."""
        pair = self.pairs.of_connection[self.buffers[0]]
        return np.bincount(pair, self.missed, len(self.pairs.bags)).astype(float)

    def saving(self, pairs: Ints, delivered: Floats) -> Floats:
        return self.by_belt[pairs] - self.pairs.missed(self.facts, pairs, delivered)

    def saved_by(self, runs: Sequence[Run]) -> Floats:
        """Return the bags that each run saves, which may be negative."""
        return self.saving(pairs_in(runs), np.array([run.delivered_at for run in runs], float))

    def table(self, runs: Sequence[Run]) -> pd.DataFrame:
        runs, hub, pairs = sorted(runs, key=lambda r: (r.left_at, r.vehicle)), self.hub, self.pairs
        taken = pairs_in(runs)
        table = {
            "vehicle": [run.vehicle + 1 for run in runs],
            "arrival": hub.arrival_names[pairs.arrival[taken]],
            "departure": hub.departure_names[pairs.departure[taken]],
            "bags": pairs.bags[taken].round().astype(int),
        }
        for time in ("left_at", "delivered_at", "ordered_at"):
            table[time] = hub.times(np.array([getattr(run, time) for run in runs], float))
        flew = pairs.passenger_flies(self.facts, taken)
        return pd.DataFrame(table).assign(saved_bags=self.saved_by(runs), passenger_flew=flew)


def pairs_in(runs: Sequence[Run]) -> Ints:
    """Return the pair that each run takes."""
    return np.array([run.pair for run in runs], np.int64)

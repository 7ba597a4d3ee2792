"""Runs that were made, and what they saved on the day's final data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis.direct_runs.pairs import Pairs, pairs_of
from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.hub import Facts, Hub
from tbp_core.model.pricing import finish_with_queueing, missed_chance, price
from tbp_core.model.settings import Settings
from tbp_core.replay.record import Record
from tbp_core.replay.score import connection_buffers


class Run(NamedTuple):
    pair: int
    vehicle: int
    ordered_at: int
    """When the picking was ordered."""
    sent_at: int
    """When the vehicle was told."""
    set_off: float
    """For the arrival's stand."""
    left_at: float
    delivered_at: float


@dataclass(frozen=True, eq=False)
class Stakes:
    """What runs can save under one plan of areas."""

    hub: Hub
    facts: Facts
    plan: Ints
    settings: Settings

    @classmethod
    def of(cls, record: Record) -> "Stakes":
        """Of a finished replay."""
        return cls(record.timeline.hub, record.timeline.final, record.area, record.settings)

    @property
    def pairs(self) -> Pairs:
        return pairs_of(self.hub, self.settings)

    @cached_property
    def buffers(self) -> tuple[Ints, Floats]:
        """The plan's connections, and their buffers by belt, with queueing."""
        hub, facts, trips = self.hub, self.facts, np.flatnonzero(self.plan != NONE)
        areas = self.plan[trips]
        reach = price(hub, facts, self.settings.missed_curve, trips, areas).reach
        finish = finish_with_queueing(hub, facts, trips, areas, reach)
        return connection_buffers(hub, facts, trips, areas, finish)

    @cached_property
    def by_belt(self) -> Floats:
        """[pair]: expected missed bags."""
        (links, buffer), pairs = self.buffers, self.pairs
        missed = self.hub.connections.bags[links] * missed_chance(
            buffer, self.settings.missed_curve
        )
        return np.bincount(pairs.of_connection[links], missed, len(pairs.bags)).astype(float)

    def saving(self, pairs: Ints, delivered: Floats) -> Floats:
        return self.by_belt[pairs] - self.pairs.missed(self.facts, pairs, delivered)

    def saved_by(self, runs: Sequence[Run]) -> Floats:
        """[run]. It may be negative."""
        return self.saving(pairs_in(runs), np.array([run.delivered_at for run in runs], float))

    def table(self, runs: Sequence[Run]) -> pd.DataFrame:
        runs, hub, pairs = sorted(runs, key=lambda r: (r.left_at, r.vehicle)), self.hub, self.pairs
        taken = pairs_in(runs)
        return pd.DataFrame(
            {
                "vehicle": [run.vehicle + 1 for run in runs],
                "arrival": hub.arrival_names[pairs.arrival[taken]],
                "departure": hub.departure_names[pairs.departure[taken]],
                "bags": pairs.bags[taken].round().astype(int),
                **{
                    time: hub.times(np.array([getattr(run, time) for run in runs], float))
                    for time in ("left_at", "delivered_at", "ordered_at")
                },
                "saved_bags": self.saved_by(runs),
                "passenger_flew": pairs.passenger_flies(self.facts, taken),
            }
        )


def pairs_in(runs: Sequence[Run]) -> Ints:
    return np.array([run.pair for run in runs], np.int64)

"""Advice on holding departures for their bags. It changes nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tbp.analysis.direct_runs.runs import Run, Stakes, pairs_in
from tbp_core.model.arrays import TINY, Floats
from tbp_core.model.pricing import missed_chance

LONGEST_MINUTES, AHEAD_MINUTES = 5, 45
ENOUGH = 0.8
"""The advice is the shortest hold that saves this share of what the longest would."""
LEAST_BAGS = 0.25


class Hold(NamedTuple):
    departure: int
    minutes: int
    bags: float


def hold_advice(stakes: Stakes, runs: Sequence[Run], now: float) -> list[Hold]:
    """For the departures that are about to leave, the best first."""
    leaves = stakes.facts.off_block
    saved = np.array([saved_by_holding(stakes, runs, m + 1) for m in range(LONGEST_MINUTES)])
    soon = (leaves > now) & (leaves <= now + AHEAD_MINUTES) & (saved[-1] > 0)
    holds = [
        Hold(departure, at + 1, float(saved[at, departure]))
        for departure in np.flatnonzero(soon).tolist()
        for at in [int(np.argmax(saved[:, departure] >= ENOUGH * saved[-1, departure] - TINY))]
    ]
    return sorted((hold for hold in holds if hold.bags >= LEAST_BAGS), key=lambda h: -h.bags)


def saved_by_holding(stakes: Stakes, runs: Sequence[Run], minutes: float) -> Floats:
    """[departure]: expected bags, of passengers who make the flight once it is held."""
    (links, buffer), pairs, facts = stakes.buffers, stakes.pairs, stakes.facts
    pair, by_run = pairs.of_connection[links], np.full(len(pairs.bags), np.nan)
    by_run[pairs_in(runs)] = [run.delivered_at for run in runs]
    buffer = np.where(np.isnan(by_run[pair]), buffer, pairs.due(facts, pair) - by_run[pair])
    tight, curve = buffer < stakes.settings.missed_curve.safe_minutes, stakes.settings.missed_curve
    links, buffer, pair = links[tight], buffer[tight], pair[tight]
    fewer = missed_chance(buffer, curve) - missed_chance(buffer + minutes, curve)
    flies = pairs.connection_minutes(facts, pair) + minutes
    fewer *= flies >= stakes.settings.passenger_minutes - TINY
    bags = stakes.hub.connections.bags[links] * fewer
    return np.bincount(pairs.departure[pair], bags, len(facts.off_block)).astype(float)

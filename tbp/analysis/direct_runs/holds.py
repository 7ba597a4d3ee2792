"""Advise on holding departures for their bags. The advice changes nothing in a replay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tbp.analysis.connections import yet_to_leave
from tbp.analysis.direct_runs.fleet import Run, pairs_in
from tbp.analysis.direct_runs.pairs import chance_by_run
from tbp.analysis.outcome import Outcome
from tbp_core.model import TINY, Floats, missed_chance

LONGEST_MINUTES, HOLD_AHEAD_MINUTES = 5, 45
ENOUGH_SHARE = 0.8
"""The advice is the shortest hold that saves this share of what the longest would."""
LEAST_BAGS = 0.25


class Hold(NamedTuple):
    """Holding this departure for so many minutes is expected to save so many bags."""

    departure: int
    minutes: int
    bags: float


def hold_advice(outcome: Outcome, runs: Sequence[Run], now: float) -> list[Hold]:
    """Return the holds worth making of the departures that are about to leave, the best first."""
    leaves = outcome.facts.off_block
    saved = np.array([saved_by_holding(outcome, runs, m + 1) for m in range(LONGEST_MINUTES)])
    soon = yet_to_leave(outcome.facts, now) & (leaves <= now + HOLD_AHEAD_MINUTES)
    soon &= saved[-1] > 0
    shortest = np.argmax(saved >= ENOUGH_SHARE * saved[-1] - TINY, axis=0).tolist()
    holds = [
        Hold(departure, shortest[departure] + 1, float(saved[shortest[departure], departure]))
        for departure in np.flatnonzero(soon).tolist()
    ]
    return sorted((hold for hold in holds if hold.bags >= LEAST_BAGS), key=lambda h: -h.bags)


def saved_by_holding(outcome: Outcome, runs: Sequence[Run], minutes: float) -> Floats:
    """Return the bags that holding each departure saves, of passengers who then make it."""
    (links, buffer), pairs, facts = outcome.buffers, outcome.pairs, outcome.facts
    pair, by_run = pairs.of_connection[links], np.full(len(pairs.bags), np.nan)
    by_run[pairs_in(runs)] = [run.delivered_at for run in runs]
    buffer = np.where(np.isnan(by_run[pair]), buffer, pairs.due(facts, pair) - by_run[pair])
    settings, curve = outcome.settings, outcome.settings.missed_curve
    tight = buffer < curve.safe_minutes
    links, buffer, pair = links[tight], buffer[tight], pair[tight]
    fewer = np.where(
        np.isnan(by_run[pair]),
        missed_chance(buffer, curve) - missed_chance(buffer + minutes, curve),
        chance_by_run(buffer, settings) - chance_by_run(buffer + minutes, settings),
    )
    flies = pairs.connection_minutes(facts, pair) + minutes
    fewer *= flies >= settings.passenger_minutes - TINY
    bags = outcome.hub.connections.bags[links] * fewer
    return np.bincount(pairs.departure[pair], bags, len(facts.off_block)).astype(float)

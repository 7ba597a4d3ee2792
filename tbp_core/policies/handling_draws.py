"""Draw scenarios of unloading and drives, given what has been seen of them so far."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.hub import Hub
from tbp_core.model.scenarios import kept_ranks, log_normal_factor
from tbp_core.model.settings import Settings
from tbp_core.policies.situation import Situation

MOMENT = 1e-6
"""A time that is closer than this to now is overdue, and has not passed."""


class HandlingDraws(NamedTuple):
    """These are a policy's own guesses, as [trip, scenario]. They are not the day's luck."""

    unload_ranks: Floats
    drive_ranks: Floats
    unload_factor: Floats
    drive_factor: Floats


def handling_draws(hub: Hub, settings: Settings) -> HandlingDraws:
    """Return the draws for trips of which nothing has been seen. They stay from solve to solve."""
    spreads = settings.unload_spread, settings.drive_spread
    return _draws(hub, settings.seed, settings.plus_scenarios, *spreads)


@lru_cache(maxsize=4)
def _draws(hub: Hub, seed: int, count: int, unload: float, drive: float) -> HandlingDraws:
    flights = kept_ranks((seed, 1), len(hub.arrival_names), count)[hub.trips.arrival]
    trips = kept_ranks((seed, 2), len(hub.trip_names), count)
    return HandlingDraws(
        flights,
        trips,
        log_normal_factor(special.ndtri(flights), unload),
        log_normal_factor(special.ndtri(trips), drive),
    )


def trips_on_their_way(situation: Situation, settings: Settings) -> tuple[Ints, Floats]:
    """Return the locked trips not yet at their area, and [trip, scenario] when they get there."""
    hub, facts, now = situation.hub, situation.known.facts, situation.known.now
    trips, planned = np.flatnonzero(situation.locked != NONE), hub.trips.unload_minutes
    unloaded = facts.unloaded(hub)
    drive = hub.drive_seconds[facts.stand[hub.trips.arrival[trips]], situation.locked[trips]] / 60
    leaves = (unloaded + facts.driver_wait)[trips]
    coming = leaves + drive * facts.drive_factor[trips] > now - MOMENT
    trips, drive, leaves = trips[coming], drive[coming], leaves[coming]
    arrival, draws = hub.trips.arrival[trips], handling_draws(hub, settings)

    # A flight's trips share one factor, so the first to be unloaded gives it away.
    first = np.minimum(trips, _first_with_unloading(hub)[arrival])
    on_block, seen = facts.on_block[arrival], unloaded[first] < now - MOMENT
    factor = np.repeat(facts.unload_factor[first, None], draws.unload_ranks.shape[1], axis=1)
    factor[~seen] = _at_least(
        (now - on_block[~seen]) / np.maximum(planned[first[~seen]], MOMENT),
        draws.unload_ranks[trips[~seen]],
        settings.unload_spread,
    )
    ready = on_block[:, None] + planned[trips, None] * factor
    driver_there = np.where(facts.driver_wait[trips] > MOMENT, leaves, -np.inf)

    factor, left = draws.drive_factor[trips], leaves < now - MOMENT
    factor[left] = _at_least(
        (now - leaves[left]) / np.maximum(drive[left], MOMENT),
        draws.drive_ranks[trips[left]],
        settings.drive_spread,
    )
    return trips, np.maximum(
        now, np.maximum(ready, driver_there[:, None]) + drive[:, None] * factor
    )


def _at_least(least: Floats, ranks: Floats, spread: float) -> Floats:
    """Return the factors at these ranks, among those that are not below `least`."""
    if spread == 0:
        return np.ones(ranks.shape)
    above = special.ndtr(-np.log(np.maximum(least, MOMENT)) / spread - spread / 2)
    normal = -special.ndtri(np.maximum(above, 1e-12)[:, None] * (1 - ranks))
    return log_normal_factor(normal, spread)


@lru_cache(maxsize=4)
def _first_with_unloading(hub: Hub) -> Ints:
    """Return each flight's first trip whose unloading takes any time."""
    trips = np.flatnonzero(hub.trips.unload_minutes > 0)
    first = np.full(len(hub.arrival_names), len(hub.trip_names))
    np.minimum.at(first, hub.trips.arrival[trips], trips)
    return first

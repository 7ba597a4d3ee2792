"""Ask one replay of a coming day for its misses, and hour by hour for its queues and needs."""

import numpy as np

from tbp.analysis import LONG_WAIT_MINUTES, Outcome, Spells, with_every_driver
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.redraws.questions import Question
from tbp_core.model import Floats, Ints
from tbp_core.replay import Record

HOURS = np.arange(-12, 36)
"""The answers have a column for each of these hours from the day's midnight."""
_LOOK_BACK_MINUTES = 60


class HourlyNeeds(Question):
    """This question asks for each flight pair's `missed` bags, and for figures by [area, hour]."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        prices, bags = outcome.prices, outcome.hub.trips.bags[outcome.trips]
        cells = outcome.areas, _column(prices.reach)
        waits = ~prices.open_throughout | (outcome.finish > prices.finish + LONG_WAIT_MINUTES)
        load, queue, rate = np.zeros((3, len(outcome.hub.area_names), len(HOURS)))
        np.add.at(load, cells, bags)
        np.maximum.at(queue, cells, waits & (bags > 0))
        for area in range(len(rate)):
            own = np.flatnonzero(outcome.areas == area)
            own = own[prices.reach[own].argsort(kind="stable")]
            np.maximum.at(rate[area], cells[1][own], rates_needed(prices.reach[own], bags[own]))
        spells = Spells.of(with_every_driver(record.timeline, record.area, record.settings))
        drivers = spells.busy_at(60 * HOURS.astype(float))
        np.maximum.at(drivers, _column(spells.sets_off), spells.busy_at(spells.sets_off))
        return {
            "missed": outcome.missed_by_belt.astype(np.float32),
            "bags": load,
            "queue": queue,
            "rate": np.maximum(rate, load / 60),
            "drivers": drivers,
        }


def rates_needed(reach: Floats, bags: Floats) -> Floats:
    """Return for each of an area's trips, in order, the least bags a minute that start it in time.

    Whichever earlier trip found the area idle, all since then must be in before the wait is long.
    """
    before, rates = np.cumsum(bags) - bags, np.zeros(len(bags))
    for trip, first in enumerate(np.searchsorted(reach, reach - _LOOK_BACK_MINUTES).tolist()):
        since = slice(first, trip + 1)
        minutes = reach[trip] - reach[since] + LONG_WAIT_MINUTES
        rates[trip] = ((before[trip] - before[since]) / minutes).max()
    return rates


def _column(minutes: Floats) -> Ints:
    return (np.clip(minutes // 60, HOURS[0], HOURS[-1]) - HOURS[0]).astype(np.int64)

"""Ask a replay about its drivers. Serving its trips again, at the same areas, needs no replay."""

from dataclasses import dataclass, replace
from typing import Any, Final

import numpy as np

from tbp.analysis import Outcome, Spells, with_every_driver
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.redraws.questions import Question
from tbp_core.model import TINY
from tbp_core.replay import Record

ORDERS: Final = ("ready", "tightest")
SLOT_MINUTES = 15


def missed_with(record: Record, **settings: Any) -> float:
    """Return the bags that a replay's areas miss, with queueing, under other drivers."""
    outcome = Outcome.of_plan(record.timeline, record.area, replace(record.settings, **settings))
    return float(outcome.missed.sum())


class DriverWaits(Question):
    """This question asks for the missed bags, as they are and tightest first, and for the waits."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        waits = outcome.facts.driver_wait[outcome.trips]
        return {
            "missed": np.array(outcome.missed.sum()),
            "tightest": np.array(missed_with(record, driver_order="tightest")),
            "waits": np.array([len(waits), (waits > TINY).sum(), waits.sum()]),
        }


class DriversBusy(Question):
    """This question asks for the most drivers busy in each slot, and how many ever get a trip."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        spells = Spells.of(with_every_driver(record.timeline, record.area, record.settings))
        span = np.append(spells.sets_off, spells.free) if len(spells.trip) else np.zeros(1)
        first, last = span.min() // SLOT_MINUTES, span.max() // SLOT_MINUTES
        starts = SLOT_MINUTES * np.arange(first, last + 1)
        busy = spells.busy_at(starts)
        slots = np.searchsorted(starts, spells.sets_off, "right") - 1
        np.maximum.at(busy, slots, spells.busy_at(spells.sets_off))
        return {"minute": starts, "busy": busy, "used": spells.driver.max(initial=0) + np.array(1)}


@dataclass(frozen=True)
class MissedByDrivers(Question):
    """This question asks for the missed bags by [order of serving, number of drivers]."""

    counts: tuple[int, ...]

    def answer(self, record: Record, cache: Store) -> Arrays:
        missed = [
            [missed_with(record, drivers=count, driver_order=order) for count in self.counts]
            for order in ORDERS
        ]
        return {"missed": np.array(missed), "enough": np.array(missed_with(record, drivers=None))}

"""Evaluate a plan on a day's data: where and when its costs fell, and why its bags missed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from tbp.analysis.direct_runs.fleet import Run, pairs_in
from tbp.analysis.direct_runs.pairs import FlightPairs, pairs_of
from tbp_core.model import (
    NONE,
    TINY,
    Facts,
    Floats,
    Hub,
    Ints,
    Prices,
    Settings,
    area_load,
    bags_in_bands,
    finish_with_queueing,
    missed_chance,
    price,
    price_every_area,
    reachable_areas,
    spread_load,
    work_in_steps,
)
from tbp_core.replay import Record, Score, Timeline, connection_buffers, score_areas, steps_of_day

MISS_CAUSES = {
    "passenger": "The passenger misses the flight too",
    "unavoidable": "Nothing could have saved them",
    "run": "Only a direct run could have saved them",
    "area": "Choice of area",
    "driver": "Waiting for a driver",
    "queueing": "Waiting in a queue",
    "astray": "Went astray, however much time they had",
}
MISSES = ["bags", "missed", *MISS_CAUSES]


def causes_under(settings: Settings) -> dict[str, str]:
    """Return the causes to show, leaving out those that cannot occur under the settings."""
    occurs = {"driver": settings.drivers is not None, "astray": settings.missed_curve.floor > 0}
    return {cause: words for cause, words in MISS_CAUSES.items() if occurs.get(cause, True)}


@dataclass(frozen=True, eq=False)
class Outcome:
    """An outcome is what comes of a plan of areas. Each part is worked out when first asked for."""

    hub: Hub
    facts: Facts
    plan: Ints
    """It has an area, or NONE, for each trip of the day."""
    settings: Settings

    @classmethod
    def of(cls, record: Record, until: float = np.inf) -> Self:
        """Evaluate on the final data the trips that a replay has locked, by default all of them."""
        return cls.of_plan(record.timeline, record.locked(until), record.settings)

    @classmethod
    def of_plan(cls, timeline: Timeline, plan: Ints, settings: Settings) -> Self:
        """Evaluate any plan on the final data, with the settings' spreads and drivers."""
        return cls(timeline.hub, timeline.under(settings).final_with(plan), plan, settings)

    @cached_property
    def trips(self) -> Ints:
        return np.flatnonzero(self.plan != NONE)

    @property
    def areas(self) -> Ints:
        return self.plan[self.trips]

    @cached_property
    def score(self) -> Score:
        return score_areas(self.hub, self.facts, self.plan, self.settings)

    @cached_property
    def prices(self) -> Prices:
        return price(self.hub, self.facts, self.settings.missed_curve, self.trips, self.areas)

    @cached_property
    def finish(self) -> Floats:
        """Return when each trip's last bag is in, after its wait behind the trips before it."""
        return finish_with_queueing(self.hub, self.facts, self.trips, self.areas, self.prices.reach)

    @cached_property
    def buffers(self) -> tuple[Ints, Floats]:
        """Return the plan's connections, and their minutes to spare by belt, with queueing."""
        return connection_buffers(self.hub, self.facts, self.trips, self.areas, self.finish)

    @cached_property
    def missed(self) -> Floats:
        """Return the bags expected to miss, for each connection of `buffers`."""
        links, buffer = self.buffers
        return self.hub.connections.bags[links] * missed_chance(buffer, self.settings.missed_curve)

    @property
    def pairs(self) -> FlightPairs:
        return pairs_of(self.hub, self.settings)

    @cached_property
    def missed_by_belt(self) -> Floats:
        """Return each pair's bags that are expected to miss without a direct run."""
        pair = self.pairs.of_connection[self.buffers[0]]
        return np.bincount(pair, self.missed, len(self.pairs.bags)).astype(float)

    def saving(self, pairs: Ints, delivered: Floats) -> Floats:
        """Return the bags that direct runs save, if they deliver these pairs at these times."""
        return self.missed_by_belt[pairs] - self.pairs.missed(self.facts, pairs, delivered)

    def saved_by(self, runs: Sequence[Run]) -> Floats:
        """Return the bags that each run saves, which may be negative."""
        return self.saving(pairs_in(runs), np.array([run.delivered_at for run in runs], float))

    @cached_property
    def steps(self) -> range:
        """Return the day's steps, which are the same for every plan."""
        return steps_of_day(self.hub, self.facts, self.trips, self.settings)

    @cached_property
    def capacity(self) -> Floats:
        steps = self.steps
        return self.facts.staffing.capacity(steps.start, len(steps), self.settings.step_minutes)

    def entries_in(self, steps: range) -> tuple[Ints, Ints, Ints, Floats]:
        """Return the trip, area, step from the first and bags, for each step that a trip loads."""
        minutes = self.settings.step_minutes
        loads = spread_load(self.hub, self.facts, self.trips, self.areas, steps, minutes)
        row = np.repeat(np.arange(len(self.trips)), loads.steps)
        step = np.arange(len(row)) + (loads.first - loads.offset)[row]
        return self.trips[row], self.areas[row], step, loads.bags

    @cached_property
    def entries(self) -> tuple[Ints, Ints, Ints, Floats]:
        return self.entries_in(self.steps)

    @cached_property
    def load(self) -> Floats:
        minutes = self.settings.step_minutes
        return area_load(self.hub, self.facts, self.trips, self.areas, self.steps, minutes)

    @cached_property
    def work(self) -> Floats:
        return work_in_steps(self.load, self.capacity)

    @cached_property
    def crowding(self) -> Floats:
        """Return the points paid for crowding, by [area, step]."""
        bands = bags_in_bands(self.work, self.capacity, self.hub.levels)
        return np.tensordot(self.settings.weights.bands, bands, 1)

    def minute_of(self, step: int) -> int:
        return (self.steps.start + int(step)) * self.settings.step_minutes

    def trips_behind(self, area: int, step: int) -> Ints:
        """Return the trips that load the step, or the steps whose queue runs into it."""
        first = step
        while first > 0 and self.work[area, first - 1] > self.capacity[area, first - 1] + 1e-6:
            first -= 1
        trips, areas, steps, _ = self.entries
        return np.unique(trips[(areas == area) & (steps >= first) & (steps <= step)])

    @cached_property
    def misses(self) -> pd.DataFrame:
        """Return a row a connection, with its expected `missed` bags split by MISS_CAUSES.

        The queue is taken away first, then the wait for a driver, and then the choice of area.
        What would still miss is split between `unavoidable` and `run`, less the curve's floor,
        which is `astray`. If the passenger misses the flight, that is the only cause.
        """
        hub, facts, trips, curve = self.hub, self.facts, self.trips, self.settings.missed_curve
        (links, buffer), missed = self.buffers, self.missed
        alone = connection_buffers(hub, facts, trips, self.areas, self.prices.finish)[1]
        no_wait = facts._replace(driver_wait=np.zeros_like(facts.driver_wait))
        at_once = price(hub, no_wait, curve, trips, self.areas).finish
        best = prompt = connection_buffers(hub, facts, trips, self.areas, at_once)[1]
        everywhere = price_every_area(hub, no_wait, self.settings, trips)
        finishes = np.where(reachable_areas(everywhere), everywhere.finish, np.inf)
        for area, finish in enumerate(finishes.T):
            there = connection_buffers(hub, facts, trips, np.full(len(trips), area), finish)[1]
            best = np.maximum(best, there)
        bags = hub.connections.bags[links]
        unqueued = bags * missed_chance(alone, curve)
        # A wait can help, as when it outlasts a slow belt. It is then the cause of no miss.
        no_queue = np.minimum(missed, unqueued)
        no_waits = np.minimum(no_queue, bags * missed_chance(prompt, curve))
        least = np.minimum(no_waits, bags * missed_chance(best, curve))
        trip, pairs = hub.connections.trip[links], self.pairs
        pair = pairs.of_connection[links]
        flies = pairs.passenger_flies(facts, pair)
        hopeless = np.minimum(least, pairs.least_missed(facts, pair) * bags / pairs.bags[pair])
        astray = bags * curve.floor * (buffer < np.inf)
        return pd.DataFrame(
            {
                "trip": trip,
                "arrival": hub.trips.arrival[trip],
                "departure": hub.connections.departure[links],
                "bags": bags,
                "buffer": buffer,
                "missed": missed,
                "late": bags * (alone < -TINY),
                "unqueued": unqueued,
                "passenger": missed * ~flies,
                "unavoidable": np.maximum(0.0, hopeless - astray) * flies,
                "run": (least - hopeless) * flies,
                "area": (no_waits - least) * flies,
                "driver": (no_queue - no_waits) * flies,
                "queueing": (missed - no_queue) * flies,
                "astray": astray * flies,
            }
        )

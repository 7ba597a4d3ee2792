"""Follow one arrival through a finished replay: its estimates, its plans and its bags."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis.formatting import written
from tbp.analysis.outcome import Outcome
from tbp_core.day import clock, counted
from tbp_core.model import NONE, Floats, Ints, price_every_area, reachable_areas
from tbp_core.replay import Record, Timeline, points_of

STAGES = ("Unloading", "Wait for a driver", "Drive", "Queue", "Feeding in", "Belt")


class PlannedArea(NamedTuple):
    """A trip was planned for this area from `start` to `end`."""

    start: float
    end: float
    area: int


def journey_times(outcome: Outcome, links: pd.DataFrame) -> Floats:
    """Return 8 times for each row of `Outcome.misses`: STAGES' starts, their end, and close-out."""
    hub, facts = outcome.hub, outcome.facts
    trip, departure = links["trip"].to_numpy(), links["departure"].to_numpy()
    row, came = np.searchsorted(outcome.trips, trip), facts.on_block[hub.trips.arrival[trip]]
    reach, finish = outcome.prices.reach[row], outcome.finish[row]
    # Its turn comes when the trip before it is in, and its area is open.
    turn = np.array([_feeding_start(outcome, at) for at in row.tolist()]).reshape(len(row))
    closeout = (facts.off_block - hub.closeout_minutes)[departure]
    with np.errstate(invalid="ignore"):
        there = closeout - links["buffer"].to_numpy()
    unloaded, left = facts.unloaded(hub)[trip], facts.leaves(hub)[trip]
    return np.column_stack([came, unloaded, left, reach, turn, finish, there, closeout])


def _feeding_start(outcome: Outcome, row: int) -> float:
    area, reach = int(outcome.areas[row]), outcome.prices.reach[row]
    before = outcome.finish[(outcome.areas == area) & (outcome.finish < outcome.finish[row])]
    free = max(reach, before.max(initial=-np.inf))
    shifts = outcome.facts.staffing.shifts(area)
    opens = (max(free, start) for start, end, _ in shifts if end > free)
    return float(min(next(opens, np.inf), outcome.finish[row]))


@dataclass(frozen=True, eq=False)
class FlightHistory:
    """This is all that happened to one arrival in a finished replay."""

    record: Record
    outcome: Outcome
    arrival: int

    @property
    def on_block(self) -> float:
        return float(self.outcome.facts.on_block[self.arrival])

    @cached_property
    def trips(self) -> Ints:
        return self.outcome.hub.trips_of(self.arrival)

    @cached_property
    def connections(self) -> pd.DataFrame:
        """Return its rows of `Outcome.misses`, the tightest first."""
        misses = self.outcome.misses
        return misses[misses["arrival"] == self.arrival].sort_values("buffer", kind="stable")

    @cached_property
    def estimates(self) -> list[tuple[float, float]]:
        """Return when each estimate was given and what it said, beginning with the schedule."""
        history = self.record.timeline.on_block
        told = (history.flight == self.arrival) & ~(history.since >= self.on_block)
        told &= history.since < np.inf
        return list(zip(history.since[told].tolist(), history.value[told].tolist(), strict=True))

    @cached_property
    def plans(self) -> dict[int, list[PlannedArea]]:
        """Return for each trip the areas that it was planned for until it locked."""
        said: dict[int, list[tuple[float, int]]] = {trip: [] for trip in self.trips.tolist()}
        for solve in self.record.solves[: self.record.solves_until(self.on_block)] if said else ():
            for row in range(*np.searchsorted(solve.trips, [self.trips[0], self.trips[-1] + 1])):
                said[solve.trips[row]].append((solve.time, int(solve.solution.plan[row])))
        plans = {}
        for trip, own in said.items():
            firsts = [next(run) for _, run in groupby(own, lambda one: one[1])]
            ends = [*(time for time, _ in firsts[1:]), self.on_block]
            spans = zip(firsts, ends, strict=False)
            plans[trip] = [PlannedArea(start, end, area) for (start, area), end in spans]
        return plans

    def events(self) -> list[tuple[float, str]]:
        hub, stands = self.outcome.hub, self.record.timeline.stand
        found = [(at, f"Estimate: on-block at {clock(said)}") for at, said in self.estimates[1:]]
        moved = (stands.flight == self.arrival) & np.isfinite(stands.since)
        for row in np.flatnonzero(moved & (stands.value != np.roll(stands.value, 1))):
            found.append((stands.since[row], f"New stand: {hub.stand_names[stands.value[row]]}"))
        for trip, plans in self.plans.items():
            name, area = hub.trip_names[trip], hub.area_names[self.outcome.plan[trip]]
            found += [(p.start, f"{name} is planned for {hub.area_names[p.area]}") for p in plans]
            bags = counted(hub.trips.bags[trip], "bag")
            found.append((self.on_block, f"On-block: {name}, with {bags}, locks at {area}"))
        tightest = self.connections.drop_duplicates("trip")
        journeys = journey_times(self.outcome, tightest)
        for link, journey in zip(tightest.to_dict("records"), journeys, strict=True):
            name, onward = hub.trip_names[link["trip"]], hub.departure_names[link["departure"]]
            _, unloaded, left, reach, turn, finish, there, closeout = journey
            queued = turn - reach
            wait = f" and waits {written(queued, 'minute')}" if 0.05 <= queued < np.inf else ""
            found.append((unloaded, f"{name} is unloaded"))
            if (stood := left - unloaded) >= 0.05:
                found.append(
                    (left, f"{name} leaves after waiting {written(stood, 'minute')} for a driver")
                )
            found += [
                (reach, f"{name} reaches its area{wait}"),
                (finish, f"{name}'s last bag is on the belt"),
                (there, f"{name}'s tightest bags, for {onward}, reach their make-up"),
                (closeout, f"{onward} closes out"),
            ]
        return sorted(dict.fromkeys(e for e in found if np.isfinite(e[0])), key=lambda e: e[0])


def cost_of_other_areas(timeline: Timeline, outcome: Outcome, arrival: int) -> Floats:
    """Return [area, 3]: what sending the whole flight there adds, with all others left alone.

    The three are its own missed bags, the day's, and the day's points; NaN where it cannot go.
    Another drive changes the waits for a driver, and those are worked out again.
    """
    hub, trips = outcome.hub, outcome.hub.trips_of(arrival)
    usable = reachable_areas(price_every_area(hub, outcome.facts, outcome.settings, trips))

    def figures(tried: Outcome) -> Floats:
        own = tried.missed[np.isin(hub.connections.trip[tried.buffers[0]], trips)].sum()
        points = points_of(hub, tried.facts, tried.plan, tried.settings)
        return np.array([own, tried.missed.sum(), points])

    added, usual = np.full((len(hub.area_names), 3), np.nan), figures(outcome)
    for area in np.flatnonzero(usable.all(axis=0) & (outcome.plan[trips] != NONE).all()):
        plan = outcome.plan.copy()
        plan[trips] = area
        added[area] = figures(Outcome.of_plan(timeline, plan, outcome.settings)) - usual
    return added

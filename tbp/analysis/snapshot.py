"""Look at a replay as it stood at one minute."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp_core.model import NONE, Facts, Floats, Hub, Ints, Knowledge, area_load, work_in_steps
from tbp_core.replay import Record, Score, Solve, score_so_far


@dataclass(frozen=True, eq=False)
class LoadProfile:
    """A profile has the [area, step] bags on the estimates, over some steps."""

    steps: range
    step_minutes: int
    capacity: Floats
    locked: Floats
    planned: Floats
    carried: Floats
    """This is the queue left by the step before."""

    @property
    def work(self) -> Floats:
        return self.locked + self.planned + self.carried

    @property
    def edges(self) -> Ints:
        return np.arange(self.steps.start, self.steps.stop + 1) * self.step_minutes

    def percent(self, bags: Floats) -> Floats:
        """Return bags in percent of technical capacity, and 0 in a closed step."""
        return 100 * np.divide(bags, self.capacity, np.zeros(bags.shape), where=self.capacity > 0)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A snapshot is a replay at one minute. Each part is worked out when first asked for."""

    record: Record
    now: float

    @property
    def hub(self) -> Hub:
        return self.record.timeline.hub

    @property
    def step(self) -> int:
        return int(self.now // self.record.settings.step_minutes)

    @cached_property
    def known(self) -> Knowledge:
        return self.record.known_at(self.now)

    @cached_property
    def facts(self) -> Facts:
        return (
            self.record.facts_at(self.now) if self.record.has_ended(self.now) else self.known.facts
        )

    @cached_property
    def solves(self) -> int:
        return self.record.solves_until(self.now)

    @property
    def last_solve(self) -> Solve | None:
        return self.record.solves[self.solves - 1] if self.solves else None

    @cached_property
    def locked(self) -> Ints:
        return self.record.locked(self.now)

    @cached_property
    def area(self) -> Ints:
        """Return each trip's locked or else planned area, or NONE. News can void a plan."""
        plan, arrival = self.record.planned(self.solves), self.hub.trips.arrival
        drive = self.hub.drive_seconds[self.facts.stand[arrival], plan]
        plan[np.isnan(self.facts.on_block[arrival]) | np.isinf(drive)] = NONE
        return np.where(self.locked != NONE, self.locked, plan)

    @cached_property
    def outcome(self) -> Outcome:
        """Evaluate the locked and planned areas on the estimates."""
        return Outcome(self.hub, self.facts, self.area, self.record.settings)

    @property
    def trips(self) -> Ints:
        """Return the trips that have an area."""
        return self.outcome.trips

    @cached_property
    def score(self) -> Score:
        return score_so_far(self.record, self.now)

    def profile(self, steps: range) -> LoadProfile:
        minutes = self.record.settings.step_minutes
        whole = range(min(steps.start, self.record.timeline.start // minutes), steps.stop)
        is_locked = self.locked[self.trips] != NONE
        locked, planned = (
            area_load(self.hub, self.facts, trips, self.area[trips], whole, minutes)
            for trips in (self.trips[is_locked], self.trips[~is_locked])
        )
        capacity = self.facts.staffing.capacity(whole.start, len(whole), minutes)
        carried = np.maximum(0.0, work_in_steps(locked + planned, capacity) - locked - planned)
        parts = (part[:, -len(steps) :] for part in (capacity, locked, planned, carried))
        return LoadProfile(steps, minutes, *parts)

    def flights_by_step(self, steps: range) -> dict[tuple[int, int], dict[int, float]]:
        """Map (area, step from the first) to the arrivals that feed in then, and their bags."""
        trips, areas, entered, amounts = self.outcome.entries_in(steps)
        found: dict[tuple[int, int], dict[int, float]] = {}
        arrivals = self.hub.trips.arrival[trips]
        columns = (column.tolist() for column in (areas, entered, arrivals, amounts))
        for area, at, flight, bags in zip(*columns, strict=True):
            if bags > 0:
                flights = found.setdefault((area, at), {})
                flights[flight] = flights.get(flight, 0.0) + bags
        return found

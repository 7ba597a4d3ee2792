"""Review what happened on a day under a plan, to all its bags or to those of some filters."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd

from tbp.analysis.airlines import UNKNOWN_AIRLINE, airline_of
from tbp.analysis.cost_allocation import AMOUNTS, CostAllocation, terminal_of
from tbp.analysis.filters import Filters
from tbp.analysis.outcome import MISS_CAUSES, MISSES, Outcome, causes_under
from tbp.analysis.traffic import wave_peaks
from tbp_core.day import Day, clock, listed
from tbp_core.model import NONE, Floats, Ints
from tbp_core.replay import Timeline, hindsight_window

CONNECTION_MINUTES = (30, 45, 60, 90, 120)
NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class DayReview:
    """A review tabulates a plan's day. In each table, `minute` says when a row's event was."""

    day: Day
    timeline: Timeline
    outcome: Outcome
    hindsight: Ints
    """This plan for the day's trips was made knowing how the day went."""
    filters: Filters = field(default_factory=Filters)

    def within(self, filters: Filters) -> "DayReview":
        return self if filters == self.filters else replace(self, filters=filters)

    @property
    def allocation(self) -> CostAllocation:
        return _allocate(self.day, self.timeline, self.outcome)[0]

    @property
    def all_connections(self) -> pd.DataFrame:
        """Return every connection's amounts, with the names and groups that it belongs to."""
        return _allocate(self.day, self.timeline, self.outcome)[1]

    @cached_property
    def connections(self) -> pd.DataFrame:
        return self.all_connections[self.filters.matches(self.all_connections)]

    @cached_property
    def totals(self) -> dict[str, float]:
        return {amount: float(self.connections[amount].sum()) for amount in AMOUNTS}

    @cached_property
    def busy_steps(self) -> slice:
        busy = np.flatnonzero((self._work * (self.outcome.capacity > 0) > NEGLIGIBLE).any(axis=0))
        return slice(busy[0], busy[-1] + 1) if len(busy) else slice(0, 1)

    @cached_property
    def percent(self) -> Floats:
        """Return the filtered bags' work over capacity by [area, step], and NaN where closed."""
        return self._percent_of(self._work)

    @cached_property
    def episodes(self) -> pd.DataFrame:
        """List unbroken stretches over capacity, the dearest first. The peak is of all bags."""
        outcome, rows, peaks = self.outcome, [], self._percent_of(self.outcome.work)
        for area, over in enumerate(self.allocation.overload_minutes > 0):
            edges = np.flatnonzero(np.diff(over, prepend=False, append=False))
            for first, stop in edges.reshape(-1, 2).tolist():
                during = np.s_[area, first:stop]
                part = self._work[during] / outcome.work[during]
                if part.max() <= NEGLIGIBLE:
                    continue
                trips = outcome.trips_behind(area, stop - 1)
                arrivals = np.unique(outcome.hub.trips.arrival[trips[self._weights[trips] > 0]])
                flights = listed(outcome.hub.arrival_names[arrivals].tolist(), len(arrivals) + 1)
                minutes = part.sum() * outcome.settings.step_minutes
                peak, points = peaks[during].max(), part @ outcome.crowding[during]
                start, name = outcome.minute_of(first), outcome.hub.area_names[area]
                rows.append((start, name, minutes, peak, points, flights))
        columns = ["minute", "area", "minutes", "peak_percent", "points", "flights"]
        table = pd.DataFrame(rows, columns=columns)
        return table.sort_values("points", ascending=False, ignore_index=True)

    @cached_property
    def evenness(self) -> pd.DataFrame:
        """Return a row an area. `minute` is its peak; `used_percent` is over its open steps."""
        outcome, names = self.outcome, self.outcome.hub.area_names
        sums = self.connections.groupby("infeed_area")[["bags", "overload_minutes"]].sum()
        bags, overload = sums.reindex(names, fill_value=0.0).to_numpy().T
        room = outcome.capacity[:, self.busy_steps].sum(axis=1)
        percent = np.nan_to_num(self.percent)
        return pd.DataFrame(
            {
                "minute": [outcome.minute_of(step) for step in percent.argmax(axis=1)],
                "area": names,
                "bags": bags,
                "bags_percent": 100 * bags / max(bags.sum(), 1),
                "capacity_percent": 100 * room / max(room.sum(), 1),
                "used_percent": 100 * bags / np.maximum(room, 1),
                "peak_percent": percent.max(axis=1),
                "overload_minutes": overload,
            }
        )

    def missed_by(self, group: str) -> pd.DataFrame:
        """Group misses by airline, wave, connection or pair, each at its worst one's `minute`."""
        groups = self.connections[self.connections["bags"] > 0].groupby(group, sort=False)
        table = groups[MISSES].sum().assign(minute=groups["minute"].first()).reset_index()
        table["per_thousand"] = 1000 * table["missed"] / table["bags"]
        table = table.sort_values("missed", ascending=False, kind="stable", ignore_index=True)
        table = table[table["missed"] > 0] if group == "pair" else table
        return table[["minute", group, "bags", "missed", "per_thousand", *self._causes]]

    @cached_property
    def causes(self) -> pd.DataFrame:
        table, rows = self.connections, []
        for cause, words in self._causes.items():
            worst = table["minute"].iloc[table[cause].argmax()] if len(table) else None
            rows.append((int(worst or self.timeline.start), words, table[cause].sum()))
        return pd.DataFrame(rows, columns=["minute", "cause", "missed"])

    @cached_property
    def regrets(self) -> pd.DataFrame:
        """List what each flight alone would have saved at its hindsight areas. These overlap."""
        outcome, names = self.outcome, self.outcome.hub.area_names
        points, crowding = flight_regrets(self.timeline, outcome, self.hindsight)
        points[~np.isin(np.arange(len(points)), self.connections["arrival"])] = 0
        rows = []
        for arrival in np.argsort(-points, kind="stable")[: (points >= 1).sum()].tolist():
            trips = outcome.hub.trips_of(arrival)
            plans = outcome.plan[trips], self.hindsight[trips]
            areas = (", ".join(dict.fromkeys(names[plan])) for plan in plans)
            minute = int(np.ceil(outcome.facts.on_block[arrival])) - 1
            flight = outcome.hub.arrival_names[arrival]
            rows.append((minute, flight, *areas, points[arrival], crowding[arrival]))
        columns = ["minute", "flight", "chosen", "with_hindsight", "points", "crowding_points"]
        return pd.DataFrame(rows, columns=columns)

    def flights(self, amounts: list[str], **where: str) -> pd.DataFrame:
        """List the arrivals behind some of AMOUNTS, for the connections with the given names."""
        connections = self.connections
        for column, name in where.items():
            connections = connections[connections[column] == name]
        hidden = MISS_CAUSES.keys() - self._causes.keys() - {amounts[0]}
        return _by_flight(connections, [name for name in amounts if name not in hidden])

    def flights_in_episode(self, area: int, minute: int) -> pd.DataFrame:
        overload, first = self.allocation.overload_minutes, self._step_of(minute)
        during = np.zeros(overload.shape)
        during[area, first:] = np.cumprod(overload[area, first:] > 0)
        points = during * self.outcome.crowding
        return self._flights_in(points=points, overload_minutes=during * overload)

    def flights_in_step(self, area: int, minute: int) -> pd.DataFrame:
        work, at = np.zeros(self.outcome.work.shape), (area, self._step_of(minute))
        work[at] = self.outcome.work[at]
        return self._flights_in(bags=work, load_percent=np.nan_to_num(self._percent_of(work)))

    def _flights_in(self, **values: Floats) -> pd.DataFrame:
        trip, share = self.connections["trip"].to_numpy(), self.connections["share"].to_numpy()
        amounts = {name: self.allocation.among_trips(v)[trip] * share for name, v in values.items()}
        return _by_flight(self.connections.assign(**amounts), list(values))

    @property
    def _causes(self) -> dict[str, str]:
        return causes_under(self.outcome.settings)

    def _step_of(self, minute: int) -> int:
        return int(minute) // self.outcome.settings.step_minutes - self.outcome.steps.start

    def _percent_of(self, work: Floats) -> Floats:
        capacity = self.outcome.capacity
        return 100 * np.divide(work, capacity, np.full(work.shape, np.nan), where=capacity > 0)

    @cached_property
    def _weights(self) -> Floats:
        """Return the share of each trip's bags that the filters match."""
        trips, shares = self.connections["trip"], self.connections["share"]
        return np.bincount(trips, shares, len(self.outcome.plan)).astype(float)

    @cached_property
    def _work(self) -> Floats:
        return self.allocation.work_of(self._weights) if self.filters else self.outcome.work


def _by_flight(connections: pd.DataFrame, amounts: list[str]) -> pd.DataFrame:
    """Sum amounts by flight and sort by the first. A flight with none of any is left out."""
    connections = connections[(connections[amounts].abs() > NEGLIGIBLE).any(axis=1)]
    groups = connections.groupby("flight", sort=False)
    pairs = connections.drop_duplicates(["flight", "infeed_area"])
    areas: dict[str, list[str]] = {}
    for flight, area in zip(pairs["flight"], pairs["infeed_area"], strict=True):
        areas.setdefault(flight, []).append(area)
    table = groups[["on_block", "stand"]].first()
    table["sent_to"] = [", ".join(areas[flight]) for flight in table.index]
    table = table.join(groups[amounts].sum()).reset_index()
    return table.sort_values(amounts[0], ascending=False, kind="stable", ignore_index=True)


@lru_cache(maxsize=8)
def _allocate(
    day: Day, timeline: Timeline, outcome: Outcome
) -> tuple[CostAllocation, pd.DataFrame]:
    allocation, hub, facts = CostAllocation(outcome), outcome.hub, outcome.facts
    table = allocation.connections.sort_values(
        "missed", ascending=False, kind="stable", ignore_index=True
    )
    arrival, departure = table["arrival"].to_numpy(), table["departure"].to_numpy()
    came, stand, peaks = facts.on_block[arrival], facts.stand[arrival], wave_peaks(timeline)
    minutes, limits = facts.off_block[departure] - came, CONNECTION_MINUTES
    spans = [f"under {limits[0]}", *(f"{a} to {b}" for a, b in pairwise(limits))]
    spans = [f"{words} minutes" for words in (*spans, f"{limits[-1]} or more")]
    span = np.where(np.isinf(minutes), len(spans), np.searchsorted(limits, minutes, "right"))
    brings = airline_of(day, "arrival").loc[list(hub.arrival_names)]
    takes = airline_of(day, "departure").loc[list(hub.departure_names)]

    def picked(names: object, at: Ints) -> np.ndarray:
        return np.array(names, dtype=object)[at]

    onward = picked([*hub.departure_names, ""], departure)
    return allocation, table.assign(
        flight=hub.arrival_names[arrival],
        onward=onward,
        pair=hub.arrival_names[arrival] + " to " + onward,
        on_block=came,
        minute=np.ceil(came).astype(int),
        stand=hub.stand_names[stand],
        terminal=picked(list(map(terminal_of, hub.stand_names)), stand),
        infeed_area=hub.area_names[outcome.plan[table["trip"]]],
        airline=picked([*takes, UNKNOWN_AIRLINE], departure),
        arrival_airline=picked(brings, arrival),
        wave=picked([f"around {clock(p)}" for p in peaks], np.abs(came[:, None] - peaks).argmin(1)),
        connection=picked([*spans, "departure cancelled"], span),
    )


def flight_regrets(timeline: Timeline, outcome: Outcome, hindsight: Ints) -> Floats:
    """Return [2, arrival]: the points saved by moving that flight alone, and those in crowding."""
    window, plan = hindsight_window(timeline, outcome.settings), outcome.areas
    better, arrivals = hindsight[outcome.trips], outcome.hub.trips.arrival[outcome.trips]
    load, own = window.load(plan), outcome.prices.cost(outcome.settings.weights)
    paid, saved = window.crowding(load).sum(), np.zeros((2, len(outcome.hub.arrival_names)))
    for arrival in np.unique(arrivals[(plan != better) & (better != NONE)]):
        its, moved = np.flatnonzero(arrivals == arrival), load.copy()
        for trip in its.tolist():
            window.add_trip(moved, trip, plan[trip], -1)
            window.add_trip(moved, trip, better[trip])
        crowding = paid - window.crowding(moved).sum()
        saved[:, arrival] = crowding + (own[its] - window.cost[its, better[its]]).sum(), crowding
    return saved

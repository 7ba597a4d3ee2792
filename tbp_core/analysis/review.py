"""What happened on a day under a plan. Rows with a `minute` point at when it did."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from tbp_core.analysis.airlines import flight_pairs
from tbp_core.analysis.outcome import MISS_CAUSES, Outcome
from tbp_core.analysis.traffic import wave_peaks
from tbp_core.day.clock import clock
from tbp_core.day.day import Day
from tbp_core.day.wording import listed
from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.replay.hindsight import hindsight_window
from tbp_core.replay.timeline import Timeline

CONNECTION_MINUTES = (30, 45, 60, 90, 120)
_AMOUNTS = ["bags", "missed", *MISS_CAUSES]


@dataclass(frozen=True, eq=False)
class DayReview:
    day: Day
    timeline: Timeline
    outcome: Outcome
    hindsight: Ints
    """[trip of the day]: a plan made knowing how the day went."""

    @cached_property
    def busy_steps(self) -> slice:
        busy = np.flatnonzero(
            (self.outcome.load > 0).any(axis=0) | (self.outcome.crowding > 0).any(axis=0)
        )
        return slice(busy[0], busy[-1] + 1) if len(busy) else slice(0, 1)

    @cached_property
    def percent(self) -> Floats:
        """[area, step]: work over capacity; NaN where closed."""
        work, capacity = self.outcome.work, self.outcome.capacity
        return 100 * np.divide(work, capacity, np.full(work.shape, np.nan), where=capacity > 0)

    @cached_property
    def episodes(self) -> pd.DataFrame:
        """Unbroken stretches over capacity, the dearest first."""
        outcome, hub, rows = self.outcome, self.outcome.hub, []
        for area, over in enumerate(self.percent > 100 + 1e-6):
            for first, stop in np.flatnonzero(np.diff(over, prepend=False, append=False)).reshape(
                -1, 2
            ):
                arrivals = np.unique(hub.trips.arrival[outcome.trips_behind(area, stop - 1)])
                rows.append(
                    (
                        outcome.minute_of(first),
                        hub.area_names[area],
                        (stop - first) * outcome.settings.step_minutes,
                        self.percent[area, first:stop].max(),
                        outcome.crowding[area, first:stop].sum(),
                        listed(hub.arrival_names[arrivals].tolist(), most=len(arrivals) + 1),
                    )
                )
        columns = ["minute", "area", "minutes", "peak_percent", "points", "flights"]
        return pd.DataFrame(rows, columns=columns).sort_values(
            "points", ascending=False, ignore_index=True
        )

    @cached_property
    def evenness(self) -> pd.DataFrame:
        """A row an area. `minute` is its peak; `used_percent` is over its open steps in the day."""
        outcome = self.outcome
        bags, room = outcome.load.sum(axis=1), outcome.capacity[:, self.busy_steps].sum(axis=1)
        percent = np.nan_to_num(self.percent)
        return pd.DataFrame(
            {
                "minute": [outcome.minute_of(step) for step in percent.argmax(axis=1)],
                "area": outcome.hub.area_names,
                "bags": bags,
                "bags_percent": 100 * bags / max(bags.sum(), 1),
                "capacity_percent": 100 * room / max(room.sum(), 1),
                "used_percent": 100 * bags / np.maximum(room, 1),
                "peak_percent": percent.max(axis=1),
                "overload_minutes": (percent > 100 + 1e-6).sum(axis=1)
                * outcome.settings.step_minutes,
            }
        )

    @cached_property
    def pairs(self) -> pd.DataFrame:
        pairs = flight_pairs(self.day, self.outcome)
        peaks = wave_peaks(self.timeline)
        nearest = np.abs(pairs["on_block"].to_numpy()[:, None] - peaks).argmin(axis=1)
        limits = CONNECTION_MINUTES
        spans = [
            f"under {limits[0]}",
            *(f"{a} to {b}" for a, b in pairwise(limits)),
            f"{limits[-1]} or more",
        ]
        span = np.array([f"{words} minutes" for words in spans])[
            np.searchsorted(limits, pairs["minutes"], "right")
        ]
        return pairs.assign(
            minute=np.ceil(pairs["on_block"]).astype(int),
            wave=np.array([f"around {clock(peak)}" for peak in peaks])[nearest],
            connection=np.where(pairs["minutes"].isna(), "departure cancelled", span),
            pair=pairs["arrival"].astype(str) + " to " + pairs["departure"].astype(str),
        )

    def missed_by(self, group: str) -> pd.DataFrame:
        """By airline, wave, connection or pair. `minute` is when its worst connection came in."""
        groups = self.pairs.groupby(group, sort=False)
        table = groups[_AMOUNTS].sum().assign(minute=groups["minute"].first()).reset_index()
        table["per_thousand"] = 1000 * table["missed"] / table["bags"]
        table = table.sort_values("missed", ascending=False, kind="stable", ignore_index=True)
        table = table[table["missed"] > 0] if group == "pair" else table
        return table[["minute", group, "bags", "missed", "per_thousand", *MISS_CAUSES]]

    @cached_property
    def causes(self) -> pd.DataFrame:
        pairs = self.pairs
        rows = [
            (
                int(pairs["minute"].to_numpy()[pairs[cause].argmax()])
                if len(pairs)
                else self.timeline.start,
                words,
                pairs[cause].sum(),
            )
            for cause, words in MISS_CAUSES.items()
        ]
        return pd.DataFrame(rows, columns=["minute", "cause", "missed"])

    @cached_property
    def regrets(self) -> pd.DataFrame:
        """What each flight alone would have saved at its hindsight areas. These overlap."""
        outcome, names = self.outcome, self.outcome.hub.area_names
        points, crowding = flight_regrets(self.timeline, outcome, self.hindsight)
        rows = []
        for arrival in np.argsort(-points, kind="stable")[: (points >= 1).sum()].tolist():
            trips = outcome.hub.trips_of(arrival)
            areas = (
                ", ".join(dict.fromkeys(names[p[trips]])) for p in (outcome.plan, self.hindsight)
            )
            minute = int(np.ceil(outcome.facts.on_block[arrival])) - 1
            flight = outcome.hub.arrival_names[arrival]
            rows.append((minute, flight, *areas, points[arrival], crowding[arrival]))
        return pd.DataFrame(
            rows,
            columns=["minute", "flight", "chosen", "with_hindsight", "points", "crowding_points"],
        )


def flight_regrets(timeline: Timeline, outcome: Outcome, hindsight: Ints) -> Floats:
    """[2, arrival]: the points saved by moving that flight alone, and those of them in crowding."""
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

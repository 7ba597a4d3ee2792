"""A plain function that is a policy sees the situation by name and in data frames."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.capacity import work_in_steps
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, price_every_area
from tbp_core.policies.situation import Situation


class Flight(NamedTuple):
    """A flight is an arrival whose trips still need an area."""

    name: str
    trips: tuple[str, ...]
    """They are in the order of unloading."""
    areas: tuple[str, ...]
    """These are allowed for all of its trips, the nearest first."""


class Observation:
    """An observation is what is known at one solve. docs/own-policy.md lists the columns.

    Each part is worked out when it is first asked for, and changing it changes nothing else.
    """

    def __init__(self, situation: Situation, window: Window, settings: Settings) -> None:
        self._situation, self._window, self._settings = situation, window, settings
        self._hub = situation.hub
        self._arrival = self._hub.trips.arrival[window.trips]
        self._rows = {name: row for row, name in enumerate(self._hub.trip_names[window.trips])}
        self._columns = {name: area for area, name in enumerate(self._hub.area_names)}

    def __repr__(self) -> str:
        return f"<Observation at {self.now}: {len(self._rows)} trips>"

    @cached_property
    def now(self) -> pd.Timestamp:
        return pd.Timestamp(self._hub.times(self._situation.known.now))

    @cached_property
    def load(self) -> pd.DataFrame:
        """Return the bags of locked trips that go in: a row a step, and a column an area."""
        return self._by_step(self._window.locked_load)

    @cached_property
    def queue(self) -> pd.DataFrame:
        """Return the bags of locked trips still waiting when a step begins."""
        window = self._window
        work = work_in_steps(window.locked_load, window.capacity, window.carried_queue)
        return self._by_step(np.maximum(0.0, work - window.locked_load))

    @cached_property
    def capacity(self) -> pd.DataFrame:
        """Return the bags that each area can take in during each step; 0 while it is closed."""
        return self._by_step(self._window.capacity)

    @cached_property
    def options(self) -> pd.DataFrame:
        """Return a row for each allowed area of each open trip, the flights due first on top."""
        hub, known, window = self._hub, self._situation.known, self._window
        prices = price_every_area(hub, known.facts, self._settings, window.trips)
        at, area = np.nonzero(np.isfinite(window.cost[self._due_first]))
        row = self._due_first[at]
        trip, arrival = window.trips[row], self._arrival[row]
        return pd.DataFrame(
            {
                "trip": hub.trip_names[trip],
                "flight": hub.arrival_names[arrival],
                "area": hub.area_names[area],
                "bags": window.bags[row],
                "drive_seconds": prices.drive_seconds[row, area],
                "points": window.cost[row, area],
                "missed_bags": prices.missed[row, area],
                "late_bags": prices.late[row, area],
                "stand": hub.stand_names[known.facts.stand[arrival]],
                "on_block": self._times(known.facts.on_block[arrival]),
                "arrived": known.arrived[arrival],
                "reaches_area": self._times(prices.reach[row, area]),
                "last_bag_in": self._times(prices.finish[row, area]),
                "paired": window.pairing.tied[row],
                "planned": self._situation.previous[row] == area,
            }
        )

    @cached_property
    def flights(self) -> tuple[Flight, ...]:
        """Return the flights with open trips, in the order they are due."""
        hub, rows = self._hub, self._due_first
        starts = np.flatnonzero(np.diff(self._arrival[rows], prepend=-1))
        arrivals, trips = self._arrival[rows[starts]], hub.trip_names[self._window.trips[rows]]
        allowed = np.logical_and.reduceat(np.isfinite(self._window.cost[rows]), starts)
        drives = hub.drive_seconds[self._situation.known.facts.stand[arrivals]]
        areas = hub.area_names[np.argsort(np.where(allowed, drives, np.inf), kind="stable")]
        ends, counts = [*starts[1:].tolist(), len(rows)], allowed.sum(axis=1).tolist()
        return tuple(
            Flight(name, tuple(trips[start:end]), tuple(areas[at, :count]))
            for at, (name, start, end, count) in enumerate(
                zip(hub.arrival_names[arrivals], starts.tolist(), ends, counts, strict=True)
            )
        )

    def peak(
        self, trips: str | Iterable[str], area: str, plan: Mapping[str, str] | None = None
    ) -> float:
        """Return the highest work that `trips` would meet at `area`, as a share of capacity.

        It counts the locked trips, those that `plan` sends to that area, and the queue.
        """
        own = [self._rows[trip] for trip in ([trips] if isinstance(trips, str) else trips)]
        others = {self._rows.get(trip) for trip, there in (plan or {}).items() if there == area}
        company = [row for row in others.difference(own) if row is not None]
        return self._window.peak(own, company, self._columns[area])

    @cached_property
    def _due_first(self) -> Ints:
        known = self._situation.known
        return np.lexsort((~known.arrived[self._arrival], known.facts.on_block[self._arrival]))

    def _times(self, minutes: Floats) -> np.ndarray:
        seconds = np.where(np.isfinite(minutes), np.round(60 * minutes), np.nan)
        return np.datetime64(self._hub.date, "s") + seconds.astype("timedelta64[s]")

    def _by_step(self, bags: Floats) -> pd.DataFrame:
        starts = np.array(self._window.steps, float) * self._settings.step_minutes
        index = pd.DatetimeIndex(self._times(starts), name="step")
        return pd.DataFrame(bags.T, index, pd.Index(self._hub.area_names, name="area"), copy=True)

"""Work out what is known when. Policies get `known_at`; the clock and the score use `final`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from tbp_core.day.day import Day
from tbp_core.model.arrays import NONE, Flags, Floats, Ints, Texts
from tbp_core.model.compiling import compiled
from tbp_core.model.hub import Facts, Hub, Knowledge, index_of
from tbp_core.model.settings import Settings
from tbp_core.model.staffing import Staffing
from tbp_core.replay.drivers import DriverChange
from tbp_core.replay.handling import Handling
from tbp_core.replay.spreads import drawn_factors

LEAD_IN_MINUTES = 60
_LAST_MOMENT = 1e12


@dataclass(frozen=True, eq=False)
class History:
    """A history is one fact about every flight, as values that hold from `since` to the next."""

    flight: Ints
    since: Floats
    value: np.ndarray

    @classmethod
    def of(
        cls, planned: Any, news: tuple[Ints, Floats, Any], final: Any, settled: Floats
    ) -> "History":
        """Join each flight's planned value, its news, and its final value from `settled` on."""
        everyone = np.arange(len(planned))
        flights, times, values = news
        timely = times < settled[flights]  # later news is void; infinite means never settled
        flight = np.concatenate([everyone, flights[timely], everyone])
        since = np.concatenate([np.full(len(planned), -np.inf), times[timely], settled])
        value = np.concatenate([planned, values[timely], final])
        order = np.lexsort((since, flight))
        return cls(flight[order], since[order], value[order])

    def rewritten(
        self, flights: Flags, now: float, change: Callable[[Any], Any], final: Any, settled: Floats
    ) -> "History":
        """Return a history in which `change` alters all news of these flights from `now` on."""
        first = self.since == -np.inf
        news = ~first & ~np.roll(first, -1)
        value = np.where(flights[self.flight] & (self.since > now), change(self.value), self.value)
        told = np.flatnonzero(flights)
        all_news = (
            np.concatenate([self.flight[news], told]),
            np.concatenate([self.since[news], np.full(len(told), now)]),
            np.concatenate([value[news], change(self.at(now)[told])]),
        )
        return History.of(self.value[first], all_news, final, settled)

    def current(self, now: float) -> Ints:
        """Return each flight's row that holds then."""
        return _current(self._first_rows, self.since, float(now))

    def at(self, now: float) -> np.ndarray:
        return self.value[self.current(now)]

    def of_each(self, flights: Ints, moments: Floats) -> np.ndarray:
        """Return the values of these flights, each at a moment of its own."""
        rows, last = self._first_rows[flights], self._first_rows[flights + 1] - 1
        while (newer := (rows < last) & (self.since[np.minimum(rows + 1, last)] <= moments)).any():
            rows += newer
        return self.value[rows]

    def before_last_news(self, now: float) -> np.ndarray:
        """Return each flight's value before its present one, or that one if it is the first."""
        rows = self.current(now)
        return self.value[np.where(self.since[rows] > -np.inf, rows - 1, rows)]

    @cached_property
    def _first_rows(self) -> Ints:
        return np.append(np.flatnonzero(self.since == -np.inf), len(self.since))


@compiled
def _current(first_rows: Ints, since: Floats, now: float) -> Ints:
    rows = first_rows[1:] - 1
    for flight in range(len(rows)):
        if since[rows[flight]] > now:
            rows[flight] = first_rows[flight]
            while since[rows[flight] + 1] <= now:
                rows[flight] += 1
    return rows


@dataclass(frozen=True, eq=False)
class Timeline:
    """A timeline is a day ready to replay: its hub, its news as it came, and how it turned out."""

    hub: Hub
    final: Facts
    on_block: History
    stand: History
    arrival_cancelled: History
    off_block: History
    makeup: History
    departure_cancelled: History
    until_announced: tuple[tuple[float, Staffing, Floats], ...] = ()
    """It has the staffing and slow belts that were expected until each disruption was announced."""
    driver_changes: tuple[DriverChange, ...] = ()
    settings: Settings = field(default_factory=Settings)
    """Its spreads and drivers are these settings'. `under` sets them."""

    @classmethod
    def of(cls, day: Day, hub: Hub | None = None) -> "Timeline":
        """Lay a day out in time. A redraw of a day can use that day's `hub`."""
        hub = hub or Hub.of(day)
        arrivals = day.tables["arrivals"].set_index("flight").loc[list(hub.arrival_names)]
        departures, updates = day.tables["departures"], day.tables["updates"]
        stands = partial(index_of, names=hub.stand_names)
        makeups = partial(index_of, names=hub.makeup_names)
        final = Facts(
            on_block=hub.minutes(arrivals["on_block"]),
            stand=stands(arrivals["stand"]),
            off_block=np.nan_to_num(hub.minutes(departures["off_block"]), nan=np.inf),
            makeup=makeups(departures["makeup"]),
            staffing=_staffing(day, hub),
            slow_belts=np.zeros((0, 4)),
            unload_factor=np.ones(len(hub.trip_names)),
            drive_factor=np.ones(len(hub.trip_names)),
            driver_wait=np.zeros(len(hub.trip_names)),
            driver=np.full(len(hub.trip_names), NONE),
        )
        came, left = np.nan_to_num(final.on_block, nan=np.inf), final.off_block

        about, what, value = (updates[name].to_numpy() for name in ("flight", "field", "value"))
        kind, told_at = np.where(what == "cancelled", value, what), hub.minutes(updates["time"])

        def news(about_what: str, flights: Texts, parse: Callable[[Any], Any]) -> Any:
            rows = kind == about_what
            return index_of(about[rows], flights), told_at[rows], parse(value[rows])

        def cancellations(kind: str, flights: Texts, settled: Floats) -> History:
            flying = np.zeros(len(flights), bool)
            notices = news(kind, flights, lambda values: np.ones(len(values), bool))
            return History.of(flying, notices, flying, settled)

        return cls(
            hub=hub,
            final=final,
            on_block=History.of(
                hub.minutes(arrivals["scheduled"]),
                news("on_block", hub.arrival_names, hub.minutes), final.on_block, came,
            ),
            stand=History.of(
                stands(_planned(arrivals, "stand")),
                news("stand", hub.arrival_names, stands), final.stand, came,
            ),
            arrival_cancelled=cancellations("arrival", hub.arrival_names, came),
            off_block=History.of(
                hub.minutes(departures["scheduled"]),
                news("off_block", hub.departure_names, hub.minutes), final.off_block, left,
            ),
            makeup=History.of(
                makeups(_planned(departures, "makeup")),
                news("makeup", hub.departure_names, makeups), final.makeup, left,
            ),
            departure_cancelled=cancellations("departure", hub.departure_names, left),
        )  # fmt: skip

    @cached_property
    def start(self) -> int:
        """Return the first minute at which an arrival is expected within the hour."""
        history = self.on_block
        expected_soon = np.maximum(history.since, history.value - LEAD_IN_MINUTES)
        return int(np.floor(np.nanmin(expected_soon)))

    @cached_property
    def scheduled(self) -> Floats:
        return self.on_block.at(-np.inf)

    @cached_property
    def last_arrival(self) -> float:
        return float(np.fmax.reduce(self.final.on_block, initial=self.start))

    @cached_property
    def trips(self) -> Ints:
        """Return the trips of the arrivals that came."""
        return np.flatnonzero(~np.isnan(self.final.on_block[self.hub.trips.arrival]))

    def under(self, settings: Settings) -> "Timeline":
        """Return the day with the settings' drivers, and the times that their seed draws."""
        if _handling_in(settings) == _handling_in(self.settings):
            return self
        unload, drive = drawn_factors(self.hub, settings)
        final = self.final._replace(unload_factor=unload, drive_factor=drive)
        return replace(self, final=final, settings=settings)

    @cached_property
    def handling(self) -> Handling:
        tightest_first = self.settings.driver_order == "tightest"
        return Handling(
            self.hub, self.final, self.scheduled, self.off_block,
            self.settings.drivers, self.driver_changes, tightest_first,
        )  # fmt: skip

    def final_with(self, plan: Ints) -> Facts:
        """Return the final data with the waits for a driver, which depend on the trips' areas."""
        if not self.handling.limits_drivers:
            return self.final
        served = self.handling.known(self.final, self.final.on_block < np.inf, plan, _LAST_MOMENT)
        return self.final._replace(driver_wait=served.driver_wait, driver=served.driver)

    def known_at(self, now: float, plan: Ints | None = None) -> Knowledge:
        """Return the flights and staffing as a dispatcher knew them at a minute.

        Drives and waits for a driver are known only of the trips that `plan` gives an area.
        """
        current = self.on_block.current(now)
        estimate = np.where(self.arrival_cancelled.at(now), np.nan, self.on_block.value[current])
        arrived, departed = self.final.on_block <= now, self.final.off_block <= now
        off_block = np.where(self.departure_cancelled.at(now), np.inf, self.off_block.at(now))
        staffing, slow_belts = next(
            (expected[1:] for expected in self.until_announced if now < expected[0]),
            (self.final.staffing, self.final.slow_belts),
        )
        facts = Facts(
            on_block=np.where(arrived, estimate, np.maximum(estimate, now)),
            stand=self.stand.at(now),
            off_block=np.where(departed, off_block, np.maximum(off_block, now)),
            makeup=self.makeup.at(now),
            staffing=staffing,
            slow_belts=slow_belts,
            unload_factor=self.final.unload_factor,
            drive_factor=self.final.drive_factor,
            driver_wait=self.final.driver_wait,
            driver=self.final.driver,
        )
        if self.settings.times_vary or self.handling.limits_drivers:
            plan = np.full(len(self.hub.trip_names), NONE) if plan is None else plan
            facts = self.handling.known(facts, arrived, plan, now)
        return Knowledge(now, facts, arrived, estimate, self.on_block.since[current])


def _handling_in(settings: Settings) -> tuple[object, ...]:
    spreads = settings.unload_spread, settings.drive_spread, settings.times_vary and settings.seed
    return *spreads, settings.drivers, settings.driver_order


def _planned(flights: pd.DataFrame, place: str) -> Texts:
    planned = flights[f"planned_{place}"].to_numpy(object, na_value="")
    return np.where(planned != "", planned, flights[place].to_numpy(object))


def _staffing(day: Day, hub: Hub) -> Staffing:
    rows = day.tables["staffing"]
    # Shifts written as "from 2000 to 2100" would drown a few bags in rounding.
    start, end = (hub.minutes(rows[edge]).clip(-10 * 1440, 10 * 1440) for edge in ("start", "end"))
    shifts = np.column_stack([start, end, rows["bags_per_minute"]])
    areas = np.where(end > start, index_of(rows["area"], hub.area_names), NONE)
    return Staffing.of([map(tuple, shifts[areas == area]) for area in range(len(hub.area_names))])

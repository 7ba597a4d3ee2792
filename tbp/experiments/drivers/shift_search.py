"""Search for the fewest drivers that each shift can do with. The search is a heuristic."""

import heapq
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.drivers.driver_questions import missed_with
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Job
from tbp_core.day import quoted
from tbp_core.model import (
    MOST_DRIVERS,
    DriverShift,
    Flags,
    SettingsError,
    driver_shifts_as_text,
    read_driver_shifts,
)

Hours = tuple[int, int]
"""These are a shift's start and end in minutes. As in the setting, it may run past midnight."""

ASSUMED_HOURS = ((300, 780), (780, 1260), (1260, 300))
USUAL_TOLERANCE = 0.01
"""Unless told, accept this share more missed bags than with enough drivers, or one bag a day."""
MOST_SHIFTS = 48


def read_hours(text: str) -> tuple[Hours, ...]:
    """Read shifts like "05:00-13:00,13:00-21:00", or raise SettingsError. Drivers are ignored."""
    hours = []
    for part in filter(str.strip, re.split("[,;]", text)):
        try:
            hours.append(read_driver_shifts(f"{part.partition('=')[0]}=1")[0][:2])
        except ValueError:
            raise SettingsError(f"a shift must look like 05:00-13:00, not {quoted(part)}") from None
    if not 1 <= len(hours := list(dict.fromkeys(hours))) <= MOST_SHIFTS:
        raise SettingsError(f"give from 1 to {MOST_SHIFTS} shifts, like 05:00-13:00,13:00-21:00")
    return tuple(hours)


def minutes_of(hours: Hours) -> Flags:
    """Flag the minutes of the day that a shift covers."""
    start, end = hours
    return (np.arange(1440) - start) % 1440 < ((end - start) % 1440 or 1440)


def gaps_between(shifts: Sequence[Hours]) -> list[Hours]:
    """Return the hours that no shift covers."""
    covered = np.any(list(map(minutes_of, shifts)), axis=0)
    starts = np.flatnonzero(~covered & np.roll(covered, 1)).tolist()
    return [(start, (start + int(np.roll(covered, -start).argmax())) % 1440) for start in starts]


def as_setting(shifts: Sequence[Hours], counts: Sequence[int]) -> str:
    """Write shifts with their drivers as the setting `drivers` takes them."""
    pairs = zip(shifts, counts, strict=True)
    return driver_shifts_as_text(DriverShift(*hours, count) for hours, count in pairs)


@dataclass(frozen=True)
class FewestDrivers(Job):
    """This job cuts drivers while the mean missed bags of some replays stay within a tolerance.

    It answers with a count for each shift, and then for each gap between them.
    """

    replays: tuple[ReplaySpec, ...]
    shifts: tuple[Hours, ...]
    order: str
    plenty: int
    """With so many, no trip waits."""
    tolerance: float | None

    @cached_property
    def key(self) -> str:
        return key_of(repr(self))

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return tuple(replay.key for replay in self.replays)

    def run(self, cache: Store) -> Arrays:
        records = [replay.record(cache) for replay in self.replays]
        every = [*self.shifts, *gaps_between(self.shifts)]

        def missed(drivers: str | None) -> float:
            each = [missed_with(one, drivers=drivers, driver_order=self.order) for one in records]
            return float(np.mean(each))

        enough = missed(None)
        usual = max(1, round(USUAL_TOLERANCE * enough))
        tolerance = usual if self.tolerance is None else self.tolerance
        ready = [
            one.timeline.final.unloaded(one.timeline.hub)[one.timeline.trips] for one in records
        ]
        with_work = np.floor(np.concatenate(ready)).astype(int) % 1440
        # Bags with long connections can wait for the next shift, but nobody would plan so.
        least = [
            int(hours in self.shifts and minutes_of(hours)[with_work].any()) for hours in every
        ]
        counts = cut_drivers(
            lambda counts: missed(as_setting(every, counts)) - enough if any(counts) else np.inf,
            [int(minutes_of(hours).sum()) for hours in every],
            least, min(self.plenty, MOST_DRIVERS // len(every)), tolerance,
        )  # fmt: skip
        return {"drivers": np.array(counts), "tolerance": np.array(float(tolerance))}


def cut_drivers(
    added: Callable[[list[int]], float],
    lengths: Sequence[int],
    least: Sequence[int],
    most: int,
    tolerance: float,
) -> list[int]:
    """Cut drivers from `most` a shift, each time where an hour saved adds the fewest missed bags.

    Large cuts come first, and may use only a part of the tolerance. At the end, no shift can lose
    one more driver.
    """
    counts, so_far = [most] * len(lengths), 0.0
    for step in 2 ** np.arange(most.bit_length())[::-1]:
        before = None
        while counts != before:  # one cut can make room for another, as waits smooth the peaks
            before, queue = counts, [(-np.inf, shift) for shift in range(len(counts))]
            while queue:
                _, shift = heapq.heappop(queue)
                fewer = [count - int(step) * (at == shift) for at, count in enumerate(counts)]
                if fewer[shift] < least[shift] or (then := added(fewer)) > tolerance / step + 1e-9:
                    continue
                # The others' prices are from before the last cuts, which seldom made them cheaper.
                price = (then - so_far) / lengths[shift]
                if not queue or price <= queue[0][0]:
                    counts, so_far = fewer, then
                heapq.heappush(queue, (price, shift))
    return counts

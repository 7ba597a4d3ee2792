"""Staffing decides what each area can take in, over time."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import Floats
from tbp_core.model.compiling import compiled

Shift = tuple[float, float, float]
"""A shift is a start, an end and bags a minute."""


class Staffing(NamedTuple):
    """This is each area's rate as a step function, padded by repeating its last moment.

    `total` is the bags it could have taken in by each moment, so the bags it can take between
    two times are a difference, closures included.
    """

    moment: Floats
    rate: Floats
    total: Floats

    @classmethod
    def of(cls, shifts_by_area: Sequence[Iterable[Shift]]) -> "Staffing":
        changes = []
        for shifts in shifts_by_area:
            rate_from: dict[float, float] = {}
            for start, end, rate in sorted(shifts):
                rate_from[start], rate_from[end] = rate, 0.0
            changes.append(list(rate_from.items()) or [(0.0, 0.0)])
        longest = max(map(len, changes))
        table = np.array([area + area[-1:] * (longest - len(area)) for area in changes], float)
        moment, rates = table[:, :, 0].copy(), table[:, :, 1].copy()
        total = np.zeros_like(moment)
        total[:, 1:] = np.cumsum(np.diff(moment) * rates[:, :-1], axis=1)
        return cls(moment, rates, total)

    def shifts(self, area: int) -> list[Shift]:
        moment, rate = self.moment[area].tolist(), self.rate[area].tolist()
        return [shift for shift in zip(moment, moment[1:], rate, strict=False) if shift[2] > 0]

    def scaled(
        self, areas: Iterable[int], start: float, end: float, factor: float, extra: float = 0.0
    ) -> "Staffing":
        """Return it with some areas' rate multiplied for a while, and then raised by `extra`."""
        shifts = [self.shifts(area) for area in range(len(self.moment))]
        for area in areas:
            edges = np.union1d(self.moment[area], [start, end])
            last = np.searchsorted(self.moment[area], edges[:-1], "right") - 1
            rates = np.where(last >= 0, self.rate[area][last], 0.0)
            rates = np.where(
                (edges[:-1] >= start) & (edges[:-1] < end), rates * factor + extra, rates
            )
            shifts[area] = list(
                zip(edges.tolist(), edges[1:].tolist(), rates.tolist(), strict=False)
            )
        return Staffing.of(shifts)

    def closures(self, area: int, start: float, end: float) -> list[tuple[float, float]]:
        """Return the stretches between two times in which the area is closed."""
        closed = []
        for opens, closes, _ in [*self.shifts(area), (end, end, 0.0)]:
            if min(opens, end) > start:
                closed.append((start, min(opens, end)))
            start = max(start, closes)
        return closed

    def capacity(self, first_step: int, steps: int, step_minutes: int) -> Floats:
        """Return the bags that can be taken in, as [area, step]."""
        return _capacity(self, first_step, steps, step_minutes)


@compiled
def _capacity(staffing: Staffing, first_step: int, steps: int, step_minutes: int) -> Floats:
    capacity = np.empty((len(staffing.moment), steps))
    for area in range(len(capacity)):
        moment, total, shift, before = staffing.moment[area], staffing.total[area], 0, 0.0
        for step in range(steps + 1):
            time = (first_step + step) * step_minutes
            while shift + 1 < len(moment) and moment[shift + 1] <= time:
                shift += 1
            intake = total[shift]
            if shift + 1 < len(moment) and time > moment[shift]:
                rate = (total[shift + 1] - total[shift]) / (moment[shift + 1] - moment[shift])
                intake += rate * (time - moment[shift])
            if step:
                capacity[area, step - 1] = intake - before
            before = intake
    return capacity

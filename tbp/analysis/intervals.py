"""Work out confidence intervals, and what they say about a difference."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

NOISE = 1e-6
"""Differences below this come from rounding."""


class Interval(NamedTuple):
    """This is a mean with its 95% confidence interval, whose ends are NaN for a single value."""

    mean: float
    low: float
    high: float

    @property
    def sign(self) -> int:
        """Return 1 or -1 if it lies clearly on that side of zero, and otherwise 0."""
        return int(self.low > NOISE) - int(self.high < -NOISE)

    @property
    def is_zero(self) -> bool:
        return max(abs(self.low), abs(self.high)) <= NOISE

    @property
    def verdict(self) -> str:
        """Say in words what it shows, if it is of a difference."""
        return "the same" if self.is_zero else ("too close to call", "higher", "lower")[self.sign]

    def times(self, factor: float) -> "Interval":
        low, high = sorted((factor * self.low, factor * self.high))
        return Interval(factor * self.mean, low, high)

    def percent_of(self, usual: float) -> "Interval":
        """Return a change in percent of what was there, of which no more than all can go."""
        if usual <= 0:
            return Interval(np.nan, np.nan, np.nan)
        return Interval(*np.maximum(self.times(100 / usual), -100.0).tolist())


def mean_interval(values: Sequence[float] | np.ndarray, confidence: float = 0.95) -> Interval:
    """Return the mean with Student's t interval. For a paired comparison, pass the differences."""
    mean, count = float(np.mean(values)), len(values)
    if count < 2:
        return Interval(mean, np.nan, np.nan)
    quantile = special.stdtrit(count - 1, (1 + confidence) / 2)
    half = float(quantile * np.std(values, ddof=1) / np.sqrt(count))
    return Interval(mean, mean - half, mean + half)


def percent_change(before: np.ndarray, after: np.ndarray) -> Interval:
    """Return by how many percent the mean of `after` lies above that of `before`, which is paired.

    A bad redraw has both more cost and more to save, so the difference's interval over a fixed
    mean is too wide. This one is Fieller's. It is clear of zero just when the difference's is.
    """
    difference, count = mean_interval(after - before), len(before)
    if (usual := float(before.mean())) <= NOISE:
        return difference.times(100)
    mean, low, high = difference.times(1 / usual)
    if count > 1 and mean_interval(before).sign > 0:  # or else Fieller's has no ends
        scale = (special.stdtrit(count - 1, 0.975) / usual) ** 2 / count
        (of_added, shared), (_, of_usual) = scale * np.cov(after - before, before)
        middle, weight = mean - shared, 1 - of_usual
        half = np.sqrt(max(middle**2 - weight * (mean**2 - of_added), 0))
        low, high = (middle - half) / weight, (middle + half) / weight
    return Interval(*(100 * np.maximum([mean, low, high], -1)).tolist())

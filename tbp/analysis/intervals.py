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

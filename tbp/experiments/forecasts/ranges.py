"""Turn the missed bags of a few borrowed days into a range that holds on 8 days in 10."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from tbp_core.model import Floats

CHANCE = 0.8
ENOUGH_DAYS = 4
ASSUMED_SPREAD = 0.35
"""With fewer days, the logarithm of a day's missed bags is taken to vary by this between days."""
_TAIL = (1 - CHANCE) / 2
_OFFSET = 2
"""It is added before a logarithm is taken, as a day may have no missed bag."""


class MissedRange(NamedTuple):
    """A range gives the whole bags between which a day's misses fall, on 8 days in 10."""

    low: int
    median: int
    high: int

    def holds(self, missed: float) -> bool:
        return self.low <= round(missed) <= self.high


def likely_range(missed: Floats, days: int) -> MissedRange:
    """Return the range for [round, past day] missed bags. With no `days`, the delays are made up.

    Each round is a sample of days like the coming one, and gives a range of its own.
    """
    logs = np.log(missed + _OFFSET)
    ends = (
        np.mean([_by_rank(one) for one in logs], 0) if days >= ENOUGH_DAYS else _assumed(logs, days)
    )
    (low, high), median = np.exp(ends) - _OFFSET, round(float(np.median(missed)))
    return MissedRange(min(max(0, round(low)), median), median, max(round(high), median))


def _by_rank(logs: Floats) -> Floats:
    """Go by rank, as a new day is as likely to fall in any gap among the days or beyond them."""
    days = len(logs)
    ends = np.quantile(logs, [_TAIL, 1 - _TAIL], method="weibull")
    # Under 9 days even the best and the worst are too close, and Student's t says by how much.
    beyond = special.stdtrit(days - 1, 1 - _TAIL) - special.stdtrit(days - 1, days / (days + 1))
    more = max(0.0, beyond) * logs.std(ddof=1) * math.sqrt(1 + 1 / days)
    return np.asarray(ends + more * np.array([-1, 1]))


def _assumed(logs: Floats, days: int) -> Floats:
    """Let the assumed spread stand in for the days that are lacking."""
    if days:
        seen = days * logs.mean(axis=0).var() + (ENOUGH_DAYS - days) * ASSUMED_SPREAD**2
        variance = seen / (ENOUGH_DAYS - 1) * (1 + 1 / days)
    else:
        variance = logs.var() + 2 * ASSUMED_SPREAD**2  # the airport's level is not known either
    half = special.stdtrit(ENOUGH_DAYS - 1, 1 - _TAIL) * math.sqrt(variance)
    return np.asarray(logs.mean() + np.array([-half, half]))

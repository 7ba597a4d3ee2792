"""Learn how much unloading and drives vary, from how the time to an area varies with each.

Each of the two adds its planned minutes squared, times exp(spread²) - 1, to that time's variance.
So flights with other mixes of the two part the spreads, if it is known how much is unloading.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.data.learning.findings import Learning
from tbp.data.tables.figures import FIGURES, SPREADS
from tbp_core.model import Floats

LEAST_FLIGHTS = 50
LEAST_SPREAD = 0.01
"""A log cannot tell a smaller spread from none."""
MOST_DOUBT = 0.06
"""The spreads count as parted if each is known to within this, at two standard errors."""
_MOST_STRAYS, _STRAY_SPREAD = 0.25, 1.0
"""Up to this share of the flights may have times that say nothing, such as a wrong on-block."""
_FIRST_BAG_MINUTES = 0.05
"""Even where nothing else varies, the moment of the first scan does by about this much."""


class Spreads(NamedTuple):
    """These are the two sigmas. If they are not `parted`, they have the assumed ones' ratio."""

    unload: float
    drive: float
    parted: bool


def learn_spreads(learning: Learning, flights: pd.DataFrame, *, may_part: bool) -> None:
    """Put the spreads into the set-up, and say so if the log tells them only together or not."""
    if (found := fit_spreads(flights, may_part=may_part)) is None:
        learning.untold.append(
            f"How much unloading and drives vary needs {LEAST_FLIGHTS} flights that found no "
            "queue, on drives that were learnt. The spreads stay as they were."
        )
        return
    for name, value in zip(SPREADS, found[:2], strict=True):
        learning.set_figure(name, value, flights["bags"].sum())
    if not found.parted:
        learning.untold.append(
            "The log shows how much the time to an area varies, but not how much of that is "
            "unloading and how much driving. So the two assumed spreads were scaled together."
        )


def fit_spreads(flights: pd.DataFrame, *, may_part: bool) -> Spreads | None:
    """Return the likeliest spreads, or None if the flights are too few.

    Each has its usual `unload` and `drive`, the minutes that were `logged` for the two together,
    and the variance of their `rounding`.
    """
    flights = flights[(flights["logged"] > 0) & (flights["unload"] + flights["drive"] > 0)]
    if len(flights) < LEAST_FLIGHTS:
        return None
    planned = flights[["unload", "drive"]].to_numpy(float)
    usual = planned.sum(axis=1)
    sample = _Sample(
        np.log(flights["logged"].to_numpy(float) / usual),
        (planned / usual[:, None]) ** 2,
        (flights["rounding"].to_numpy(float) + _FIRST_BAG_MINUTES**2) / usual**2,
    )
    assumed = np.array([FIGURES[name].assumed for name in SPREADS])
    together = sample.likeliest(assumed[:, None] / assumed.max(), assumed.max(keepdims=True))
    apart = sample.likeliest(np.eye(2), together)
    parted = may_part and bool(sample.doubt(apart).max() <= MOST_DOUBT)
    unload, drive = np.maximum(apart if parted else together, LEAST_SPREAD).tolist()
    return Spreads(unload, drive, parted)


class _Sample(NamedTuple):
    """The sum of two log-normal times is taken as log-normal, with the sum's variance."""

    off: Floats
    """It is the logarithm of each flight's minutes over its usual ones."""
    weights: Floats
    """They are the squared shares of unloading and of driving in the usual minutes."""
    rounding: Floats

    def variance(self, spreads: Floats) -> Floats:
        return np.log1p(self.weights @ np.expm1(spreads**2) + self.rounding)

    def likeliest(self, mix: Floats, start: Floats) -> Floats:
        """Return the likeliest spreads among those that are `mix` times some free numbers."""
        from scipy import optimize  # slow to import, and only fitting needs it

        stray = _log_density(self.off, np.array(_STRAY_SPREAD**2))

        def surprise(values: Floats) -> float:
            share, own = values[0], _log_density(self.off, self.variance(mix @ np.exp(values[1:])))
            return -float(np.logaddexp(np.log1p(-share) + own, np.log(share) + stray).mean())

        bounds = [(1e-4, _MOST_STRAYS), *[(np.log(LEAST_SPREAD), 0.0)] * len(start)]
        first = np.append(0.02, np.log(np.clip(start, 0.05, 1)))
        best = optimize.minimize(surprise, first, method="L-BFGS-B", bounds=bounds).x
        return np.asarray(mix @ np.exp(best[1:]))

    def doubt(self, spreads: Floats) -> Floats:
        """Return how far each spread may be off, by the Fisher information on its square."""
        slopes = self.weights / self.variance(spreads)[:, None]
        information = slopes.T @ slopes / 2 + 1e-6 * np.eye(2)
        margin = 2 * np.sqrt(np.diag(np.linalg.inv(information)))
        low, high = (np.sqrt(np.maximum(spreads**2 + by, 0)) for by in (-margin, margin))
        return np.asarray((high - low) / 2)


def _log_density(off: Floats, variance: Floats) -> Floats:
    return -(off**2 / variance + np.log(variance)) / 2

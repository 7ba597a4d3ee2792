"""Fit the curve of missed bags to the time that tbp's own replay gives each logged bag.

Observed times at the make-up would give a sharper curve, which is right only for a replay whose
times vary as the real ones do.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from tbp.data.learning.replayed import Replayed
from tbp.data.learning.scans import scans_of
from tbp.data.setups.curve_points import CurvePoints
from tbp.data.setups.day_learnt import usual_closeout
from tbp_core.model import Floats
from tbp_core.replay import connection_buffers

LEAST_OF_EACH = 30
"""A curve needs so many bags that missed, and so many that flew."""
MOST_MINUTES, BINS_A_MINUTE = 240, 10
FLUKE = 1e-4
"""No outcome counts as less likely than this, so that one wrong row cannot bend the curve."""
_STARTING_WIDTHS = ((4, 4, 8), (10, 5, 15), (2, 8, 4), (30, 15, 30))


def outcomes(days: Sequence[Replayed]) -> pd.DataFrame:
    """Return each bag's replayed `minutes` before off-block, and whether it `missed`."""
    return pd.concat(map(_outcomes, days), ignore_index=True)


def _outcomes(replayed: Replayed) -> pd.DataFrame:
    day, hub, facts = replayed.day, replayed.timeline.hub, replayed.timeline.final
    links, buffer = connection_buffers(
        hub, facts, replayed.trips, replayed.areas, replayed.finish()
    )
    replay = pd.DataFrame(
        {
            "trip": hub.trip_names[hub.connections.trip[links]],
            "departure": hub.departure_names[hub.connections.departure[links]],
            "minutes": buffer + usual_closeout(day.tables["departures"]),
        }
    )
    # A bag on an assumed flight has only a guess for its time to spare.
    bags = scans_of(day).query("inbound == 'logged' and outcome in ('flew', 'missed')")
    bags = bags.merge(replay[buffer < np.inf], on=["trip", "departure"])
    return pd.DataFrame({"minutes": bags["minutes"], "missed": bags["outcome"] == "missed"})


def fit_curve(bags: pd.DataFrame) -> CurvePoints | None:
    """Return the likeliest curve, or None if too few bags missed or flew."""
    from scipy import optimize  # slow to import, and only fitting needs it

    if min(bags["missed"].sum(), (~bags["missed"]).sum()) < LEAST_OF_EACH:
        return None
    bins = (bags["minutes"].clip(-MOST_MINUTES, MOST_MINUTES) * BINS_A_MINUTE).round()
    counts = bags["missed"].groupby(bins / BINS_A_MINUTE).agg(["sum", "size"])
    minutes, missed = counts.index.to_numpy(float), counts["sum"].to_numpy(float)
    flew = counts["size"].to_numpy(float) - missed

    def surprise(values: Floats) -> float:
        chance = np.interp(minutes, *_points(values)).clip(FLUKE, 1 - FLUKE)
        return -float(missed @ np.log(chance) + flew @ np.log1p(-chance))

    middle = minutes[np.argmax(np.cumsum(missed - flew))]
    floor = special.logit(np.clip(bags["missed"][bags["minutes"] > middle + 30].mean(), 1e-3, 0.4))
    fits = []
    for widths in _STARTING_WIDTHS:
        start = np.nan_to_num([middle - 0.7 * widths[0], *np.log(widths), -1, -1, floor], nan=-6)
        simplex = start + np.vstack([np.zeros(7), np.diag([3, 0.5, 0.5, 0.5, 1, 1, 0.5])])
        options = {"initial_simplex": simplex, "xatol": 0.01, "fatol": 0.01, "maxfev": 3000}
        fits.append(optimize.minimize(surprise, start, method="Nelder-Mead", options=options))
    at, chances = _points(min(fits, key=lambda fit: fit.fun).x)
    return CurvePoints(tuple(at.round(1).tolist()), tuple(chances.round(5).tolist()))


def surprise_at(bags: pd.DataFrame, points: CurvePoints) -> float:
    """Return minus the log-likelihood of the bags' outcomes under a curve."""
    chance = np.interp(bags["minutes"], *points).clip(FLUKE, 1 - FLUKE)
    return -float(np.log(np.where(bags["missed"], chance, 1 - chance)).sum())


def _points(values: Floats) -> tuple[Floats, Floats]:
    """Turn any seven numbers into points that rise in time and fall in chance."""
    widths = np.exp(np.clip(values[1:4], np.log(0.5), np.log(MOST_MINUTES)))
    minutes = np.clip(values[0], -MOST_MINUTES, MOST_MINUTES) + np.append(0, np.cumsum(widths))
    kept, floor = special.expit(np.clip(values[4:6], -4, 4)), min(0.5, special.expit(values[6]))
    return minutes, floor + (1 - floor) * np.array([1, *np.cumprod(kept), 0])

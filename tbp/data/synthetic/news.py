"""Make up a day's updates.

The arrival estimates are shaped to three facts that the paper gives for Frankfurt: 8.9 updates
a flight, a mean error of 3.42 - 0.191 x lead up to an hour ahead, and a pooled Student-t
distribution with location -1.74, scale 4.06 and 4.55 degrees of freedom.
"""

import numpy as np
import pandas as pd

from tbp.data.tables.cells import TIME_FORMAT

UPDATES_A_FLIGHT = 8.9
BIAS_AT = {0: 3.2, 52: -7.2, 70: -3.5, 100: 0.0}
"""An estimate issued so many minutes before the real on-block has this mean error."""
SPREAD_AT = {0: 1.9, 30: 2.9, 60: 3.4, 100: 5.5}
TAIL_DF = 2.7
MEMORY_MINUTES = 25

Update = tuple[float, str, str, str | float]


def make_updates(
    arrivals: pd.DataFrame, departures: pd.DataFrame, date: pd.Timestamp, rng: np.random.Generator
) -> pd.DataFrame:
    """Return the `updates` table: estimates, cancellations, and changes of stand and make-up."""
    rows: list[Update] = []
    for flight in arrivals.to_dict("records"):
        name, on_block = flight["flight"], flight["on_block"]
        if np.isnan(on_block):
            rows.append((flight["scheduled"] - rng.uniform(20, 180), name, "cancelled", "arrival"))
            continue
        for time, estimate in _estimates(flight["scheduled"], on_block, rng):
            rows.append((time, name, "on_block", estimate))
        if flight["planned_stand"] not in ("", flight["stand"]):
            rows.append((on_block - rng.uniform(3, 40), name, "stand", flight["stand"]))
    for flight in departures.to_dict("records"):
        name, scheduled, off_block = flight["flight"], flight["scheduled"], flight["off_block"]
        if np.isnan(off_block):
            rows.append((scheduled - rng.uniform(60, 300), name, "cancelled", "departure"))
        elif off_block - scheduled >= 5:
            announced = scheduled + 5 * round((off_block - scheduled) * rng.uniform(0.7, 1.1) / 5)
            rows.append((scheduled - rng.uniform(30, 150), name, "off_block", announced))
        if flight["planned_makeup"] not in ("", flight["makeup"]):
            rows.append((scheduled - rng.uniform(70, 240), name, "makeup", flight["makeup"]))
    rows.sort(key=lambda row: row[0])
    updates = pd.DataFrame(rows, columns=["time", "flight", "field", "value"], dtype=object)
    timed = updates["field"].isin(["on_block", "off_block"])
    updates.loc[timed, "value"] = as_times(updates["value"][timed], date).dt.strftime(TIME_FORMAT)
    return updates


def as_times(minutes: pd.Series, date: pd.Timestamp) -> pd.Series:
    """Turn minutes from a date's midnight into times, to the second."""
    return date + pd.to_timedelta((minutes.astype(float) * 60).round(), unit="s")


def _estimates(
    scheduled: float, on_block: float, rng: np.random.Generator
) -> list[tuple[float, float]]:
    """Draw estimates whose errors persist between updates. Some flights are erratic throughout."""
    count = 2 + rng.poisson(UPDATES_A_FLIGHT - 2)
    before = np.sort(rng.uniform(1, 52, count))[::-1]
    # The first comes at take-off, or with the news that the flight has not left on time.
    before[0] = max(0.0, on_block - scheduled) + rng.uniform(52, 85)
    noise = rng.standard_normal(count)
    for at, kept in enumerate(np.exp(np.diff(before) / MEMORY_MINUTES), 1):
        noise[at] = kept * noise[at - 1] + np.sqrt(1 - kept**2) * noise[at]
    erratic = min(8.0, np.sqrt(TAIL_DF / rng.chisquare(TAIL_DF)))
    error = np.interp(before, list(BIAS_AT), list(BIAS_AT.values()))
    error += np.interp(before, list(SPREAD_AT), list(SPREAD_AT.values())) * erratic * noise
    time = on_block - before
    estimate = np.maximum(np.round(on_block - error), np.ceil(time))
    return list(zip(time.tolist(), estimate.tolist(), strict=True))

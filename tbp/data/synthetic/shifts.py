"""Make up staffing, planned from the schedule as a roster would be."""

from itertools import pairwise

import numpy as np
import pandas as pd

SHIFT_CHANGES = (5 * 60, 9 * 60 + 30, 13 * 60, 17 * 60, 22 * 60)
HEADROOM = 1.33
"""Capacity is so many times the scheduled bags of a shift's busiest hour."""
LEAST_BAGS_A_MINUTE = 7.0
NIGHT_AREAS = 2
AFTERNOON_BREAK = 13 * 60
"""The smallest area is shut for the shift that begins then."""


def plan_shifts(arrivals: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """Return the `staffing` table, for arrivals with `bags` and areas with a `share` of staff."""
    due = arrivals["scheduled"].to_numpy() + 10
    first, last = 60 * (due.min() // 60 - 2), 60 * (arrivals["on_block"].max() // 60 + 4)
    changes = [day + at for day in range(-4320, 5760, 1440) for at in SHIFT_CHANGES]
    edges = [first, *(change for change in changes if first < change < last), last]
    by_size = areas.sort_values("share", ascending=False, kind="stable")
    rows = []
    for start, end in pairwise(edges):
        middles = np.arange(start, end + 1, 5)[:, None]
        peak = ((np.abs(due - middles) < 30) @ arrivals["bags"].to_numpy()).max() / 55
        staffed = by_size
        night = not SHIFT_CHANGES[0] <= start % 1440 < SHIFT_CHANGES[-1]
        if night and peak < 4 * LEAST_BAGS_A_MINUTE * NIGHT_AREAS:
            staffed = by_size.head(NIGHT_AREAS)
        elif start % 1440 == AFTERNOON_BREAK and len(areas) > 3:
            staffed = by_size.head(-1)
        shares = staffed["share"] / staffed["share"].sum()
        for area, share in zip(staffed["area"], shares, strict=True):
            rate = max(LEAST_BAGS_A_MINUTE, round(2 * HEADROOM * peak * share) / 2)
            rows.append((area, start, end, rate))
    shifts = pd.DataFrame(rows, columns=["area", "start", "end", "bags_per_minute"])
    return shifts.sort_values(["area", "start"], ignore_index=True)

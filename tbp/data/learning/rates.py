"""Measure how fast areas take bags in while they are running. Bags an hour would be demand."""

import numpy as np
import pandas as pd

from tbp.data.learning.scans import fed_in, is_to_the_minute, scans_of
from tbp_core.day import Day
from tbp_core.model import Flags, Floats, Staffing
from tbp_core.replay import Timeline

SPELL = ["seconds", "assumed_bags", "bags"]
LEAST_STEPS = 10
BUSY = 0.7
"""A minute is busy if it has this share of the bags of a usual full one."""


def measure_rates(day: Day) -> pd.DataFrame:
    """Return the area, seconds, assumed_bags and bags of each spell in which an area was running.

    `assumed_bags` is what the day's staffing takes in that time. Bags whose scan is missing took
    their turn too, so `bags` has a share of them and need not be whole.
    """
    scans, timeline = scans_of(day), Timeline.of(day)
    timed, found = fed_in(scans), []
    for number, area in enumerate(timeline.hub.area_names):
        times = timed.loc[timed["area"] == area, "at_area"].to_numpy()
        if len(times) > LEAST_STEPS:
            # Where most bags share their time with another, the gaps say nothing.
            coarse = is_to_the_minute(times) or np.median(np.diff(times)) == 0
            spells = (_by_minutes if coarse else _by_gaps)(times, timeline.final.staffing, number)
            spells["bags"] *= (scans["area"] == area).sum() / len(times)
            found.append(spells.assign(area=area))
    none = pd.DataFrame(columns=SPELL, dtype=float).assign(area="")
    return pd.concat([spells for spells in found if len(spells)] or [none], ignore_index=True)[
        ["area", *SPELL]
    ]


def _intake(seconds: Floats, staffing: Staffing, area: int) -> Floats:
    """Return the bags that the staffing can have taken in by these times."""
    return np.interp(seconds / 60, staffing.moment[area], staffing.total[area])


def _by_gaps(times: Floats, staffing: Staffing, area: int) -> pd.DataFrame:
    """Take a gap between two scans as idle if it is far longer than the area's gaps vary."""
    intake = _intake(times, staffing, area)
    seconds, room = np.diff(times), np.diff(intake)
    a_second = _intake(times + 1, staffing, area) - intake
    staffed = (a_second[:-1] > 0) & (a_second[1:] > 0)
    usual, longer = np.quantile(room[staffed] if staffed.any() else room, [0.5, 0.75])
    longest = max(2 * usual, longer + 8 * (longer - usual)) + a_second[1:]
    return _spells(staffed & (room <= longest), seconds, room, np.ones(len(room)))


def _by_minutes(times: Floats, staffing: Staffing, area: int) -> pd.DataFrame:
    """Take a minute as running if it is busy, and bags went in just before and after it."""
    first = times[0] // 60
    bags = np.bincount((times // 60 - first).astype(int)).astype(float)
    room = np.diff(_intake(60 * (first + np.arange(len(bags) + 1)), staffing, area))
    pace = np.divide(bags, room, out=np.zeros(len(bags)), where=room > 0)
    neighbours = np.minimum(np.append(0, pace[:-1]), np.append(pace[1:], 0))
    running = (pace > 0) & (neighbours > 0)
    if running.sum() >= LEAST_STEPS:
        busy = BUSY * np.quantile(pace[running], 0.6)
        running &= pace >= busy
        # Busy neighbours make it surer, but short trips leave no three busy minutes in a row.
        if (surer := running & (neighbours >= busy)).sum() >= LEAST_STEPS:
            running = surer
    return _spells(running & (running.sum() >= LEAST_STEPS), np.full(len(bags), 60.0), room, bags)


def _spells(running: Flags, seconds: Floats, room: Floats, bags: Floats) -> pd.DataFrame:
    """Add up each unbroken run of steps."""
    steps = pd.DataFrame(dict(zip(SPELL, (seconds, room, bags), strict=True)))
    return steps[running].groupby(np.cumsum(~running)[running]).sum()

"""These compiled functions count the bags that an area can have taken in by a time.

Each takes the number of a shift to search from, as the next time asked for is usually close by.
"""

import numpy as np

from tbp_core.model.arrays import TINY
from tbp_core.model.compiling import inlined
from tbp_core.model.staffing import Staffing


@inlined
def shift_at(staffing: Staffing, area: int, time: float, shift: int) -> int:
    """Return the last shift that has begun by then, or else the first."""
    while shift > 0 and staffing.moment[area, shift] > time:
        shift -= 1
    while shift + 1 < staffing.moment.shape[1] and staffing.moment[area, shift + 1] <= time:
        shift += 1
    return shift


@inlined
def intake_by(staffing: Staffing, area: int, time: float, shift: int) -> float:
    """Return the bags that the area could have taken in by then."""
    shift = shift_at(staffing, area, time, shift)
    minutes = max(0.0, min(time, 1e12) - staffing.moment[area, shift])
    return staffing.total[area, shift] + staffing.rate[area, shift] * minutes


@inlined
def time_of_intake(staffing: Staffing, area: int, intake: float, shift: int) -> float:
    """Return when that many bags can be in, or infinity if they never are."""
    while shift > 0 and staffing.total[area, shift] >= intake - TINY:
        shift -= 1
    for later in range(shift, staffing.moment.shape[1] - 1):
        if staffing.total[area, later + 1] >= intake - TINY and staffing.rate[area, later] > 0:
            left = min(intake, staffing.total[area, later + 1]) - staffing.total[area, later]
            return staffing.moment[area, later] + left / staffing.rate[area, later]
    return np.inf


@inlined
def last_bag_in(staffing: Staffing, area: int, reach: float, bags: float, shift: int) -> float:
    """Return when a trip that reaches the area then has its last bag in, if it need not queue."""
    if bags == 0:
        return reach
    return time_of_intake(staffing, area, intake_by(staffing, area, reach, shift) + bags, shift)


@inlined
def is_open(staffing: Staffing, area: int, start: float, end: float, shift: int) -> bool:
    """Tell whether the area takes bags from start to end without a break."""
    moment = staffing.moment[area]
    if start < moment[0] - TINY or end > moment[-1] + TINY or start >= moment[-1]:
        return False
    for later in range(shift_at(staffing, area, start, shift), len(moment) - 1):
        if moment[later] >= end - TINY and moment[later] > start:
            break
        if staffing.rate[area, later] == 0 and moment[later + 1] > start + TINY:
            return False
    return True

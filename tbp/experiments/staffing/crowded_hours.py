"""Choose where one more staffed hour might help, for replays to rank."""

import numpy as np

from tbp.analysis import Outcome
from tbp.experiments.changes.change import Change

CANDIDATES = 8


def staffed_hours(outcome: Outcome, bags_a_minute: float) -> list[Change]:
    """Return extra staff for the hours when an area is most crowded, or shut while others are."""
    hour = np.array([outcome.minute_of(step) // 60 for step in range(len(outcome.steps))])
    spill = (outcome.capacity == 0) * outcome.crowding.mean(axis=0)
    need = np.array([np.bincount(hour - hour[0], row) for row in outcome.crowding + spill])
    neediest = np.argsort(-need, axis=None, kind="stable")[:CANDIDATES]
    areas, hours = np.unravel_index(neediest[need.flat[neediest] > 0], need.shape)
    names, starts = outcome.hub.area_names[areas], (60 * (hour[0] + hours)).tolist()
    return [
        Change(kind="extra-staff", value=bags_a_minute, area=name, start=start, end=start + 60)
        for name, start in zip(names, starts, strict=True)
    ]

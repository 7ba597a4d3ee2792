"""Where one more staffed hour might help: the candidates, which replays then rank."""

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.experiments.changes.change import Change

CANDIDATES = 8


def staffed_hours(outcome: Outcome, bags_a_minute: float) -> list[Change]:
    """The hours in which an area is most crowded, or is closed while the others are."""
    hour = np.array([outcome.minute_of(step) // 60 for step in range(len(outcome.steps))])
    spill = (outcome.capacity == 0) * outcome.crowding.mean(axis=0)
    need = np.array([np.bincount(hour - hour[0], row) for row in outcome.crowding + spill])
    areas, hours = np.unravel_index(
        np.argsort(-need, axis=None, kind="stable")[:CANDIDATES], need.shape
    )
    return [
        Change(
            kind="extra-staff",
            value=bags_a_minute,
            area=outcome.hub.area_names[area],
            start=start,
            end=start + 60,
        )
        for area, at in zip(areas, hours, strict=True)
        if need[area, at] > 0
        for start in [60 * int(hour[0] + at)]
    ]

"""Turn the trouble that a review shows into an exercise on the flights that led to it."""

import numpy as np

from tbp.training.drafts import draft_exercise
from tbp.training.exercise import Exercise
from tbp.training.stretch import DECIDE_WITHIN_MINUTES
from tbp_core.model import Floats
from tbp_core.replay import Timeline

SHORTEST, LONGEST = 20, 30
WAY_TO_AREA_MINUTES = 15
"""A flight's bags reach their area about so long after its on-block."""


def exercise_on_trouble(
    day_id: str, timeline: Timeline, on_block: Floats, shares: Floats, minute: int | None = None
) -> Exercise | None:
    """Draft an exercise on the flights that had most of some trouble, by their `shares` of it.

    If no flight had any, it is on the busiest flights around `minute`, or None if there are none.
    """
    if not (shares > 0).any() and minute is not None:
        on_block = timeline.final.on_block[timeline.hub.trips.arrival[timeline.trips]]
        before = (on_block > minute - WAY_TO_AREA_MINUTES - SHORTEST) & (on_block <= minute)
        near = before if before.any() else on_block // 60 == minute // 60
        shares = near * timeline.hub.trips.bags[timeline.trips]
    if not (shares > 0).any():
        return None
    return draft_exercise(day_id, timeline, *_span(on_block[shares > 0], shares[shares > 0]))


def _span(on_block: Floats, shares: Floats) -> tuple[int, int]:
    """Return the minutes with most of the shares, and time to decide the first of their flights."""
    locks = np.ceil(on_block)
    after = locks - locks[:, None]
    within = (after >= 0) & (after <= LONGEST - DECIDE_WITHIN_MINUTES)
    taken = locks[within[(within @ shares).argmax()]]
    end = int(taken.max())
    # A short one begins earlier, as the flights before had taken the room.
    return min(int(taken.min()) - DECIDE_WITHIN_MINUTES, end - SHORTEST), end

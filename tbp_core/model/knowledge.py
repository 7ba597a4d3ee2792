"""A policy decides on what is known at one moment."""

from dataclasses import dataclass

from tbp_core.model.arrays import Flags, Floats
from tbp_core.model.hub import Facts


@dataclass(frozen=True, eq=False)
class Knowledge:
    """This is everything known at one moment. In `facts`, an overdue estimate counts as now."""

    now: float
    facts: Facts
    arrived: Flags
    estimate: Floats
    """It is each arrival's on-block as last announced, even if overdue; NaN once cancelled."""
    news_at: Floats
    """It is when that was announced; minus infinity for the schedule."""

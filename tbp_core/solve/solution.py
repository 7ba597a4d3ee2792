"""Both engines return a solution."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from tbp_core.model.arrays import Ints

Status = Literal["heuristic", "optimal", "time-limit", "solver-failed", "cancelled"]


class Correction(NamedTuple):
    """A correction notes that a policy asked for an area that the rules do not let a trip have."""

    trip: int
    asked: int
    given: int
    cause: str


@dataclass(frozen=True, eq=False)
class Solution:
    """A solution always has a plan that obeys the rules. `status` says how much is proved of it."""

    plan: Ints
    objective: float
    status: Status
    bound: float | None = None
    corrections: tuple[Correction, ...] = ()

    @property
    def gap(self) -> float | None:
        return None if self.bound is None else relative_gap(self.objective, self.bound)


def relative_gap(objective: float, bound: float) -> float:
    """Return the share of the objective by which it lies above the bound."""
    return (objective - bound) / objective if objective else 0.0

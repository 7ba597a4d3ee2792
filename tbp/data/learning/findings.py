"""Say what was learnt: each figure beside the one that it replaces, and what was left untold."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from tbp.data.fitting.fit import Fit
from tbp.data.setups.setup import Setup
from tbp.data.tables.figures import FIGURES, LEARNT, Figure


class Finding(NamedTuple):
    """A finding is one learnt figure. A belt or a drive has a place and an area too."""

    name: str
    label: str
    unit: str
    value: float
    old: Figure
    bags: int
    place: str = ""
    area: str = ""


@dataclass
class Learning:
    """This is a set-up as learning changes it, with what it found and what it could not tell."""

    setup: Setup
    dates: list[date] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    untold: list[str] = field(default_factory=list)
    """Each sentence says what stays as it was, and why."""
    habit_bags: int = 0
    """With none, the habit was not learnt from these days."""
    estimates: Fit | None = None
    reach_spread: float | None = None
    """It is the standard deviation, in minutes, of the time from on-block to an area."""

    def copy(self) -> "Learning":
        return replace(self, findings=[*self.findings], untold=[*self.untold])

    def set_figure(self, name: str, value: float, bags: float) -> None:
        """Put a learnt figure into the set-up, within the range that it may have."""
        kind, old = FIGURES[name], self.setup.figure(name)
        value = round(min(max(float(value), kind.least), kind.most), 2)
        self.findings.append(Finding(name, kind.label, kind.unit, value, old, round(bags)))
        figures = {**self.setup.figures, name: Figure(value, LEARNT)}
        self.setup = replace(self.setup, figures=figures)

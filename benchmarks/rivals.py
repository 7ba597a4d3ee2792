"""The policies that `semi-plus` is held against, and paired replays of them."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tbp import Settings
from tbp.analysis import Interval, mean_interval
from tbp.experiments import Cache, DayFigures, ReplaySpec, Runner, figure_of
from tbp_core.model import Floats
from tbp_core.policies import Policy, Situation
from tbp_core.policies.semi_plus import SemiPlus
from tbp_core.solve import ExactEngine, Solution

SAMPLES = [f"d{number}" for number in range(1, 10)]
FIGURES = ("objective", "missed_bags_with_queueing")


@dataclass(frozen=True)
class ReleasedPlus(SemiPlus):
    """This is the `semi-plus` of tbp 0.2, whose own code cannot vary times."""

    name, label = "released-plus", "SEMI+ of tbp 0.2"
    allows_for_spreads: bool = False
    minds_jams: bool = False


class OnShare(Policy):
    """This policy lets another plan as if the areas had only a share of their capacity."""

    def __init__(self, planner: Policy, share: float) -> None:
        self.planner, self.share = planner, share
        self.name, self.label = f"{planner.name} {share}", f"{planner.label} on {share:.0%}"

    def decide(self, situation: Situation, settings: Settings, exact: ExactEngine) -> Solution:
        facts, share = situation.known.facts, self.share
        rate, total = share * facts.staffing.rate, share * facts.staffing.total
        facts = facts._replace(staffing=facts.staffing._replace(rate=rate, total=total))
        seen = replace(situation, known=replace(situation.known, facts=facts))
        return self.planner.decide(seen, settings, exact)


def figures_of(specs: Sequence[Sequence[ReplaySpec]]) -> Floats:
    """Replay [redraw, policy] specs, and return FIGURES as [policy, figure, redraw]."""
    questions = [DayFigures(spec) for row in specs for spec in row]
    with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
        answers = runner.run_all(questions)
    figures = [figure_of(answers, figure).reshape(len(specs), -1) for figure in FIGURES]
    return np.transpose(figures, (2, 0, 1))


def percent_more(own: Floats, other: Floats) -> Interval:
    return mean_interval(100 * (own - other) / other.mean())


def in_percent(more: Interval) -> str:
    return f"{more.mean:+.2f}% ({more.low:+.2f} to {more.high:+.2f})"

"""Work out what each lever saves, for all bags or for one airline's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis import NOISE, Interval, Leg, causes_under, flights_of, mean_interval
from tbp.experiments.cache import Arrays
from tbp.experiments.levers.trials import TODAY, LeverTrials
from tbp.experiments.redraws.replay_spec import timeline_of
from tbp.experiments.redraws.verdicts import figure_of
from tbp_core.model import Flags, Floats


@dataclass(frozen=True, eq=False)
class LeverEffects:
    """These are the answers of the trials that are in. Each figure is a day's, over redraws."""

    trials: LeverTrials
    answers: Mapping[str, Sequence[Arrays]]
    airline: str | None = None
    leg: Leg = "departure"

    def bags(self, trial: str = TODAY) -> float:
        """Return the transfer bags, of which a longer connecting time sells fewer."""
        return float(self._sums(trial, "_bags").mean())

    def missed(self, trial: str = TODAY) -> float:
        return float(self._sums(trial).mean())

    def causes(self) -> dict[str, float]:
        """Return today's missed bags by cause."""
        causes = causes_under(self.trials.settings)
        return {cause: float(self._sums(TODAY, f"_{cause}").mean()) for cause in causes}

    def saved(self, trial: str, against: str = TODAY, *, flown: bool = False) -> Interval:
        """Return the bags that a trial saves; with `flown`, those of passengers who flew."""
        part = "_flown" if flown else ""
        return mean_interval(self._sums(against, part) - self._sums(trial, part))

    def ranked(self) -> list[str]:
        """List the levers, the one that saves most first."""
        return sorted(self.trials.levers, key=lambda lever: -self.saved(lever).mean)

    def times_first(self, lever: str) -> int:
        """Count the redraws in which a lever alone saves no less than any other."""
        others = [self._sums(other) for other in self.trials.levers if other != lever]
        return int((self._sums(lever) <= np.min(others, axis=0) + NOISE).sum())

    def figure(self, name: str, trial: str = TODAY) -> float:
        """Return the mean of one of FIGURES, which are always the whole airport's."""
        return float(figure_of(self.answers[trial], name).mean())

    def added(self, name: str, trial: str) -> Interval:
        """Return what a trial adds to one of FIGURES."""
        old, new = (figure_of(self.answers[one], name) for one in (TODAY, trial))
        return mean_interval(new - old)

    def _sums(self, trial: str, part: str = "") -> Floats:
        name, flights = self.leg + part, self._flights
        return np.array([answer[name][flights].sum(dtype=float) for answer in self.answers[trial]])

    @cached_property
    def _flights(self) -> Flags:
        day = self.trials.day
        return flights_of(day, timeline_of(day, None).hub, self.airline, self.leg)

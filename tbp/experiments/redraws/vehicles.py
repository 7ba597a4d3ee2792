"""What direct runs save on a redraw, and how many vehicles pay."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tbp.analysis.direct_runs.bound import most_saved
from tbp.analysis.direct_runs.dispatcher import runs_for, runs_for_each
from tbp.analysis.direct_runs.runs import Stakes, pairs_in
from tbp.analysis.intervals import Interval, mean_interval
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.redraws.questions import Question
from tbp_core.model.arrays import Flags, Floats
from tbp_core.replay.record import Record

MOST_COMPARED = 12


class RunSavings(Question):
    """[vehicles, flight] from no vehicle on: the bags saved, all and of passengers who flew."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        evaluator, hub = Stakes.of(record), record.timeline.hub
        found: dict[str, list[Floats]] = {}
        for runs in runs_for_each(record, range(MOST_COMPARED + 1)):
            pairs, saved = pairs_in(runs), evaluator.saved_by(runs)
            flown = saved * evaluator.pairs.passenger_flies(evaluator.facts, pairs)
            for leg in ("arrival", "departure"):
                own, count = getattr(evaluator.pairs, leg)[pairs], len(getattr(hub, f"{leg}_names"))
                for name, bags in ((leg, saved), (f"{leg}_flown", flown)):
                    found.setdefault(name, []).append(np.bincount(own, bags, count).astype(float))
        arrays = {name: np.array(rows, np.float32) for name, rows in found.items()}
        return {**arrays, "missed": evaluator.by_belt.sum(keepdims=True)}


@dataclass(frozen=True)
class RunsSaved(Question):
    """Each flight's bags that one number of vehicles saves."""

    vehicles: int

    def answer(self, record: Record, cache: Store) -> Arrays:
        evaluator, hub, runs = (
            Stakes.of(record),
            record.timeline.hub,
            runs_for(record, self.vehicles),
        )
        return {
            leg: np.bincount(
                getattr(evaluator.pairs, leg)[pairs_in(runs)], evaluator.saved_by(runs), count
            )
            for leg in ("arrival", "departure")
            for count in [len(getattr(hub, f"{leg}_names"))]
        }


@dataclass(frozen=True)
class RunBound(Question):
    """The bags that some vehicles save, and the most that they could with hindsight."""

    vehicles: int

    def answer(self, record: Record, cache: Store) -> Arrays:
        evaluator = Stakes.of(record)
        saved = evaluator.saved_by(runs_for(record, self.vehicles)).sum()
        return {"bags": np.array([saved, most_saved(evaluator, self.vehicles)])}


@dataclass(frozen=True, eq=False)
class FleetCurve:
    answers: Sequence[Arrays]
    """To RunSavings, one a redraw."""

    def bags(self, part: str = "departure", flights: Flags | None = None) -> Floats:
        """[redraw, vehicles]"""
        chosen = slice(None) if flights is None else flights
        return np.array([one[part][:, chosen].sum(axis=1, dtype=float) for one in self.answers])

    @property
    def missed(self) -> float:
        return float(np.mean([answer["missed"] for answer in self.answers]))

    def one_more(self, cost_a_bag: float, cost_a_vehicle: float) -> list[Interval]:
        """What the first vehicle gains in money, then the second, and so on."""
        gains = cost_a_bag * np.diff(self.bags("departure_flown")) - cost_a_vehicle
        return [mean_interval(own) for own in gains.T]

    def worth_having(self, cost_a_bag: float, cost_a_vehicle: float) -> tuple[int, int]:
        """So many clearly pay, and one beyond the second number clearly does not."""
        signs = [gain.sign for gain in self.one_more(cost_a_bag, cost_a_vehicle)]
        sure = next(at for at, sign in enumerate([*signs, 0]) if sign <= 0)
        return sure, [*signs, -1].index(-1)

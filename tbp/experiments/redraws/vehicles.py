"""Ask what direct runs save on a redraw, and how many vehicles pay."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tbp.analysis import (
    Interval,
    Outcome,
    Run,
    mean_interval,
    pairs_in,
    runs_for,
    runs_for_each,
    savings_bound,
)
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.redraws.questions import Question, sum_by_flight
from tbp_core.model import Flags, Floats
from tbp_core.replay import Record

MOST_COMPARED = 12


class FleetSavings(Question):
    """This question asks for the bags saved by [vehicles, flight], from no vehicle on."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome, fleets = Outcome.of(record), runs_for_each(record, range(MOST_COMPARED + 1))
        rows = [saved_by_flight(outcome, runs) for runs in fleets]
        arrays = {name: np.array([row[name] for row in rows], np.float32) for name in rows[0]}
        return {**arrays, "missed": outcome.missed_by_belt.sum(keepdims=True)}


def saved_by_flight(outcome: Outcome, runs: Sequence[Run]) -> Arrays:
    """Return the bags that some runs save, as `sum_by_flight` has them."""
    pairs, taken, saved = outcome.pairs, pairs_in(runs), outcome.saved_by(runs)
    flown = saved * pairs.passenger_flies(outcome.facts, taken)
    return sum_by_flight(outcome.hub, pairs.arrival[taken], pairs.departure[taken], saved, flown)


@dataclass(frozen=True)
class RunBound(Question):
    """This question asks for the bags that some vehicles save, and the most with hindsight."""

    vehicles: int

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        saved = outcome.saved_by(runs_for(record, self.vehicles)).sum()
        return {"bags": np.array([saved, savings_bound(outcome, self.vehicles)])}


@dataclass(frozen=True, eq=False)
class FleetCurve:
    """A fleet curve tells what each number of vehicles saves, from an answer for each redraw."""

    answers: Sequence[Arrays]

    def bags(self, part: str = "departure", flights: Flags | None = None) -> Floats:
        """Return the bags saved on some flights, by [redraw, vehicles]."""
        chosen = slice(None) if flights is None else flights
        return np.array([one[part][:, chosen].sum(axis=1, dtype=float) for one in self.answers])

    @property
    def missed(self) -> float:
        return float(np.mean([answer["missed"] for answer in self.answers]))

    def one_more(self, cost_a_bag: float, cost_a_vehicle: float) -> list[Interval]:
        """Return what the first vehicle gains in money, then the second, and so on."""
        gains = cost_a_bag * np.diff(self.bags("departure_flown")) - cost_a_vehicle
        return [mean_interval(own) for own in gains.T]

    def worth_having(self, cost_a_bag: float, cost_a_vehicle: float) -> tuple[int, int]:
        """Return how many vehicles clearly pay, and beyond how many one clearly does not."""
        signs = [gain.sign for gain in self.one_more(cost_a_bag, cost_a_vehicle)]
        sure = next(at for at, sign in enumerate([*signs, 0]) if sign <= 0)
        return sure, [*signs, -1].index(-1)

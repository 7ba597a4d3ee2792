"""Ask questions of replays. Each is a job, and all that are about one replay share it."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tbp.analysis import FIGURE_NAMES, CostAllocation, Outcome, cost_of_other_areas, flight_regrets
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Job
from tbp_core.model import Floats, Hub, Ints, Settings
from tbp_core.replay import Record, Score, Timeline, search_hindsight

FIGURES = tuple(FIGURE_NAMES)


@dataclass(frozen=True)
class Question(Job):
    """A question is a job that computes something from one finished replay."""

    replay: ReplaySpec

    @cached_property
    def key(self) -> str:
        return key_of(repr(self))  # which names the class, the replay and every other field

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return (self.replay.key,)

    def run(self, cache: Store) -> Arrays:
        return self.answer(self.replay.record(cache), cache)

    @abstractmethod
    def answer(self, record: Record, cache: Store) -> Arrays: ...


class DayFigures(Question):
    """This question asks for FIGURES, and each flight's missed bags as `sum_by_flight` has them."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        return self.figures_in(Outcome.of(record))

    @staticmethod
    def figures_in(outcome: Outcome) -> Arrays:
        misses, flown = outcome.misses, outcome.misses["missed"] - outcome.misses["passenger"]
        columns = misses["arrival"], misses["departure"], misses["missed"], flown
        return {"figures": figures_of(outcome.score), **sum_by_flight(outcome.hub, *columns)}


class Regrets(Question):
    """This question asks for each arrival's points above hindsight, which no estimate changes."""

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return self.replay.key, _hindsight_key(self.replay.digest, self.replay.settings)

    def answer(self, record: Record, cache: Store) -> Arrays:
        best = hindsight_plan(self.replay.digest, record.timeline, record.settings, cache)
        return {"points": flight_regrets(record.timeline, Outcome.of(record), best)[0]}


class TripFigures(Question):
    """This question asks for each trip's area, its share of the points, and its missed bags."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        missed = np.bincount(outcome.misses["trip"], outcome.misses["missed"], len(record.area))
        return {
            "area": record.area,
            "points": CostAllocation(outcome).trip_points,
            "missed": missed,
        }


@dataclass(frozen=True)
class OtherAreas(Question):
    """This question asks what sending one flight to each area would have added."""

    arrival: int

    def answer(self, record: Record, cache: Store) -> Arrays:
        return {"added": cost_of_other_areas(record.timeline, Outcome.of(record), self.arrival)}


def hindsight_plan(digest: str, timeline: Timeline, settings: Settings, cache: Store) -> Ints:
    """Return the best plan that the search finds on a day's final data."""
    key, scoring = _hindsight_key(digest, settings), scoring_of(settings)
    return cache.fetch(key, lambda: {"plan": search_hindsight(timeline, scoring)})["plan"]


def figures_of(score: Score) -> Floats:
    """Return a score's figures in the order of FIGURES."""
    return np.array([getattr(score, figure) for figure in FIGURES], float)


def sum_by_flight(
    hub: Hub,
    arrival: ArrayLike,
    departure: ArrayLike,
    bags: ArrayLike,
    flown: ArrayLike | None = None,
) -> Arrays:
    """Sum bags by arrival and by departure: all, and as `_flown` those whose passenger flew."""
    legs = ("arrival", arrival, hub.arrival_names), ("departure", departure, hub.departure_names)
    return {
        leg + which: np.bincount(flights, amount, len(names))
        for leg, flights, names in legs
        for which, amount in (("", bags), ("_flown", flown))
        if amount is not None
    }


def _hindsight_key(digest: str, settings: Settings) -> str:
    return key_of("hindsight", TBP_CODE, digest, scoring_of(settings))


def scoring_of(full: Settings) -> Settings:
    """Return only those settings on which hindsight depends. It leaves drivers out."""
    return Settings(
        weights=full.weights,
        missed_curve=full.missed_curve,
        step_minutes=full.step_minutes,
        unload_spread=full.unload_spread,
        drive_spread=full.drive_spread,
        seed=full.seed if full.times_vary else 0,
    )

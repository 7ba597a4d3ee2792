"""Ask questions of replays. Each is a job, and all that are about one replay share it."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.analysis.review import flight_regrets
from tbp.analysis.shares import Shares
from tbp.analysis.story import other_areas
from tbp.analysis.words import FIGURE_NAMES
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.redraws.replays import Draw
from tbp.experiments.runner import Job
from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.settings import Settings
from tbp_core.replay.hindsight import search_hindsight
from tbp_core.replay.record import Record
from tbp_core.replay.score import Score
from tbp_core.replay.timeline import Timeline

FIGURES = tuple(FIGURE_NAMES)


@dataclass(frozen=True)
class Question(Job):
    """A question is a job that computes something from one finished replay."""

    draw: Draw

    @cached_property
    def key(self) -> str:
        return key_of(repr(self))  # which names the class, the replay and every other field

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return (self.draw.key,)

    def run(self, cache: Store) -> Arrays:
        return self.answer(self.draw.record(cache), cache)

    def fetch(self, cache: Store) -> Arrays:
        """Return the answer from the cache, or compute it in this process and keep it."""
        return cache.fetch(self.key, lambda: self.run(cache))

    @abstractmethod
    def answer(self, record: Record, cache: Store) -> Arrays: ...


class DayFigures(Question):
    """FIGURES, and each flight's missed bags: all, and those whose passenger flew."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome, hub = Outcome.of(record), record.timeline.hub
        flights = {"arrival": hub.arrival_names, "departure": hub.departure_names}
        misses = outcome.misses
        amounts = {"": misses["missed"], "_flown": misses["missed"] - misses["passenger"]}
        return {"figures": figures_of(outcome.score)} | {
            leg + which: np.bincount(misses[leg], amount, len(names))
            for leg, names in flights.items()
            for which, amount in amounts.items()
        }


class Regrets(Question):
    """Each arrival's points against hindsight. Other estimates leave hindsight as it is."""

    @property
    def shared_keys(self) -> tuple[str, ...]:
        return self.draw.key, _hindsight_key(self.draw.digest, self.draw.settings)

    def answer(self, record: Record, cache: Store) -> Arrays:
        best = hindsight_plan(self.draw.digest, record.timeline, record.settings, cache)
        return {"points": flight_regrets(record.timeline, Outcome.of(record), best)[0]}


class TripFigures(Question):
    """Each trip's area, its share of the points, and its missed bags."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        missed = np.bincount(outcome.misses["trip"], outcome.misses["missed"], len(record.area))
        return {"area": record.area, "points": Shares(outcome).trip_points, "missed": missed}


@dataclass(frozen=True)
class OtherAreas(Question):
    """What sending one flight to each area would have added."""

    arrival: int

    def answer(self, record: Record, cache: Store) -> Arrays:
        return {"added": other_areas(Outcome.of(record), self.arrival)}


def hindsight_plan(digest: str, timeline: Timeline, settings: Settings, cache: Store) -> Ints:
    """Return the best plan that the search finds on a day's final data."""
    key, scoring = _hindsight_key(digest, settings), _scoring(settings)
    return cache.fetch(key, lambda: {"plan": search_hindsight(timeline, scoring)})["plan"]


def figures_of(score: Score) -> Floats:
    """Return a score's figures in the order of FIGURES."""
    return np.array([getattr(score, figure) for figure in FIGURES], float)


def _hindsight_key(digest: str, settings: Settings) -> str:
    return key_of("hindsight", TBP_CODE, digest, _scoring(settings))


def _scoring(full: Settings) -> Settings:
    curve, step = full.missed_curve, full.step_minutes
    return Settings(weights=full.weights, missed_curve=curve, step_minutes=step)

"""What can be asked of one redraw. A question is plain data, so a worker can answer it."""

import pickle
import secrets
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.analysis.review import flight_regrets
from tbp.analysis.shares import Shares
from tbp.analysis.story import other_areas
from tbp.analysis.words import FIGURE_NAMES
from tbp.experiments.cache import Arrays, Cache, key_of
from tbp.experiments.changes.change import Change
from tbp.experiments.code_version import TBP_CODE, code_of, require_code
from tbp.experiments.redraws.packing import packed, unpacked
from tbp.experiments.redraws.shuffling import Redraw, redraw_day, require_redraws
from tbp.experiments.what_ifs.effect import effect_of
from tbp_core.day.day import Day
from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.settings import Settings
from tbp_core.policies.own import ImportedPolicy
from tbp_core.policies.policy import Policy
from tbp_core.replay.hindsight import search_hindsight
from tbp_core.replay.loop import replay_through
from tbp_core.replay.record import Record
from tbp_core.replay.score import Score
from tbp_core.replay.timeline import Timeline

FIGURES = tuple(FIGURE_NAMES)
_THIS_START = secrets.token_hex(8)


@dataclass(frozen=True)
class Draw:
    """One replay: of a redraw, or with None of the day as it was."""

    digest: str
    policy: Policy
    settings: Settings
    redraw: Redraw | None
    code: str
    start: str
    """A user's policy may read files that no digest covers, so its results last for one start."""

    @classmethod
    def of(cls, day: Day, policy: Policy, settings: Settings, redraw: Redraw | None) -> "Draw":
        start = _THIS_START if isinstance(policy, ImportedPolicy) else ""
        return cls(day.digest, policy, settings, redraw, code_of(policy), start)

    @cached_property
    def key(self) -> str:
        what = self.code, self.start, self.digest, self.policy.name, self.settings, self.redraw
        return key_of(*what)


@lru_cache(maxsize=32)
def draws_of(
    day: Day, policy: Policy, settings: Settings, count: int, *, delays: bool = False
) -> tuple[Draw, ...]:
    """Each has its own redraw and seed, and any policy meets the same ones. HiGHS is too slow."""
    require_redraws(count)
    return tuple(
        Draw.of(day, policy, replace(settings, seed=seed, engine="fast"), Redraw(seed, delays))
        for seed in (seed % 2**63 for seed in range(settings.seed, settings.seed + count))
    )


@dataclass(frozen=True)
class Question(ABC):
    draw: Draw

    @cached_property
    def key(self) -> str:
        more = [getattr(self, one.name) for one in fields(self)[1:]]
        return key_of(type(self).__name__, self.draw.key, *more)

    @abstractmethod
    def answer(self, record: Record, cache: Cache) -> Arrays:
        """From the draw's finished replay."""


class DayFigures(Question):
    """FIGURES, and each flight's missed bags: all, and those whose passenger flew."""

    def answer(self, record: Record, cache: Cache) -> Arrays:
        outcome, hub = Outcome.of(record), record.timeline.hub
        flights, misses = (
            {"arrival": hub.arrival_names, "departure": hub.departure_names},
            outcome.misses,
        )
        amounts = {"": misses["missed"], "_flown": misses["missed"] - misses["passenger"]}
        return {"figures": _figures(outcome.score)} | {
            leg + which: np.bincount(misses[leg], amount, len(names))
            for leg, names in flights.items()
            for which, amount in amounts.items()
        }


@dataclass(frozen=True)
class Effect(Question):
    """FIGURES for the day as it is, and what the changes add to them."""

    changes: tuple[Change, ...]

    def answer(self, record: Record, cache: Cache) -> Arrays:
        before, after = map(_figures, effect_of(self.changes, record))
        return {"figures": _figures(Outcome.of(record).score), "added": after - before}


class Regrets(Question):
    """Each arrival's points against hindsight. Other estimates leave hindsight as it is."""

    def answer(self, record: Record, cache: Cache) -> Arrays:
        best = hindsight_plan(self.draw.digest, record.timeline, record.settings, cache)
        return {"points": flight_regrets(record.timeline, Outcome.of(record), best)[0]}


class TripFigures(Question):
    """Each trip's area, its share of the points, and its missed bags."""

    def answer(self, record: Record, cache: Cache) -> Arrays:
        outcome = Outcome.of(record)
        missed = np.bincount(outcome.misses["trip"], outcome.misses["missed"], len(record.area))
        return {"area": record.area, "points": Shares(outcome).trip_points, "missed": missed}


@dataclass(frozen=True)
class OtherAreas(Question):
    """What sending one flight to each area would have added."""

    arrival: int

    def answer(self, record: Record, cache: Cache) -> Arrays:
        return {"added": other_areas(Outcome.of(record), self.arrival)}


def hindsight_plan(digest: str, timeline: Timeline, settings: Settings, cache: Cache) -> Ints:
    scoring = Settings(
        weights=settings.weights,
        missed_curve=settings.missed_curve,
        step_minutes=settings.step_minutes,
    )
    key = key_of("hindsight", TBP_CODE, digest, scoring)
    return cache.fetch(key, lambda: {"plan": search_hindsight(timeline, scoring)})["plan"]


def answer(pickled_question: bytes, pickled_day: bytes, cache: Cache) -> Arrays:
    """In a worker. Both come pickled: a failed import fails only this, and a day is read once."""
    question: Question = pickle.loads(pickled_question)
    draw = question.draw
    require_code(draw.policy, draw.code)
    timeline = timeline_of(pickled_day, draw.redraw)
    replayed = cache.fetch(
        draw.key, lambda: packed(replay_through(timeline, draw.policy, draw.settings))
    )
    arrays = question.answer(unpacked(replayed, timeline, draw.policy, draw.settings), cache)
    cache.put(question.key, arrays)
    return arrays


@lru_cache(maxsize=2)
def _day(pickled: bytes) -> tuple[Day, Timeline]:
    day = pickle.loads(pickled)
    return day, Timeline.of(day)


@lru_cache(maxsize=4)
def timeline_of(pickled_day: bytes, redraw: Redraw | None) -> Timeline:
    day, timeline = _day(pickled_day)
    if redraw is None:
        return timeline
    return Timeline.of(redraw_day(day, seed=redraw.seed, delays=redraw.delays), timeline.hub)


def _figures(score: Score) -> Floats:
    return np.array([getattr(score, figure) for figure in FIGURES], float)

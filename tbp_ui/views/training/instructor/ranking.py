"""Decide who may be ranked with whom, and in which order."""

from collections.abc import Iterable
from dataclasses import dataclass

from tbp.analysis import describe_disruption
from tbp.training import Exercise
from tbp_core.day import clock, counted
from tbp_core.replay import Disruption
from tbp_ui.storage import records
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.views.training.labels import HELP_LEVELS, state_of


@dataclass(frozen=True)
class Conditions:
    """Two attempts can be ranked together only if all these conditions are equal."""

    setup: tuple[Exercise, str, int, bool, int]
    injected: tuple[Disruption, ...]
    earlier_scale: bool

    @classmethod
    def of(cls, saved: SavedAttempt) -> "Conditions":
        setup = saved.exercise, saved.day, saved.variant, saved.exam, saved.speed
        return cls(setup, records.injected(attempt=saved.id), saved.on_earlier_scale)

    @property
    def description(self) -> str:
        """Describe the conditions that may differ within one round."""
        news = "; ".join(
            f"{describe_disruption(e)} (announced {clock(e.announced)})" for e in self.injected
        )
        met = f"Met: {news}" if news else "Met no added disruption"
        return f"Earlier scale · {met}" if self.earlier_scale else met


@dataclass(frozen=True)
class RankingGroup:
    """A group holds finished attempts that met the same conditions, the earliest first."""

    conditions: Conditions
    attempts: list[SavedAttempt]

    @property
    def doubt(self) -> str:
        cause = next((attempt.doubt for attempt in self.attempts if attempt.doubt), "")
        return cause and f"These marks cannot tell skill from luck in this stretch: {cause}."

    def first_attempts(self) -> list[SavedAttempt]:
        return _one_each(self.attempts)

    def ranked(self) -> list[tuple[int | None, SavedAttempt]]:
        """Rank each trainee's best attempt. Equals share a rank, and marks in doubt have none."""
        best = _one_each(sorted(self.attempts, key=_rank_key))
        standings = list(map(_rank_key, best))
        return [(None if self.doubt else standings.index(_rank_key(a)) + 1, a) for a in best]


def groups_of(attempts: Iterable[SavedAttempt]) -> list[RankingGroup]:
    """Group the finished attempts by conditions: today's scale first, and then the largest."""
    found: dict[Conditions, list[SavedAttempt]] = {}
    for attempt in sorted(attempts, key=lambda attempt: attempt.id):
        if attempt.finished:
            found.setdefault(Conditions.of(attempt), []).append(attempt)
    groups = [RankingGroup(*group) for group in found.items()]
    return sorted(groups, key=lambda g: (g.conditions.earlier_scale, -len(g.first_attempts())))


def result_of(attempt: SavedAttempt) -> str:
    """Give an attempt's result in a word or two, for the instructor's tables."""
    if not attempt.finished:
        return state_of(attempt)
    if attempt.on_earlier_scale:
        return "earlier scale"
    if attempt.exercise.guided:
        return "done"
    return "in doubt" if attempt.doubt else "passed" if attempt.passed else "not passed"


def remarks_on(attempt: SavedAttempt) -> str:
    """List an attempt's help and rewinds, and whether it was a repeat or cut short."""
    remarks = (
        attempt.help and f"help: {HELP_LEVELS[attempt.help].lower()}",
        attempt.rewinds and counted(attempt.rewinds, "rewind"),
        attempt.repeated and "repeat",
        attempt.cut_short_at is not None and state_of(attempt),
    )
    return ", ".join(str(remark) for remark in remarks if remark)


def _rank_key(attempt: SavedAttempt) -> tuple[bool, float]:
    """On the earlier scale, fewer points are a higher score, and some stretches have no score."""
    merit = (attempt.points or 0.0) if attempt.mark is None else -attempt.mark
    return attempt.repeated or not attempt.unaided, merit


def _one_each(attempts: Iterable[SavedAttempt]) -> list[SavedAttempt]:
    first: dict[str, SavedAttempt] = {}
    for attempt in attempts:
        first.setdefault(attempt.owner, attempt)
    return list(first.values())

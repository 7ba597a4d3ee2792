"""Decide who may be ranked with whom, and in which order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tbp.analysis import describe_disruption
from tbp.training import Exercise
from tbp_core.day import clock, counted
from tbp_core.replay import Disruption
from tbp_ui.storage import records
from tbp_ui.storage.record_types import SCALE
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.views.training.labels import HELP_LEVELS, state_of


@dataclass(frozen=True)
class Conditions:
    """Two attempts can be ranked together only if all these conditions are equal."""

    setup: tuple[Exercise, str, int, bool, int]
    injected: tuple[Disruption, ...]
    scale: int

    @classmethod
    def of(cls, saved: SavedAttempt) -> "Conditions":
        setup = saved.exercise, saved.day, saved.variant, saved.exam, saved.speed
        return cls(setup, records.injected(attempt=saved.id), saved.scale)

    @property
    def earlier_scale(self) -> bool:
        return self.scale != SCALE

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
    def has_marks(self) -> bool:
        """Tell whether it has marks, and not the scores of the first scale."""
        return not self.attempts[0].on_earlier_scale

    @property
    def doubt(self) -> str:
        cause = next((attempt.doubt for attempt in self.attempts if attempt.doubt), "")
        return cause and f"These marks cannot tell skill from luck in this stretch: {cause}."

    def first_attempts(self) -> list[SavedAttempt]:
        return _one_each(self.attempts)

    def ranked(self) -> list[tuple[int | None, SavedAttempt]]:
        """Rank each trainee's best attempt. Equals share a rank. Practice and doubt have none."""
        best = _one_each(sorted(self.attempts, key=_rank_key))
        standings = list(map(_rank_key, best))
        return [
            (None if self.doubt or a.why_practice else standings.index(_rank_key(a)) + 1, a)
            for a in best
        ]


def groups_of(attempts: Iterable[SavedAttempt]) -> list[RankingGroup]:
    """Group those finished in time by conditions: today's scale first, and then the largest."""
    found: dict[Conditions, list[SavedAttempt]] = {}
    for attempt in sorted(attempts, key=lambda attempt: attempt.id):
        if attempt.finished and not attempt.late:
            found.setdefault(Conditions.of(attempt), []).append(attempt)
    groups = [RankingGroup(*group) for group in found.items()]
    return sorted(groups, key=lambda g: (-g.conditions.scale, -len(g.first_attempts())))


def result_of(attempt: SavedAttempt) -> str:
    """Give an attempt's result in a word or two, for the instructor's tables."""
    if not attempt.finished:
        return state_of(attempt)
    if attempt.on_earlier_scale:
        return "earlier scale"
    if attempt.exercise.guided:
        return "done"
    result = "in doubt" if attempt.doubt else "passed" if attempt.passed else "not passed"
    result = "practice" if attempt.why_practice else result
    return f"{result}, earlier scale" if attempt.has_earlier_mark else result


def remarks_on(attempt: SavedAttempt) -> str:
    """List what makes an attempt practice, and whether it was cleared or cut short."""
    in_full = {
        "help": f"help: {HELP_LEVELS[attempt.help].lower()}",
        "rewind": counted(attempt.rewinds, "rewind"),
    }
    remarks = [in_full.get(cause, cause) for cause in attempt.practice_causes]
    if attempt.repeat_cleared:
        remarks.append("repeat cleared")
    if attempt.cut_short_at is not None:
        remarks.append(state_of(attempt))
    return ", ".join(remarks)


def left_behind(attempts: Sequence[SavedAttempt]) -> list[SavedAttempt]:
    """List the first attempt of each trainee who had finished none when their round ended."""
    in_time = {attempt.owner for attempt in attempts if not attempt.late}
    return _one_each(a for a in sorted(attempts, key=lambda a: a.id) if a.owner not in in_time)


def _rank_key(attempt: SavedAttempt) -> tuple[bool, float]:
    """On the earlier scale, fewer points are a higher score, and some stretches have no score."""
    merit = (attempt.points or 0.0) if attempt.mark is None else -attempt.mark
    return bool(attempt.why_practice), merit


def _one_each(attempts: Iterable[SavedAttempt]) -> list[SavedAttempt]:
    first: dict[str, SavedAttempt] = {}
    for attempt in attempts:
        first.setdefault(attempt.owner, attempt)
    return list(first.values())

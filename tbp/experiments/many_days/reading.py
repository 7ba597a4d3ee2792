"""Ask the same of many days. Each is read only when its turn comes, so memory does not grow."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from tbp.data import (
    DISPATCHERS,
    Hints,
    default_settings,
    dispatchers_of,
    is_sample,
    load_day,
    read_day,
    usual_policy,
    with_varying_times,
)
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.runner import Job, Runner
from tbp_core.day import Day, InputError, Problem, listed
from tbp_core.model import Settings, with_changes
from tbp_core.policies import ImportedPolicy, Policy

DaySources = Sequence[tuple[str | Path, str]]
"""Each is a sample or a path with "", or else a kept day's file with its name."""


@dataclass(frozen=True)
class ForEachDay(ABC):
    """This makes the same job for any day, under that day's own settings and dispatchers."""

    policy: Policy | None = None
    """With None, a day has its dispatchers, or else DET."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """These settings come on top of each day's own."""
    vary: bool = False
    """Times vary by each day's own spreads."""

    @abstractmethod
    def job(self, day: Day) -> Job: ...

    def policy_on(self, day: Day) -> Policy:
        if self.policy and self.policy.name == DISPATCHERS and dispatchers_of(day) is None:
            raise InputError([Problem(day.name, "it has no bag log and no learnt habit")])
        return self.policy or usual_policy(day)

    def settings_on(self, day: Day) -> Settings:
        own = default_settings(day)
        return with_changes(with_varying_times(day, own) if self.vary else own, self.changes)

    @property
    def key(self) -> str:
        fields = vars(self) | {"policy": self.policy and self.policy.name}
        return key_of(TBP_CODE, type(self).__name__, repr(fields))


class DayAnswers(NamedTuple):
    """These are the answers for many days, by their places among those that were asked for."""

    answers: dict[int, Arrays]
    failures: tuple[str, ...] = ()
    """Each says why a day could not be read or played."""


def ask_each_day(
    sources: DaySources, ask: ForEachDay, runner: Runner, hints: Hints | None = None
) -> DayAnswers:
    """Run a job on each day. One that cannot be read or played loses no other."""
    jobs = [_ReadAndAsk(*one, ask, hints or Hints()) for one in sources]
    answers, failures = {}, []
    for at, result in runner.run_each(jobs):
        if isinstance(result, InputError):
            source, name = sources[at]
            failures.append(f"{name or source} was left out: {result.problems[0]}")
        elif isinstance(result, Exception):
            raise result
        else:
            answers[at] = result
    return DayAnswers(dict(sorted(answers.items())), tuple(sorted(failures)))


def without_coming(answers: Mapping[int, Arrays]) -> tuple[dict[int, Arrays], list[str]]:
    """Keep coming days apart from real ones, and say so. Theirs have their name as `coming`."""
    real = {at: one for at, one in answers.items() if not one["coming"].item()}
    names = listed([one["coming"].item() for at, one in answers.items() if at not in real])
    if not names:
        return real, []
    if real:
        return real, [f"Left out, as a schedule with no actual times: {names}."]
    return dict(answers), [
        "These days have no actual times, so their misses come from one made-up set of delays, and "
        "say nothing of any flight. For a day that is still to come, make a forecast."
    ]


@dataclass(frozen=True)
class _ReadAndAsk(Job):
    """A worker on this computer reads the day itself. For any other, the caller reads it."""

    source: str | Path
    name: str
    ask: ForEachDay
    hints: Hints

    @property
    def key(self) -> str | None:
        """A kept day's file is named by its contents, so its answer is found without reading it."""
        if not self._is_kept or isinstance(self.ask.policy, ImportedPolicy):
            return None
        return key_of(Path(self.source).stem, self.name, self.ask.key)

    @property
    def _is_kept(self) -> bool:
        return bool(self.name) and not is_sample(self.source)

    def portable(self) -> Job:
        if self._is_kept:
            return self.ask.job(read_day([Path(self.source)], self.name))
        hints = self.hints
        return self.ask.job(load_day(self.source, dates=hints.dates, columns=hints.columns))

    def run(self, cache: Store) -> Arrays:
        job = self.portable()
        return cache.fetch(job.key, lambda: job.run(cache)) if job.key else job.run(cache)

"""Replay many days. Each is read only when its turn comes, so memory does not grow with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from tbp.analysis import CostAllocation, Outcome, settings_in_words
from tbp.data import (
    DISPATCHERS,
    Hints,
    default_settings,
    dispatchers_of,
    is_sample,
    load_day,
    read_day,
)
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.checking.day_check import check_day
from tbp.experiments.many_days.period_review import CHECK, PeriodReview
from tbp.experiments.redraws.questions import Question, figures_of
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Job, Runner
from tbp_core.day import Day, InputError, Problem, flight_key
from tbp_core.model import Settings, with_changes
from tbp_core.policies import DET, Policy
from tbp_core.replay import Record

HANDLING = ["area", "driver", "queueing"]
"""These causes of a miss lie with the handling of the bags."""


def review_period(
    sources: Sequence[tuple[str | Path, str]],
    policy: Policy | None,
    changes: Mapping[str, Any],
    runner: Runner,
    hints: Hints | None = None,
) -> PeriodReview:
    """Review days, each given as a sample or a path, and a name for it or "".

    Each day has its own settings, with the `changes` on top, and with no `policy` its dispatchers
    or else DET. A day that cannot be read or played is named in `failures`, and loses no other.
    """
    jobs = [_ReadAndSummarise(*one, policy, changes, hints or Hints()) for one in sources]
    summaries, failures = {}, []
    for at, result in runner.run_each(jobs):
        if isinstance(result, InputError):
            source, name = sources[at]
            failures.append(f"{name or source} was left out: {result.problems[0]}")
        elif isinstance(result, Exception):
            raise result
        else:
            summaries[at] = result
    return PeriodReview(dict(sorted(summaries.items())), tuple(sorted(failures)))


@dataclass(frozen=True)
class _ReadAndSummarise(Job):
    """A worker on this computer reads the day itself. For any other, the caller reads it."""

    source: str | Path
    name: str
    policy: Policy | None
    changes: Mapping[str, Any]
    hints: Hints

    def portable(self) -> Question:
        if self.name and not is_sample(self.source):
            day = read_day([Path(self.source)], self.name)
        else:
            day = load_day(self.source, dates=self.hints.dates, columns=self.hints.columns)
        if self.policy and self.policy.name == DISPATCHERS and dispatchers_of(day) is None:
            raise InputError([Problem(day.name, "it has no bag log and no learnt habit")])
        return DaySummary.of(day, self.policy, with_changes(default_settings(day), self.changes))

    def run(self, cache: Store) -> Arrays:
        question = self.portable()
        return cache.fetch(question.key, lambda: question.run(cache))


@dataclass(frozen=True)
class DaySummary(Question):
    """This question asks for a day's figures, overloads, misses by flight pair, and its check."""

    about: tuple[str, ...]
    """It holds the day's name, date, origin and digest, and the policy's label."""

    @classmethod
    def of(cls, day: Day, policy: Policy | None, settings: Settings) -> Self:
        spec = ReplaySpec.of(day, policy or dispatchers_of(day) or DET, settings, None)
        return cls(spec, (day.name, f"{day.date:%F}", day.origin, spec.digest, spec.policy.label))

    def answer(self, record: Record, cache: Store) -> Arrays:
        timeline, hub, outcome = record.timeline, record.timeline.hub, Outcome.of(record)
        hours = np.array(outcome.steps) * record.settings.step_minutes // 60 % 24
        overload = [np.bincount(hours, row, 24) for row in CostAllocation(outcome).overload_minutes]
        final, leaves = timeline.final, timeline.off_block.at(-np.inf)
        as_scheduled = np.where(np.isnan(final.on_block), np.nan, timeline.scheduled)
        punctual = final._replace(on_block=as_scheduled, off_block=leaves)
        misses, on_time = outcome.misses, replace(outcome, facts=punctual).misses
        amounts = misses[["arrival", "departure", "bags", "missed"]].assign(
            handling=misses[HANDLING].sum(axis=1),
            driver=misses["driver"],
            on_time=on_time["missed"] - on_time[HANDLING].sum(axis=1),
        )
        pairs = amounts.groupby(["arrival", "departure"], as_index=False).sum()
        arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
        pairs["scheduled"] = leaves[departure] - timeline.scheduled[arrival]
        pairs["delay"] = (final.on_block - timeline.scheduled)[arrival]
        day = self.replay.day
        check = check_day(day).packed() if len(day.tables["logged_bags"]) else {}
        limited = timeline.handling.limits_drivers
        return {CHECK + name: cells for name, cells in check.items()} | {
            "driver": np.array(misses["driver"].sum() if limited else np.nan),
            "about": np.array(self.about),
            "figures": np.array([outcome.score.bags, *figures_of(outcome.score)]),
            "settings": np.array(list(settings_in_words(record.settings).items())),
            "areas": hub.area_names.astype(str),
            "overload": np.array(overload),
            "arrivals": np.array(list(map(flight_key, hub.arrival_names)), str),
            "departures": np.array(list(map(flight_key, hub.departure_names)), str),
            "pairs": pairs.to_numpy(np.float32),
        }

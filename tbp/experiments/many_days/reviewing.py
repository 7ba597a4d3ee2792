"""Replay many days, and sum each of them up for a review."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tbp.analysis import (
    ON_TIME_MINUTES,
    CostAllocation,
    Outcome,
    minutes_needed,
    settings_in_words,
)
from tbp.data import Hints, is_coming, usual_policy
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.checking.day_check import packed_check
from tbp.experiments.many_days.period_review import PeriodReview
from tbp.experiments.many_days.reading import DaySources, ForEachDay, ask_each_day, without_coming
from tbp.experiments.redraws.questions import Question, figures_of
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Runner
from tbp_core.day import Day, flight_key
from tbp_core.model import Settings
from tbp_core.policies import Policy
from tbp_core.replay import Record

HANDLING = ["area", "driver", "queueing"]
"""These causes of a miss lie with the handling of the bags."""


def review_period(
    sources: DaySources,
    policy: Policy | None,
    changes: Mapping[str, Any],
    runner: Runner,
    hints: Hints | None = None,
) -> PeriodReview:
    """Review days, each under its own settings with the `changes` on top.

    With no `policy`, a day has its dispatchers or else DET. One that cannot be read or played is
    named in `failures`, and loses no other.
    """
    found = ask_each_day(sources, _AsSummaries(policy, changes), runner, hints)
    summaries, notes = without_coming(found.answers)
    return PeriodReview(summaries, found.failures, tuple(notes))


class _AsSummaries(ForEachDay):
    def job(self, day: Day) -> Question:
        return DaySummary.of(day, self.policy_on(day), self.settings_on(day))


@dataclass(frozen=True)
class DaySummary(Question):
    """This question asks for a day's figures, overloads, misses by flight pair, and its check."""

    about: tuple[str, ...]
    """It holds the day's name, date, origin and digest, and the policy's label."""

    @classmethod
    def of(cls, day: Day, policy: Policy | None, settings: Settings) -> Self:
        spec = ReplaySpec.of(day, policy or usual_policy(day), settings, None)
        return cls(spec, (day.name, f"{day.date:%F}", day.origin, spec.digest, spec.policy.label))

    def answer(self, record: Record, cache: Store) -> Arrays:
        timeline, hub, outcome = record.timeline, record.timeline.hub, Outcome.of(record)
        hours = np.array(outcome.steps) * record.settings.step_minutes // 60 % 24
        overload = [np.bincount(hours, row, 24) for row in CostAllocation(outcome).overload_minutes]
        final, leaves, misses = timeline.final, timeline.off_block.at(-np.inf), outcome.misses
        delays = final.on_block - timeline.scheduled
        sold = leaves[misses["departure"]] - timeline.scheduled[misses["arrival"]]
        spare = sold - minutes_needed(timeline, outcome.buffers[0])
        amounts = misses[["arrival", "departure", "bags", "missed"]].assign(
            handling=misses[HANDLING].sum(axis=1),
            driver=misses["driver"],
            too_tight=misses["missed"] * (spare < ON_TIME_MINUTES),
            late=misses["missed"] * (delays[misses["arrival"]] > ON_TIME_MINUTES),
        )
        pairs = amounts.groupby(["arrival", "departure"], as_index=False).sum()
        arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
        pairs["scheduled"] = leaves[departure] - timeline.scheduled[arrival]
        pairs["delay"] = delays[arrival]
        day = self.replay.day
        limited = timeline.handling.limits_drivers
        return {
            **packed_check(day),
            "driver": np.array(misses["driver"].sum() if limited else np.nan),
            "about": np.array(self.about),
            "coming": np.array(self.about[0] if is_coming(day) else ""),
            "figures": np.array([outcome.score.bags, *figures_of(outcome.score)]),
            "settings": np.array(list(settings_in_words(record.settings).items())),
            "areas": hub.area_names.astype(str),
            "overload": np.array(overload),
            "arrivals": np.array(list(map(flight_key, hub.arrival_names)), str),
            "departures": np.array(list(map(flight_key, hub.departure_names)), str),
            "pairs": pairs.to_numpy(np.float32),
        }

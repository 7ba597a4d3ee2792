"""Replay many days. Each is read only when its turn comes, so memory does not grow with them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tbp.analysis import CostAllocation, Outcome
from tbp.data import Hints, default_settings, is_sample, load_day, read_day
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.many_days.period_review import PeriodReview
from tbp.experiments.redraws.questions import Question, figures_of
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Job, Runner
from tbp_core.day import InputError, flight_key
from tbp_core.model import MissedCurve, Settings
from tbp_core.policies import Policy
from tbp_core.replay import Record

HANDLING = ["area", "queueing"]
"""These causes of a miss lie with the handling of the bags."""


def review_days(
    sources: Sequence[tuple[str | Path, str]],
    policy: Policy,
    settings: Settings,
    runner: Runner,
    hints: Hints | None = None,
    *,
    own_passenger: bool = False,
) -> PeriodReview:
    """Review days, each given as a sample or a path, and a name for it or "".

    A day that cannot be read is named in `failures`, and loses no other. With `own_passenger`,
    each day has its airport's shortest connection in place of the one in `settings`.
    """
    hints = hints or Hints()
    jobs = [_ReadAndSummarise(*one, policy, settings, hints, own_passenger) for one in sources]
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
    policy: Policy
    settings: Settings
    hints: Hints
    own_passenger: bool

    def portable(self) -> Question:
        if self.name and not is_sample(self.source):
            day = read_day([Path(self.source)], self.name)
        else:
            day = load_day(self.source, dates=self.hints.dates, columns=self.hints.columns)
        own = default_settings(day) if self.own_passenger else self.settings
        settings = replace(self.settings, passenger_minutes=own.passenger_minutes)
        if self.own_passenger or settings.missed_curve == MissedCurve():
            settings = replace(settings, missed_curve=default_settings(day).missed_curve)
        spec = ReplaySpec.of(day, self.policy, settings, None)
        return DaySummary(spec, (day.name, f"{day.date:%F}", day.origin, spec.digest))

    def run(self, cache: Store) -> Arrays:
        question = self.portable()
        return cache.fetch(question.key, lambda: question.run(cache))


@dataclass(frozen=True)
class DaySummary(Question):
    """This question asks for a day's figures, hourly overloads, and misses by pair of flights."""

    about: tuple[str, ...]
    """It holds the day's name, date, origin and digest."""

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
            on_time=on_time["missed"] - on_time[[*HANDLING, "astray"]].sum(axis=1),
        )
        pairs = amounts.groupby(["arrival", "departure"], as_index=False).sum()
        arrival, departure = pairs["arrival"].to_numpy(), pairs["departure"].to_numpy()
        pairs["scheduled"] = leaves[departure] - timeline.scheduled[arrival]
        pairs["delay"] = (final.on_block - timeline.scheduled)[arrival]
        return {
            "about": np.array(self.about),
            "figures": np.array([outcome.score.bags, *figures_of(outcome.score)]),
            "passenger_minutes": np.array([record.settings.passenger_minutes]),
            "areas": hub.area_names.astype(str),
            "overload": np.array(overload),
            "arrivals": np.array(list(map(flight_key, hub.arrival_names)), str),
            "departures": np.array(list(map(flight_key, hub.departure_names)), str),
            "pairs": pairs.to_numpy(np.float32),
        }

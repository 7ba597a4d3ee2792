"""Turn a study's runs into jobs, whose results are what the study's folder saves."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.applying import changed
from tbp.experiments.redraws.questions import FIGURES, Question
from tbp.experiments.redraws.replays import Draw, timeline_of
from tbp.experiments.runner import Job
from tbp.experiments.studies.study import BOUND_WITHOUT_LATE, Study, StudyRun
from tbp_core.day.day import Day
from tbp_core.day.wording import counted
from tbp_core.model.named_settings import with_changes
from tbp_core.model.settings import Settings
from tbp_core.replay.hindsight import solve_hindsight
from tbp_core.replay.record import Record
from tbp_core.replay.tables import corrections, describe_corrections

BOUND_SECONDS = 20
LOOSEST_BOUND = 0.05
"""A policy's gap to a looser bound would mostly be the bound's own."""


class RunError(ValueError):
    """A run gave nothing that is worth keeping."""


def jobs_for(study: Study, runs: list[StudyRun]) -> list[Job]:
    """Return the job that computes each of these runs of a study."""
    days = {day.digest: day for day in study.days}
    policies = {policy.name: policy for policy in study.policies}

    def job_for(run: StudyRun) -> Job:
        if run.policy not in policies:
            return HindsightRun(days[run.digest], run)
        settings = with_changes(Settings(), run.settings)
        draw = Draw.of(days[run.digest], policies[run.policy], settings, run.redraw)
        return RunFigures(draw.with_changes(run.changes))

    return list(map(job_for, runs))


class RunFigures(Question):
    """It asks for a replay's figures, cost terms, solve times and corrections."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        statuses = Counter(solve.solution.status for solve in record.solves)
        if failed := statuses["solver-failed"]:
            raise RunError(f"HiGHS stopped without an answer in {counted(failed, 'solve')}")
        score, seconds = Outcome.of(record).score, [solve.seconds for solve in record.solves]
        return _as_arrays(
            **{name: getattr(score, name) for name in FIGURES},
            **score.terms,
            solve_seconds=sum(seconds),
            longest_solve_seconds=max(seconds, default=0.0),
            solves_at_time_limit=statuses["time-limit"],
            overruled=describe_corrections(record.policy.label, corrections(record)),
        )


@dataclass(frozen=True)
class HindsightRun(Job):
    """It computes the hindsight bound that a run names in place of a policy."""

    day: Day
    about: StudyRun

    @cached_property
    def key(self) -> str:
        return key_of("bound", self.about.key)

    def run(self, cache: Store) -> Arrays:
        timeline, settings = changed(
            timeline_of(self.day, self.about.redraw),
            with_changes(Settings(), self.about.settings),
            self.about.changes,
        )
        if self.about.policy == BOUND_WITHOUT_LATE:
            settings = with_changes(settings, {"weights.late": 0})
        found = solve_hindsight(timeline, settings, BOUND_SECONDS)
        if found.status not in ("optimal", "time-limit"):
            raise RunError("HiGHS stopped without an answer")
        if (gap := found.gap or 0.0) > LOOSEST_BOUND:
            cause = f"after {BOUND_SECONDS} s the bound is still {gap:.0%} under the best plan"
            raise RunError(cause)
        stopped_early = int(found.status != "optimal")
        return _as_arrays(objective=found.bound, solves_at_time_limit=stopped_early)


def _as_arrays(**values: object) -> Arrays:
    return {name: np.array(value) for name, value in values.items()}

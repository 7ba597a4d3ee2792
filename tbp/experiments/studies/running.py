"""Run a study. Each run is saved as it ends, and never done twice by the same code."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from tbp.analysis import Outcome
from tbp.data import default_settings, policy_on
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.redraws.questions import FIGURES, Question
from tbp.experiments.redraws.replay_spec import ReplaySpec, timeline_of
from tbp.experiments.runner import Job, Runner, WorkerError
from tbp.experiments.studies.folder import StudyDesign, save_run, saved_run, write_design
from tbp.experiments.studies.study import BOUND_WITHOUT_LATE, Study, StudyRun
from tbp_core.day import Day, counted
from tbp_core.model import Settings, with_changes
from tbp_core.replay import (
    Record,
    Timeline,
    check_memory_needed,
    describe_corrections,
    solve_hindsight,
)

BOUND_SECONDS = 20
LOOSEST_BOUND = 0.05
"""A policy's gap to a looser bound would mostly be the bound's own."""


def run_study(study: Study, folder: Path, runner: Runner) -> list[str]:
    """Do the runs that the folder lacks, and return a line on each that failed and is not saved."""
    for day in study.days:
        timeline = Timeline.of(day)
        for variant in study.variants:
            settings = with_changes(study.settings, variant.settings)
            for policy in study.policies:
                check_memory_needed(timeline, policy_on(day, policy), settings)
    write_design(StudyDesign.of(study), folder)
    runs = {run.key: run for run in study.runs}
    todo = [run for run in runs.values() if saved_run(folder, run.key) is None]
    runner.progress.done += len(runs) - len(todo)
    days = {day.digest: day for day in study.days}
    for at, result in runner.run_each([_job_for(study, days[run.digest], run) for run in todo]):
        run = todo[at]
        if isinstance(result, Exception):
            cause = str(result) if isinstance(result, ValueError | WorkerError) else repr(result)
            name = f"{run.day}, {run.policy}, {run.variant}, seed {run.settings['seed']}"
            runner.progress.failures.append(f"{name}: {cause}")
        else:
            save_run(folder, run, {name: value.item() for name, value in result.items()})
    return runner.progress.failures


def _job_for(study: Study, day: Day, run: StudyRun) -> Job:
    if run.policy in study.bounds:
        return HindsightRun(day, run)
    policy = next(policy for policy in study.policies if policy.name == run.policy)
    settings = with_changes(default_settings(day), run.settings)
    spec = ReplaySpec.of(day, policy, settings, run.redraw)
    return RunFigures(spec.with_changes(run.changes))


class RunFigures(Question):
    """This question asks for a replay's figures, cost terms, solve times and corrections."""

    def answer(self, record: Record, cache: Store) -> Arrays:
        statuses = Counter(solve.solution.status for solve in record.solves)
        if failed := statuses["solver-failed"]:
            raise ValueError(f"HiGHS stopped without an answer in {counted(failed, 'solve')}")
        score, seconds = Outcome.of(record).score, [solve.seconds for solve in record.solves]
        return _as_arrays(
            **{name: getattr(score, name) for name in FIGURES},
            **score.terms,
            solve_seconds=sum(seconds),
            longest_solve_seconds=max(seconds, default=0.0),
            solves_at_time_limit=statuses["time-limit"],
            overruled=describe_corrections(record),
            **_handling(record.settings),
        )


@dataclass(frozen=True)
class HindsightRun(Job):
    """This job computes the hindsight bound that a run names in place of a policy."""

    day: Day
    about: StudyRun

    @cached_property
    def key(self) -> str:
        return key_of("bound", self.about.key)

    def run(self, cache: Store) -> Arrays:
        run, settings = self.about, with_changes(default_settings(self.day), self.about.settings)
        timeline, settings = apply_changes(
            timeline_of(self.day, run.redraw), settings, run.changes, self.day
        )
        if run.policy == BOUND_WITHOUT_LATE:
            settings = with_changes(settings, {"weights.late": 0})
        found = solve_hindsight(timeline, settings, BOUND_SECONDS)
        if found.status not in ("optimal", "time-limit"):
            raise ValueError("HiGHS stopped without an answer")
        if (gap := found.gap or 0.0) > LOOSEST_BOUND:
            cause = f"after {BOUND_SECONDS} s the bound is still {gap:.0%} under the best plan"
            raise ValueError(cause)
        stopped_early = int(found.status != "optimal")
        return _as_arrays(objective=found.bound, solves_at_time_limit=stopped_early)


def _handling(settings: Settings) -> dict[str, object]:
    """Return what a run's gap to a bound depends on, where it is not as in the paper."""
    told = {"times_vary": settings.times_vary, "drivers": settings.drivers}
    return {name: value for name, value in told.items() if value}


def _as_arrays(**values: object) -> Arrays:
    return {name: np.array(value) for name, value in values.items()}

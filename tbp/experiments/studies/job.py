"""One run of a study, in a worker that may share no disk with whoever asked for it."""

import pickle
from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np

from tbp.data.files.read import read_day
from tbp.data.files.sources import Upload
from tbp.experiments.changes.applying import changed
from tbp.experiments.code_version import require_code
from tbp.experiments.redraws.questions import FIGURES
from tbp.experiments.redraws.shuffling import Redraw, redraw_day
from tbp.experiments.studies.study import BOUND_SECONDS, BOUND_WITHOUT_LATE, Job
from tbp_core.day.day import Day
from tbp_core.day.wording import counted
from tbp_core.model.named_settings import with_changes
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy
from tbp_core.replay.hindsight import solve_hindsight
from tbp_core.replay.loop import replay_through
from tbp_core.replay.score import score_so_far
from tbp_core.replay.tables import corrections, describe_corrections
from tbp_core.replay.timeline import Timeline

LOOSEST_BOUND = 0.05
"""A policy's gap to a looser bound would mostly be the bound's own."""


class RunError(ValueError):
    """A run gave nothing that is worth keeping."""


def run_job(job: Job, day: bytes, pickled_policy: bytes) -> dict[str, Any]:
    """The policy is unpickled here, so that a failed import fails this run and not the worker."""
    policy: Policy | None = pickle.loads(pickled_policy)
    require_code(policy, job.code)
    timeline, settings = changed(
        _timeline(day, job.redraw), with_changes(Settings(), job.settings), job.changes
    )
    if policy is None:
        late = {"weights.late": 0} if job.policy == BOUND_WITHOUT_LATE else {}
        return _bound(timeline, with_changes(settings, late))
    record = replay_through(timeline, policy, settings)
    statuses = Counter(solve.solution.status for solve in record.solves)
    if failed := statuses["solver-failed"]:
        raise RunError(f"HiGHS stopped without an answer in {counted(failed, 'solve')}")
    score, seconds = score_so_far(record, np.inf), [solve.seconds for solve in record.solves]
    return (
        {name: getattr(score, name) for name in FIGURES}
        | score.terms
        | {"solve_seconds": sum(seconds), "longest_solve_seconds": max(seconds, default=0.0)}
        | {"solves_at_time_limit": statuses["time-limit"]}
        | {"overruled": describe_corrections(policy.label, corrections(record))}
    )


def _bound(timeline: Timeline, settings: Settings) -> dict[str, Any]:
    solution = solve_hindsight(timeline, settings, BOUND_SECONDS)
    if solution.status not in ("optimal", "time-limit"):
        raise RunError("HiGHS stopped without an answer")
    if (gap := solution.gap or 0.0) > LOOSEST_BOUND:
        raise RunError(f"after {BOUND_SECONDS} s the bound is still {gap:.0%} under the best plan")
    return {"objective": solution.bound, "solves_at_time_limit": int(solution.status != "optimal")}


@lru_cache(maxsize=2)
def _day(zipped: bytes) -> Day:
    return read_day([Upload("day.zip", zipped)], "day")


@lru_cache(maxsize=2)
def _timeline(zipped: bytes, redraw: Redraw | None) -> Timeline:
    day = _day(zipped)
    return Timeline.of(redraw_day(day, seed=redraw.seed, delays=redraw.delays) if redraw else day)

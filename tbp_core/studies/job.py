"""One run of a study, in a worker that may share no disk with whoever asked for it."""

import multiprocessing
import os
import signal
import threading
from contextlib import closing
from functools import lru_cache
from typing import Any

import numpy as np

from tbp_core.analysis.words import FIGURE_NAMES
from tbp_core.day.read import read_day
from tbp_core.day.sources import Upload
from tbp_core.model.named_settings import with_changes
from tbp_core.model.settings import Settings
from tbp_core.replay.hindsight import solve_hindsight
from tbp_core.replay.loop import Loop
from tbp_core.replay.policies import BuiltInPolicy
from tbp_core.replay.score import score_so_far
from tbp_core.replay.timeline import Timeline
from tbp_core.studies.changes import changed
from tbp_core.studies.study import BOUND, BOUND_SECONDS, BOUND_WITHOUT_LATE, Job

FIGURES = tuple(FIGURE_NAMES)


def run_job(job: Job, day: bytes) -> dict[str, Any]:
    timeline, settings = changed(
        _timeline(day), with_changes(Settings(), job.settings), job.changes
    )
    if job.policy in (BOUND, BOUND_WITHOUT_LATE):
        settings = settings if job.policy == BOUND else with_changes(settings, {"weights.late": 0})
        return {"objective": solve_hindsight(timeline, settings, BOUND_SECONDS).bound}
    with closing(BuiltInPolicy(job.policy, settings)) as policy:
        loop = Loop(timeline, policy, settings)
        loop.advance(np.inf)
    score, seconds = score_so_far(loop.record, np.inf), [s.seconds for s in loop.record.solves]
    times = {"solve_seconds": sum(seconds), "longest_solve_seconds": max(seconds, default=0.0)}
    return {name: getattr(score, name) for name in FIGURES} | score.terms | times


@lru_cache(maxsize=2)
def _timeline(day: bytes) -> Timeline:
    return Timeline.of(read_day([Upload("day.zip", day)], "day"))


def end_with_parent() -> None:
    """For a local worker, which would otherwise outlive a study that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()

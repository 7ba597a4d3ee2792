"""Run a study. Each run is saved as it ends, and never done twice by the same code."""

import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tbp.data.files.write import zipped
from tbp.experiments.studies.folder import Design, save_run, saved_run, write_design
from tbp.experiments.studies.job import run_job
from tbp.experiments.studies.study import Job, Study
from tbp.experiments.workers import cores, dask_workers, local_workers
from tbp_core.model.named_settings import with_changes
from tbp_core.model.settings import SettingsError
from tbp_core.policies.own import ImportedPolicy
from tbp_core.replay.memory import require_room
from tbp_core.replay.timeline import Timeline

WORKERLESS_SECONDS = 30


@dataclass(frozen=True)
class Progress:
    done: int = 0
    total: int = 1
    seconds_left: float | None = None
    failures: tuple[str, ...] = ()
    workerless: bool = False
    """The scheduler has no workers just now."""


def run_study(
    study: Study,
    folder: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    report: Callable[[Progress], None] = lambda _: None,
    cancel: threading.Event | None = None,
) -> Progress:
    """A run that fails is named in the result, and is tried again next time."""
    _require_room(study)
    write_design(Design.of(study), folder)
    jobs = {job.key: job for job in study.jobs}
    todo = [job for job in jobs.values() if saved_run(folder, job.key) is None]
    report(progress := Progress(len(jobs) - len(todo), len(jobs)))
    if not todo:
        return progress
    days = {day.digest: zipped(day) for day in study.days}
    policies = {policy.name: policy for policy in study.policies}
    files = [f for p in study.policies if isinstance(p, ImportedPolicy) for f in p.loose_files]
    with (
        dask_workers(scheduler, files)
        if scheduler
        else local_workers(min(workers or cores(), len(todo)))
    ) as (executor, present):
        waiting: dict[Future[Any], Job] = {
            executor.submit(run_job, j, days[j.digest], pickle.dumps(policies.get(j.policy))): j
            for j in todo
        }
        began = worker_seen = time.monotonic()
        while waiting and not (cancel and cancel.is_set()):
            for future in wait(waiting, 0.2, FIRST_COMPLETED).done:
                failures = progress.failures + _keep(folder, waiting.pop(future), future)
                left = len(waiting) * (time.monotonic() - began) / (len(todo) - len(waiting))
                report(progress := Progress(progress.done + 1, len(jobs), left, failures))
            if (workerless := not present()) != progress.workerless:
                report(progress := replace(progress, workerless=workerless))
            if not workerless:
                worker_seen = time.monotonic()
            elif time.monotonic() > worker_seen + WORKERLESS_SECONDS:
                raise SettingsError(
                    f"the scheduler at {scheduler} has had no workers for {WORKERLESS_SECONDS} s; "
                    f"start one with `dask worker {scheduler}`, and the same command goes on"
                )
    return progress


def _require_room(study: Study) -> None:
    for timeline in map(Timeline.of, study.days):
        for variant in study.variants:
            for policy in study.policies:
                require_room(timeline, policy, with_changes(study.settings, variant.settings))


def _keep(folder: Path, job: Job, future: "Future[Any]") -> tuple[str, ...]:
    try:
        result = future.result()
    except Exception as error:
        cause = str(error) if isinstance(error, ValueError) else repr(error)
        return (f"{job.day}, {job.policy}, {job.variant}, seed {job.settings['seed']}: {cause}",)
    save_run(folder, job, result)
    return ()

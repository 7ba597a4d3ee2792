"""Run a study on local cores or on Dask. Each run is saved as it ends, and never done twice."""

import json
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from tbp_core.day.disk import write_safely
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.write import zipped
from tbp_core.model.named_settings import flatten
from tbp_core.model.settings import SettingsError
from tbp_core.studies.job import end_with_parent, run_job
from tbp_core.studies.study import Job, Study

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Progress:
    done: int = 0
    total: int = 1
    seconds_left: float | None = None
    failures: tuple[str, ...] = ()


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
    _describe(study, folder)
    jobs = {job.key: job for job in study.jobs}
    todo = [job for job in jobs.values() if _saved(folder, job) is None]
    report(progress := Progress(len(jobs) - len(todo), len(jobs)))
    if not todo:
        return progress
    days, began = {day.digest: zipped(day) for day in study.days}, time.monotonic()
    with _executor(scheduler, min(workers or _cores(), len(todo))) as executor:
        waiting: dict[Future[Any], Job] = {
            executor.submit(run_job, j, days[j.digest]): j for j in todo
        }
        while waiting and not (cancel and cancel.is_set()):
            for future in wait(waiting, 0.2, FIRST_COMPLETED).done:
                failures = progress.failures + _keep(folder, waiting.pop(future), future)
                left = len(waiting) * (time.monotonic() - began) / (len(todo) - len(waiting))
                report(progress := Progress(progress.done + 1, len(jobs), left, failures))
    return progress


def results(study: Study, folder: Path) -> pd.DataFrame:
    """A row for each run that has been saved."""
    rows = [
        {
            "day": job.day,
            "day_digest": job.digest,
            "variant": job.variant,
            "policy": job.policy,
            "seed": job.settings["seed"],
        }
        | saved
        for job in study.jobs
        if (saved := _saved(folder, job))
    ]
    return pd.DataFrame(rows)


def _keep(folder: Path, job: Job, future: "Future[Any]") -> tuple[str, ...]:
    try:
        result = future.result()
    except Exception as error:
        return (f"{job.day}, {job.policy}, {job.variant}, seed {job.settings['seed']}: {error!r}",)
    record = {
        "format": FORMAT_VERSION,
        "tbp_version": version("tbp"),
        **asdict(job),
        "result": result,
    }
    write_safely(folder / "runs" / f"{job.key}.json", json.dumps(record, indent=1).encode())
    return ()


def _saved(folder: Path, job: Job) -> dict[str, Any] | None:
    try:
        return dict(json.loads((folder / "runs" / f"{job.key}.json").read_bytes())["result"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _describe(study: Study, folder: Path) -> None:
    path = folder / "study.json"
    try:
        newer = path.exists() and json.loads(path.read_bytes())["format"] != FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        newer = True
    if newer:
        raise InputError(
            [Problem(str(path), "is not a study of this tbp's format; use another folder")]
        )
    about = {
        "format": FORMAT_VERSION,
        "tbp_version": version("tbp"),
        "preset": study.preset,
        "days": [{"name": d.name, "digest": d.digest, "origin": d.origin} for d in study.days],
        "policies": study.policies,
        "seeds": [study.settings.seed + seed for seed in range(study.seeds)],
        "settings": flatten(study.settings),
        "variants": list(map(asdict, study.variants)),
        "bounds": study.bounds,
    }
    write_safely(path, json.dumps(about, indent=2).encode())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _executor(scheduler: str | None, workers: int) -> Iterator[Executor]:
    if scheduler is None:
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), end_with_parent)
        try:
            yield pool
        finally:
            # Shutting down alone would wait for the runs in progress.
            processes = list(vars(pool)["_processes"].values())
            pool.shutdown(wait=False, cancel_futures=True)
            for process in processes:
                process.kill()
        return
    try:
        from distributed import Client
    except ImportError:
        raise SettingsError(
            'a scheduler needs the cluster extra: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise SettingsError(f"no Dask scheduler answers at {scheduler} ({error})") from None
    with client:
        yield client.get_executor(pure=False)

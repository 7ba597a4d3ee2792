"""Where runs are done: in processes on this computer, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tbp_core.model.settings import SettingsError

MOST_ON_WINDOWS = 61
"""It cannot wait on more processes than this at once."""


class Workers(NamedTuple):
    executor: Executor
    present: Callable[[], bool]
    """Whether there is any worker just now."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    count = min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _begin)
    try:
        yield Workers(pool, lambda: True)
    finally:
        # Shutting down alone would wait for the runs in progress.
        processes = list((vars(pool)["_processes"] or {}).values())
        manager = vars(pool)["_executor_manager_thread"]
        pool.shutdown(wait=False, cancel_futures=True)
        for process in processes:
            process.kill()
        if manager:  # or its queues outlive a command, which then warns of leaks
            manager.join(2)


@contextmanager
def dask_workers(scheduler: str, files: Iterable[Path]) -> Iterator[Workers]:
    """`files` are users' modules, which the workers may have no other way to import."""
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

    def present() -> bool:
        try:
            return bool(client.nthreads())
        except (OSError, RuntimeError):
            return False

    with client:
        for file in files:
            client.upload_file(str(file), load=False)
        yield Workers(client.get_executor(pure=False), present)


def _begin() -> None:
    """A local worker ends with its parent, or it would outlive a study that is killed."""
    sys.stdout = sys.stderr  # what a user's policy prints must not end up in a command's JSON
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()

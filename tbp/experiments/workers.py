"""Offer the places where jobs run: processes on this computer, or a Dask cluster."""

import multiprocessing
import multiprocessing.util
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from functools import cache, cached_property, partial
from importlib import import_module
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any

from tbp_core.lazy import loading_for_good
from tbp_core.model import SettingsError

if TYPE_CHECKING:
    from tbp_core.policies import Policy

MOST_ON_WINDOWS = 61
"""Windows cannot wait on more processes than this at once."""
NICENESS = 3
"""A worker this nice keeps a third of a core that another program wants. At 10 it keeps a tenth."""


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers:
    """Local workers are processes that start when there is work, and again if one is killed.

    Those in the `background` give way to the pages, but not before the awaited first result.
    """

    shares_disk = True

    def __init__(self, count: int | None = None, *, background: bool = False) -> None:
        self._count, self._background = count or cores(), background
        if sys.platform == "win32":
            self._count = min(self._count, MOST_ON_WINDOWS)
        self._open()

    def slots(self) -> int:
        return self._count

    def warm_up(self) -> None:
        """Start two workers now. Any more start when there is work for them."""
        for _ in range(min(2, self._count)):
            self._pool.submit(cores)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._background:
            function = partial(_in_background, function)
        try:
            return self._pool.submit(function, *arguments)
        except BrokenExecutor:
            self.close()
            self._open()
            return self._pool.submit(function, *arguments)

    def close(self) -> None:
        """End the workers, without waiting for their jobs."""
        processes = list((vars(self._pool)["_processes"] or {}).values())
        self._lifeline.close()
        for process in processes:
            process.join(2)
            process.kill()
        # These Pythons would wait for ever to finish sending a large job to workers that are gone.
        if sys.version_info < (3, 11, 5) and (jobs := vars(self._pool)["_call_queue"]):
            jobs._reader.close()
        self._pool.shutdown(cancel_futures=True)

    def _open(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        far_end, self._lifeline = spawn.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self._count, spawn, _start_worker, (far_end,))


class DaskWorkers:
    """Dask workers may be on other machines, so the files of users' `policies` are sent to them."""

    shares_disk = False

    def __init__(self, scheduler: str, policies: Iterable["Policy"] = ()) -> None:
        from tbp_core.policies import ImportedPolicy  # a worker loads this in `_start_worker`

        self._scheduler = scheduler
        self._files = [f for p in policies if isinstance(p, ImportedPolicy) for f in p.loose_files]

    def __str__(self) -> str:
        return self._scheduler

    def slots(self) -> int:
        client = self._client
        with suppress(OSError, RuntimeError):  # the scheduler has gone
            return 2 * sum(client.nthreads().values())  # one job runs while the next travels
        return 0

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._client.get_executor(pure=False).submit(function, *arguments)

    def close(self) -> None:
        if "_client" in vars(self):
            self._client.close()

    @cached_property
    def _client(self) -> Any:
        try:
            from distributed import Client

            client = Client(self._scheduler, timeout=10)
        except ImportError:
            advice = 'a scheduler needs the cluster extra: pip install ".[cluster]"'
            raise SettingsError(advice) from None
        except (OSError, ValueError) as error:
            cause = f"no Dask scheduler answers at {self._scheduler} ({error})"
            raise SettingsError(cause) from None
        for file in self._files:
            client.upload_file(str(file), load=False)
        return client


Workers = LocalWorkers | DaskWorkers
"""Both tell by `slots` how many calls keep them busy, which is 0 while there is no worker."""


def _start_worker(lifeline: Connection) -> None:
    """Make a local worker end as soon as its parent closes the lifeline or dies, and load tbp."""
    sys.stdout = sys.stderr  # what a user's policy prints must not end up in a command's JSON
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Libraries such as Pyomo make locks. Under "spawn" each has a name, which a kill would leak.
    multiprocessing.set_start_method(None, force=True)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        vars(multiprocessing.util)["_run_finalizers"]()  # for systems that name locks anyway
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    with loading_for_good():
        import_module("tbp.experiments.redraws.questions")


def _in_background(function: Callable[..., Any], *arguments: Any) -> Any:
    result = function(*arguments)
    _lower_priority()
    return result


@cache
def _lower_priority() -> None:
    if hasattr(os, "nice"):
        os.nice(NICENESS)

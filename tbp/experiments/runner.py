"""Spread jobs over workers. Each result is cached as it comes, so a run that is killed resumes."""

import io
import pickle
import time
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Self, TypeVar

from tbp.experiments.cache import Arrays, Cache, CacheExcerpt, Store
from tbp.experiments.code_version import TBP_CODE, require_code
from tbp.experiments.workers import LocalWorkers, Workers
from tbp_core.day import Day
from tbp_core.model import SettingsError

POLL_SECONDS, WORKERLESS_SECONDS = 0.2, 30

Tag = TypeVar("Tag")
RunAll = Callable[[Sequence["Job"]], list[Arrays]]


class WorkerError(RuntimeError):
    """A worker was killed or could not be reached, so its job is not done."""

    def __str__(self) -> str:
        return f"a worker stopped unexpectedly, perhaps for lack of memory ({self.args[0]})"


class Job(ABC):
    """A job is plain data that says what to compute, so that any worker can do it."""

    @property
    def key(self) -> str | None:
        """It names the result in the cache. A job with none is run every time."""
        return None

    @property
    def shared_keys(self) -> tuple[str, ...]:
        """They name the entries, such as replays, that it fetches and other jobs may too."""
        return ()

    def portable(self) -> "Job":
        """Return the job in a form that needs nothing from this computer's disk."""
        return self

    @abstractmethod
    def run(self, cache: Store) -> Arrays: ...


@dataclass
class Progress:
    """Progress counts a runner's finished jobs, whether cached, computed or failed."""

    done: int = 0
    total: int = 0
    seconds_left: float | None = None
    workerless: bool = False
    """The scheduler has no workers just now."""
    failures: list[str] = field(default_factory=list)

    @property
    def share(self) -> float:
        return self.done / max(self.total, 1)


class Runner:
    """A runner does jobs on its workers, which it ends when its `with` block does.

    It calls `report` several times a second, which may raise to cancel the work.
    """

    def __init__(
        self,
        cache: Cache,
        workers: Workers | None = None,
        report: Callable[[Progress], object] = lambda _: None,
    ) -> None:
        self.cache, self.workers, self.progress = cache, workers or LocalWorkers(), Progress()
        self._report, self._began, self._computed = report, time.monotonic(), 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.workers.close()

    def run_all(self, jobs: Sequence[Job]) -> list[Arrays]:
        """Return the jobs' results in their order, or raise the first error."""
        results = {}
        for at, result in self.run_each(jobs):
            if isinstance(result, Exception):
                raise result
            results[at] = result
        return [results[at] for at in range(len(jobs))]

    def run_each(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Arrays | Exception]]:
        """Yield each job's place in `jobs` and its result or error, as it ends."""
        self.progress.total = max(self.progress.total, self.progress.done + len(jobs))
        self._report(self.progress)
        if jobs:
            numbered = enumerate(jobs)
            yield from self.serve(lambda: next(numbered, None))

    def serve(
        self, next_job: Callable[[], tuple[Tag, Job] | None]
    ) -> Iterator[tuple[Tag, Arrays | Exception]]:
        """Ask for a tagged job whenever a worker is free, until none is offered or running."""
        running: dict[Future[Any], tuple[Tag, set[str]]] = {}  # with the keys that each will make
        held: list[tuple[Tag, Job]] = []  # they wait for an entry that a running job is making
        while True:
            slots = self._wait_for_workers()
            offers, held = held, []
            while offers or max(len(running), len(held)) < slots:
                if not (offer := offers.pop(0) if offers else next_job()):
                    break
                keys = {key for key in (offer[1].key, *offer[1].shared_keys) if key}
                if len(running) >= slots or any(keys & making for _, making in running.values()):
                    held.append(offer)
                else:
                    missing = {key for key in keys if key not in self.cache}
                    running[self._start(offer[1])] = offer[0], missing
            if not running:
                return
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                tag, making = running.pop(future)
                yield tag, self._collect(future)
                self._count(computed=bool(making))
            self._report(self.progress)

    def _start(self, job: Job) -> Future[Any]:
        """Submit a job. If it is cached or cannot be sent, its future is done at once."""
        done: Future[Any] = Future()
        try:
            job = job if self.workers.shares_disk else job.portable()
            if job.key and (cached := self.cache.get(job.key)) is not None:
                done.set_result((cached, {}))
                return done
            cache = self.cache if self.workers.shares_disk else self.cache.excerpt(job.shared_keys)
            return self.workers.submit(_run_job, _pickled(job), TBP_CODE, cache)
        except (OSError, RuntimeError) as error:  # the workers' fault
            done.set_exception(error)
        except Exception as error:  # the job's own
            done.set_result((error, {}))
        return done

    def _collect(self, future: Future[Any]) -> Arrays | Exception:
        try:
            result, entries = future.result()
        except Exception as error:  # not the job's own, which come as its result
            return WorkerError(type(error).__name__)
        for key, arrays in entries.items():
            self.cache.put(key, arrays)
        return result

    def _count(self, *, computed: bool) -> None:
        self.progress.done += 1
        self._computed += computed
        if self._computed:
            pace = (time.monotonic() - self._began) / self._computed
            self.progress.seconds_left = pace * (self.progress.total - self.progress.done)

    def _wait_for_workers(self) -> int:
        give_up_at = time.monotonic() + WORKERLESS_SECONDS
        while not (slots := self.workers.slots()):
            self.progress.workerless = True
            self._report(self.progress)
            if time.monotonic() > give_up_at:
                raise SettingsError(
                    f"the scheduler at {self.workers} has had no workers for {WORKERLESS_SECONDS} "
                    f"s; start one with `dask worker {self.workers}`, and the same command goes on"
                )
            time.sleep(POLL_SECONDS)
        self.progress.workerless = False
        return slots


def run_here(jobs: Sequence[Job], store: CacheExcerpt | None = None) -> list[Arrays]:
    """Return the jobs' results, worked out in this process with nothing written to disk."""
    return [job.run(store or CacheExcerpt({})) for job in jobs]


def _run_job(pickled: bytes, code: str, cache: Store) -> tuple[Any, dict[str, Arrays]]:
    """Run a job in a worker, and return its result or error with the entries for the caller.

    It is unpickled only here, so that a policy's failed import fails the job and not the worker.
    """
    try:
        require_code(None, code)
        job: Job = pickle.loads(pickled)
        result: Any = job.run(cache)
        if job.key:
            cache.put(job.key, result)
    except Exception as error:
        error.add_note(traceback.format_exc())  # which would not survive the way back
        result = error
    return result, cache.added if isinstance(cache, CacheExcerpt) else {}


def _pickled(job: Job) -> bytes:
    """Pickle a job so that its day is pickled once here, and unpickled once in each worker."""
    pickler = pickle.Pickler(stream := io.BytesIO())
    pickler.dispatch_table = dict.fromkeys(
        (Day, *Day.__subclasses__()), lambda day: (_unpickled_day, (_pickled_day(day),))
    )
    pickler.dump(job)
    return stream.getvalue()


_pickled_day = lru_cache(maxsize=2)(pickle.dumps)


@lru_cache(maxsize=2)
def _unpickled_day(pickled: bytes) -> Day:
    return pickle.loads(pickled)

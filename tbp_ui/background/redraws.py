"""Redraws, worked out on every core for as long as a page keeps asking for them."""

import logging
import os
import pickle
import threading
import time
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from functools import lru_cache

from tbp import Day
from tbp.experiments.cache import Arrays
from tbp.experiments.redraws.questions import Question
from tbp.experiments.runner import answer_politely
from tbp.experiments.workers import cores, local_workers
from tbp_ui.storage.home import cache

UNWATCHED_SECONDS = 6.0
IDLE_SECONDS = 180.0
"""After this long without work the workers end, and give their memory back."""
BATCHES_IN_MEMORY = 32

_lock = threading.Lock()
_batches: dict[tuple[str, ...], "Batch"] = {}
_dispatching = threading.Event()


class Batch:
    """Questions about one day. Visitors who ask the same share one, and only read it."""

    def __init__(self, day: Day, questions: Sequence[Question]) -> None:
        self.day, self.questions, self.cache = day, questions, cache()
        self.answers: list[Arrays | None] = [self.cache.get(q.key) for q in questions]
        self.error: str | None = None
        self.todo = [at for at, found in enumerate(self.answers) if found is None]
        self.asked_at = self.served_at = 0.0

    @property
    def done(self) -> int:
        return sum(found is not None for found in self.answers)

    def all_answers(self) -> list[Arrays] | None:
        found = [arrays for arrays in self.answers if arrays is not None]
        return found if len(found) == len(self.answers) else None

    def try_again(self) -> None:
        with _lock:
            self.error, self.todo = None, [at for at, a in enumerate(self.answers) if a is None]

    @property
    def wanted(self) -> bool:
        watched = time.monotonic() < self.asked_at + UNWATCHED_SECONDS
        return bool(self.todo) and watched and not self.error


def ask(day: Day, questions: Sequence[Question]) -> Batch:
    """Returns at once, with the answers so far."""
    key = tuple(question.key for question in questions)
    with _lock:
        batch = _batches.pop(key) if key in _batches else Batch(day, questions)
        _batches[key], batch.asked_at = batch, time.monotonic()
        if len(_batches) > BATCHES_IN_MEMORY:
            del _batches[next(iter(_batches))]
    if batch.wanted:
        start_workers()
    return batch


def start_workers() -> None:
    """They take seconds to import tbp, which they can do before a page needs them."""
    with _lock:
        if not _dispatching.is_set():
            _dispatching.set()
            threading.Thread(target=_dispatch, daemon=True).start()


def _dispatch() -> None:
    """A batch that is still wanted when this ends starts it again."""
    running: dict[Future[Arrays], tuple[Batch, int]] = {}
    try:
        with local_workers(cores()) as (executor, _):
            for _pair in range(min(2, cores())):  # any more start when there is work for them
                executor.submit(os.getpid)
            busy_at = time.monotonic()
            while time.monotonic() < busy_at + IDLE_SECONDS:
                while len(running) < cores() and _submit_next(executor, running):
                    pass
                if not running:
                    time.sleep(0.05)
                    continue
                for future in wait(running, 0.2, FIRST_COMPLETED).done:
                    _collect(future, *running[future])
                    del running[future]
                busy_at = time.monotonic()
    except (BrokenExecutor, OSError, RuntimeError) as error:
        for batch in [batch for batch, _ in running.values()] or [
            b for b in list(_batches.values()) if not b.all_answers()
        ]:
            batch.error = f"a worker stopped unexpectedly ({type(error).__name__})"
    finally:
        _dispatching.clear()


def _submit_next(executor: Executor, running: dict[Future[Arrays], tuple[Batch, int]]) -> bool:
    """The batches take turns. Returns whether any had work."""
    with _lock:
        wanted = [batch for batch in _batches.values() if batch.wanted]
        if not wanted:
            return False
        batch = min(wanted, key=lambda batch: batch.served_at)
        at, batch.served_at = batch.todo.pop(0), time.monotonic()
    question = batch.questions[at]
    batch.answers[at] = batch.cache.get(question.key)  # another batch may have asked it since
    if batch.answers[at] is None:
        sent = pickle.dumps(question), _pickled(batch.day), batch.cache
        running[executor.submit(answer_politely, *sent)] = batch, at
    return True


_pickled = lru_cache(maxsize=2)(pickle.dumps)


def _collect(future: Future[Arrays], batch: Batch, at: int) -> None:
    try:
        batch.answers[at] = future.result()
    except BrokenExecutor:
        raise
    except ValueError as error:  # the user's to mend: a policy or a setting
        batch.error = str(error)
    except Exception as error:
        logging.getLogger(__name__).exception("A redraw failed")
        batch.error = f"{type(error).__name__}: {error}"

"""Answer many questions on every core, and wait for them."""

import os
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed

from tbp.experiments.cache import Arrays, Cache
from tbp.experiments.redraws.questions import Question, answer
from tbp.experiments.workers import cores, local_workers
from tbp_core.day.day import Day


def answer_all(
    day: Day,
    questions: Sequence[Question],
    cache: Cache,
    *,
    workers: int | None = None,
    progress: Callable[[], object] = lambda: None,
) -> list[Arrays]:
    """In the questions' order. `progress` is called once for each."""
    found = {q.key: arrays for q in questions if (arrays := cache.get(q.key)) is not None}
    todo = {q.key: q for q in questions if q.key not in found}
    for _ in range(len(questions) - len(todo)):
        progress()
    if todo:
        with local_workers(min(workers or cores(), len(todo))) as (executor, _):
            sent = pickle.dumps(day)
            keys = {
                executor.submit(answer, pickle.dumps(q), sent, cache): q.key for q in todo.values()
            }
            for future in as_completed(keys):
                found[keys[future]] = future.result()
                progress()
    return [found[question.key] for question in questions]


def answer_politely(pickled_question: bytes, pickled_day: bytes, cache: Cache) -> Arrays:
    """A worker's first answer is awaited. After that it gives way to the pages and their clock."""
    arrays = answer(pickled_question, pickled_day, cache)
    if hasattr(os, "nice"):
        os.nice(max(0, 10 - os.nice(0)))
    return arrays

"""Answer the pages' questions on every core, for as long as a page keeps asking them."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing

from tbp.experiments import Arrays, Job, LocalWorkers, Runner
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task, error_message
from tbp_ui.storage.home import cache

UNWATCHED_SECONDS = 6.0
IDLE_SECONDS = 180.0
"""After this long without work the workers end, and give their memory back."""


class Batch:
    """A batch holds questions and their answers so far. Visitors who ask the same share one."""

    def __init__(self, questions: Sequence[Job]) -> None:
        self.questions, self.asked_at, self.served_at = questions, 0.0, 0.0
        self.answers: list[Arrays | None] = [cache().get(q.key or "") for q in questions]
        self.try_again()

    @property
    def done(self) -> int:
        return sum(found is not None for found in self.answers)

    @property
    def running(self) -> bool:
        """Tell whether it is watched, and has questions to hand out."""
        watched = time.monotonic() < self.asked_at + UNWATCHED_SECONDS
        return bool(self.todo) and watched and not self.error

    def all_answers(self) -> list[Arrays] | None:
        found = [arrays for arrays in self.answers if arrays is not None]
        return found if len(found) == len(self.answers) else None

    def try_again(self) -> None:
        self.todo: list[int] = [at for at, found in enumerate(self.answers) if found is None]
        self.error: str | None = None


def watch_batch(questions: Sequence[Job]) -> Batch:
    """Return at once the batch of these questions, and keep it going for a few seconds more."""
    batch = _batches.find_or_add(tuple(q.key for q in questions), lambda: Batch(questions))
    batch.asked_at = time.monotonic()
    if batch.running:
        start_workers()
    return batch


def start_workers() -> None:
    """Start the workers, which take seconds to import tbp, and can do so before they are needed."""
    _dispatcher.start()


def page_runner(report: Callable[[float], None]) -> Runner:
    """Return a runner for long work that a page starts. It calls `report` with the share done."""
    return Runner(cache(), LocalWorkers(background=True), lambda progress: report(progress.share))


def _dispatch(_: Task[None]) -> None:
    """Serve the batches until all have long been idle. The next that is watched starts it again."""
    try:
        with closing(LocalWorkers(background=True)) as workers:
            workers.warm_up()
            busy_at = time.monotonic()
            while time.monotonic() < busy_at + IDLE_SECONDS:
                for (batch, at), result in Runner(cache(), workers).serve(_next_question):
                    if isinstance(result, Exception):
                        batch.error = error_message(result)
                    else:
                        batch.answers[at] = result
                    busy_at = time.monotonic()
                time.sleep(0.05)
    except Exception as error:  # no batch may be left waiting for an answer that will not come
        message = error_message(error)
        for batch in _batches.values():
            if not batch.all_answers():
                batch.error = message


def _next_question() -> tuple[tuple[Batch, int], Job] | None:
    """Take a question from the batch whose turn it is."""
    if not (waiting := [batch for batch in _batches.values() if batch.running]):
        return None
    batch = min(waiting, key=lambda batch: batch.served_at)
    at, batch.served_at = batch.todo.pop(0), time.monotonic()
    return (batch, at), batch.questions[at]


_batches: SharedWork[Batch] = SharedWork(32)
_dispatcher = Task(_dispatch)

"""Draw variants ahead of need, in worker processes, so that no desk is slowed by it."""

import threading
from collections import defaultdict, deque
from dataclasses import dataclass

import numpy as np

from tbp.experiments import Arrays, Job, Store
from tbp.training import Exercise, day_around, draw_variant
from tbp_core.day import Day
from tbp_ui.background.batches import page_runner
from tbp_ui.background.task import Task

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class _DrawVariant(Job):
    day: Day
    exercise: Exercise

    def run(self, cache: Store) -> Arrays:
        return {"number": np.array(draw_variant(self.day, self.exercise))}


class VariantStock:
    """A stock holds the numbers of vetted variants that nobody has seen, and gives each once."""

    def __init__(self) -> None:
        self._ready: dict[Exercise, deque[int | None]] = defaultdict(deque)
        """None stands for a draw that failed."""
        self._promised: dict[Exercise, int] = defaultdict(int)
        """So many are ready or ordered, and not yet claimed by anyone."""
        self._orders: deque[_DrawVariant] = deque()
        self._changed = threading.Condition()
        self._drawing = Task(self._draw_all)

    def order(self, day: Day, exercise: Exercise, most: int = 1) -> None:
        """Have one more variant drawn, unless `most` are there for whoever asks next."""
        with self._changed:
            if self._promised[exercise.task] >= most:
                return
            self._promised[exercise.task] += 1
            self._orders.append(_DrawVariant(day_around(day, exercise), exercise.task))
        self._drawing.start()

    def take(self, day: Day, exercise: Exercise) -> int:
        """Return a variant's number. One that nobody has ordered is drawn in this thread."""
        return self._wait_for(exercise.task) or draw_variant(day, exercise)

    def _wait_for(self, task: Exercise) -> int | None:
        with self._changed:
            if not self._promised[task]:
                return None
            self._promised[task] -= 1
            # Somebody waits for it, so it goes before those that are drawn ahead.
            if urgent := next((job for job in self._orders if job.exercise == task), None):
                self._orders = deque([urgent, *(j for j in self._orders if j is not urgent)])
            while not self._ready[task]:
                self._drawing.start()
                self._changed.wait(POLL_SECONDS)
                if self._drawing.error:
                    break
            return self._ready[task].popleft() if self._ready[task] else None

    def _draw_all(self, _: Task[None]) -> None:
        with page_runner(lambda _: None) as runner:
            for task, result in runner.serve(self._next_order):
                with self._changed:
                    drawn = None if isinstance(result, Exception) else int(result["number"])
                    self._ready[task].append(drawn)
                    self._changed.notify_all()

    def _next_order(self) -> tuple[Exercise, Job] | None:
        with self._changed:
            job = self._orders.popleft() if self._orders else None
        return (job.exercise, job) if job else None

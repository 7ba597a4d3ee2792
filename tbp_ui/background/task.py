"""Run work in a thread, so that no page waits for it.

The server's start uses this too, so nothing slow may be imported at the top of this file.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Generic, Self, TypeVar

Result = TypeVar("Result")
Work = Callable[["Task[Result]"], Result]


class Cancelled(Exception):
    """This is raised to end a task's work with neither a result nor an error."""


class Task(Generic[Result]):
    """A task runs `work` in one thread at a time, and keeps its progress, result and error.

    The work is handed the task. It stops early by calling `report`, by passing `cancel` on, or by
    returning once it is not `wanted`. Pages that `watch` it then start it again where it rested.
    """

    def __init__(self, work: Work[Result], rest_after: float = math.inf) -> None:
        self.result: Result | None = None
        self.error: str | None = None
        self.progress = 0.0
        self.cancel = threading.Event()
        self._work, self._rest_after = work, rest_after
        self._started_at = self._watched_at = time.monotonic()
        self._starting, self._idle = threading.Lock(), threading.Event()
        self._idle.set()

    @property
    def running(self) -> bool:
        return not self._idle.is_set()

    @property
    def wanted(self) -> bool:
        """Tell whether it is not cancelled, and was watched in the last `rest_after` seconds."""
        return not self.cancel.is_set() and time.monotonic() < self._watched_at + self._rest_after

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started_at

    def start(self) -> Self:
        """Run the work unless it is running, and forget how it last ended."""
        with self._starting:
            self._watched_at = time.monotonic()
            if not self.running:
                self.result, self.error, self.progress = None, None, 0.0
                self._started_at = time.monotonic()
                self.cancel.clear()
                self._idle.clear()
                try:
                    threading.Thread(target=self._run, daemon=True).start()
                except RuntimeError as error:  # the system has no thread to spare
                    self.error = error_message(error)
                    self._idle.set()
        return self

    def watch(self) -> None:
        """Keep the work going, or wake it from its rest. After an error only `start` does."""
        if not self.error:
            self.start()

    def watch_until_done(self) -> None:
        """Do the same for work that is run only once, and whose result then stays."""
        if self.running:
            self._watched_at = time.monotonic()
        elif self.result is None:
            self.watch()

    def wait(self, seconds: float) -> None:
        self._idle.wait(seconds)

    def report(self, progress: float) -> None:
        """Note the share of the work that is done, or end the work if it was cancelled."""
        if self.cancel.is_set():
            raise Cancelled
        self.progress = progress

    def _run(self) -> None:
        try:
            self.result = self._work(self)
        except Cancelled:
            pass
        except Exception as error:
            self.error = error_message(error)
        finally:
            self._idle.set()


def error_message(error: Exception) -> str:
    """Word an error for a page, and log its traceback unless it is the user's to mend."""
    from tbp import InputError, PolicyError
    from tbp.experiments import WorkerError
    from tbp_core.model import SettingsError

    if isinstance(error, PolicyError | SettingsError | InputError | WorkerError):
        return str(error)
    logging.getLogger(__name__).error("Work for a page failed", exc_info=error)
    return f"{type(error).__name__}: {error}"

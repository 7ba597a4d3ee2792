"""A function running in a thread of its own."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from tbp import InputError, PolicyError
from tbp_core.model.settings import SettingsError

Result = TypeVar("Result")


class Task(Generic[Result]):
    """Starts at once. The function is handed an event that asks it to stop."""

    def __init__(self, work: Callable[[threading.Event], Result]) -> None:
        self.result: Result | None = None
        self.error: str | None = None
        self.cancel = threading.Event()
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _run(self, work: Callable[[threading.Event], Result]) -> None:
        try:
            self.result = work(self.cancel)
        except (PolicyError, SettingsError, InputError) as error:  # the user's to mend
            self.error = str(error)
        except Exception as error:
            logging.getLogger(__name__).exception("A background task failed")
            self.error = f"{type(error).__name__}: {error}"

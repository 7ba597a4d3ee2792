"""Let visitors who ask for the same work share it."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Generic, Protocol, TypeVar

from tbp_ui.background.task import Task, Work


class _Runs(Protocol):
    """This is any work that can tell whether it is running."""

    @property
    def running(self) -> bool: ...


Item = TypeVar("Item", bound=_Runs)


class SharedWork(Generic[Item]):
    """The store keeps all work that is running, and the `limit` idle items last asked for."""

    def __init__(self, limit: int) -> None:
        self._limit, self._lock = limit, threading.RLock()
        self._items: dict[Hashable, Item] = {}

    def find(self, key: Hashable) -> Item | None:
        with self._lock:
            if key in self._items:
                self._items[key] = self._items.pop(key)
            return self._items.get(key)

    def find_or_add(self, key: Hashable, make: Callable[[], Item]) -> Item:
        with self._lock:
            if (item := self.find(key)) is None:
                item = self._items[key] = make()
            idle = [other for other, kept in self._items.items() if not kept.running]
            for oldest in idle[: -self._limit]:
                del self._items[oldest]
            return item

    def values(self) -> list[Item]:
        with self._lock:
            return list(self._items.values())


TASKS: SharedWork[Task[Any]] = SharedWork(32)
"""It holds the work that visitors start with a button."""


def start_shared(key: Hashable, work: Work[Any]) -> None:
    """Start the task of `TASKS` that has this key, unless it is running."""
    TASKS.find_or_add(key, lambda: Task(work)).start()

"""Work out a stretch's scale while its trainees play, so that none waits for it at the end."""

from tbp.training import Stretch, prepare_marking
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task

_tasks: SharedWork[Task[object]] = SharedWork(32)


def prepare_scale(stretch: Stretch) -> None:
    """Start on the stretch's scale, once. What is found stays in the scale's own cache."""
    _tasks.find_or_add(stretch, lambda: Task(lambda _: prepare_marking(stretch)).start())

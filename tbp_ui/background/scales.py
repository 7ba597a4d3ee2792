"""Work out a stretch's scale while its trainees play, so that none waits for it at the end."""

from tbp.training.scale import scale_of
from tbp.training.stretch import Stretch
from tbp_ui.background.shared import SharedWork
from tbp_ui.background.task import Task

_tasks: SharedWork[Task[object]] = SharedWork(32)


def prepare_scale(stretch: Stretch) -> None:
    """Start on the stretch's scale, once. What is found stays in the scale's own cache."""

    def work(_: Task[object]) -> object:
        return scale_of(stretch).doubt, scale_of(stretch).span, stretch.plans

    _tasks.find_or_add(stretch, lambda: Task(work).start())

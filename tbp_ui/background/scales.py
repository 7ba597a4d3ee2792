"""Work out a stretch's scale while its trainees play, so that none waits for it at the end."""

from functools import lru_cache

from tbp.training.scale import scale_of
from tbp.training.stretch import Stretch
from tbp_ui.background.task import Task


@lru_cache(maxsize=32)
def prepare_scale(stretch: Stretch) -> None:
    """Once for each stretch. What it finds stays in the scale's own cache."""
    Task(lambda _: (scale_of(stretch).doubt, scale_of(stretch).span, stretch.plans))

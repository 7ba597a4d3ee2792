"""The capacity recursion: work = load + queue from the step before, queue = work over capacity."""

import numpy as np

from tbp_core.model.arrays import Floats

BANDS = ("buffer", "queue1", "queue2", "penalty")


def queue_after(load: Floats, capacity: Floats, queue: Floats | float = 0.0) -> Floats:
    """The bags still waiting after each step (the last axis), given those waiting before.

    This is max(0, queue + load - capacity) step by step, in closed form: the running surplus
    less the lowest it has been.
    """
    surplus = np.asarray(queue)[..., None] + np.cumsum(load - capacity, axis=-1)
    return surplus - np.minimum(0.0, np.minimum.accumulate(surplus, axis=-1))


def work_in_steps(load: Floats, capacity: Floats, queue: Floats | float = 0.0) -> Floats:
    work = load.copy()
    work[..., 1:] += queue_after(load, capacity, queue)[..., :-1]
    work[..., :1] += np.asarray(queue)[..., None]
    return work


def bags_in_bands(work: Floats, capacity: Floats, levels: Floats) -> Floats:
    """[band, ..., area, step]: the work in each of BANDS. A closed step counts nothing."""
    above = [np.maximum(0.0, work - level[:, None] * capacity) for level in levels.T]
    return -np.diff(above, axis=0, append=0.0) * (capacity > 0)

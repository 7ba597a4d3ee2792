"""An area's work is its load plus the last step's queue, and what exceeds capacity queues."""

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.compiling import compiled

BANDS = ("buffer", "queue1", "queue2", "penalty")


def queue_after(load: Floats, capacity: Floats, queue: Floats | float = 0.0) -> Floats:
    """Return the bags still waiting after each step (the last axis), given those waiting before.

    This is max(0, queue + load - capacity) step by step, in closed form: the running surplus
    less the lowest it has been.
    """
    surplus = np.asarray(queue)[..., None] + np.cumsum(load - capacity, axis=-1)
    return surplus - np.minimum(0.0, np.minimum.accumulate(surplus, axis=-1))


def work_in_steps(load: Floats, capacity: Floats, queue: Floats | float = 0.0) -> Floats:
    """Return each step's load plus the queue from the step before."""
    work = load.copy()
    work[..., 1:] += queue_after(load, capacity, queue)[..., :-1]
    work[..., :1] += np.asarray(queue)[..., None]
    return work


def bags_in_bands(work: Floats, capacity: Floats, levels: Floats) -> Floats:
    """Split the work over BANDS, as [band, ..., area, step]. A closed step counts nothing."""
    above = [np.maximum(0.0, work - level[:, None] * capacity) for level in levels.T]
    return -np.diff(above, axis=0, append=0.0) * (capacity > 0)


@compiled
def last_queue(load: Floats, capacity: Floats, steps: int) -> Floats:
    """Return each area's queue after the first so many steps."""
    queue = np.zeros(len(load))
    for area in range(len(load)):
        surplus = lowest = 0.0
        for step in range(steps):
            surplus += load[area, step] - capacity[area, step]
            lowest = min(lowest, surplus)
        queue[area] = surplus - lowest
    return queue


@compiled
def crowding_cost(
    load: Floats, tops: Floats, weights: Floats, carried_queue: Floats, last_stochastic: Ints
) -> Floats:
    """Return each area's mean cost of a [scenario, area, step] load, for [area, step, 4] levels.

    After an area's last stochastic step, its scenarios go on from their mean queue.
    """
    scenarios, areas, steps = load.shape
    cost = np.zeros(areas)
    for area in range(areas):
        last, merged = last_stochastic[area], 0.0
        for scenario in range(scenarios + 1):
            together = scenario == scenarios
            queue = merged / scenarios if together else carried_queue[area]
            for step in range(last + 1 if together else 0, steps if together else last + 1):
                work, top = load[scenario % scenarios, area, step] + queue, tops[area, step]
                queue = max(0.0, work - top[1])
                for band in range(4 if top[1] > 0 and work > top[0] else 0):
                    bags = max(0.0, (work if band == 3 else min(work, top[band + 1])) - top[band])
                    cost[area] += weights[band] * bags / (1 if together else scenarios)
            merged += queue
    return cost

"""The generated days on which policies and engines are tuned, and the others that judge them."""

import numpy as np

from tbp import Day, generate_day

TUNING_SEEDS = range(3001, 3013)
TEST_SEEDS = range(5001, 5019)


def day_for(seed: int) -> Day:
    """Each set runs evenly from 30,000 to 46,000 bags."""
    seeds = TEST_SEEDS if seed in TEST_SEEDS else TUNING_SEEDS
    return generate_day(
        bags=int(np.interp(seed, [seeds[0], seeds[-1]], [30_000, 46_000])), seed=seed
    )

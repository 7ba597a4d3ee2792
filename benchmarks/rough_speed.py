"""Time a replay with spreads and drivers, as a share of one without. The two take turns."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.common import Targets, day_argument
from tbp import Settings, load_day, replay_day

ROUNDS = 5
SHORTAGE = 0.65
"""The drivers are this share of those who get a trip if none waits."""


def main() -> None:
    day, targets = load_day(day_argument(__doc__)), Targets()
    used = replay_day(day, "det", Settings(drivers=10_000)).assignments["driver"].max()
    rough = Settings(unload_spread=0.2, drive_spread=0.25, drivers=round(SHORTAGE * used))
    sides = Settings(), rough, replace(rough, driver_order="tightest")
    for policy in ("det", "semi", "semi-plus", "careful"):
        seconds = np.zeros((ROUNDS, len(sides)))
        for number, side in np.ndindex(seconds.shape):
            began = time.process_time()
            replay_day(day, policy, replace(sides[side], seed=number))
            seconds[number, side] = time.process_time() - began
        usual, *shares = np.median([seconds[:, 0], *(seconds[:, 1:] / seconds[:, :1]).T], axis=1)
        for settings, share in zip(sides[1:], shares, strict=True):
            what = f"{policy} ({usual:.2f} s), {rough.drivers} drivers, {settings.driver_order}"
            targets.at_most(what, share, 4 / 3, "x")
    targets.exit()


if __name__ == "__main__":
    main()

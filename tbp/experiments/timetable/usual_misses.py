"""Expect each connection's misses from its flights' usual delays, and not from the few they had.

A week has a handful of long delays, which will not fall on the same flights again. So a flight's
delays are blurred, mixed with those of all flights, and met by the bags of every day.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tbp.experiments.timetable.moved_day import MovedDay
from tbp_core.model import Flags, Floats, missed_chance

STEP_MINUTES = 5
DAYS_OF_TRUST = 7
"""With so many days, a flight's own delays count as much as those of all flights."""
_DELAYS = np.arange(-60, 245, STEP_MINUTES)
_BUFFERS = np.arange(-450, 455, STEP_MINUTES)
_TIGHTEST, _LOOSEST = -120, 180
"""A connection with more to spare when on time is too seldom saved by a quarter of an hour."""


class UsualMisses:
    """These are the misses that some days' connections can expect on the mean day."""

    def __init__(self, days: Sequence[MovedDay], is_arrival: Flags) -> None:
        links = pd.concat([day.on_time for day in days])
        links = links[links["buffer"].between(_TIGHTEST, _LOOSEST)]
        at = ((links["buffer"] - _BUFFERS[0]) / STEP_MINUTES).round().astype(int)
        bags = links["bags"].groupby([links["arrival"], links["departure"], at]).sum() / len(days)
        self.links = bags.reset_index()
        """They have the `arrival`, `departure` and `bags`, and the `buffer` as a place."""
        self._delays = _chances_of_delays(days, is_arrival)
        curves = [
            missed_chance((_BUFFERS + late).astype(float), days[-1].curve) for late in _DELAYS
        ]
        self._by_departure = self._delays @ np.array(curves)

    def missed(self, links: pd.DataFrame, minutes: int) -> Floats:
        """Return the missed bags of some of `links`, if they had so many minutes more."""
        arrival, departure, at = (links[n].to_numpy() for n in ("arrival", "departure", "buffer"))
        cells, chance = departure * len(_BUFFERS) + at, np.zeros(len(links))
        for late, its_chance in zip(_DELAYS, self._delays.T, strict=True):
            then = cells + (minutes - late) // STEP_MINUTES
            chance += its_chance[arrival] * self._by_departure.ravel()[then]
        return np.asarray(links["bags"].to_numpy() * chance)


def _chances_of_delays(days: Sequence[MovedDay], is_arrival: Flags) -> Floats:
    """Return each flight's chance of each of _DELAYS. A longer delay is blurred more."""
    seen = np.zeros((len(is_arrival), len(_DELAYS)))
    for day in days:
        flew = ~np.isnan(day.delays)
        delay = day.delays[flew, None].clip(_DELAYS[0], _DELAYS[-1])
        blur = np.exp(-0.5 * ((_DELAYS - delay) / (STEP_MINUTES * (1 + np.abs(delay) / 60))) ** 2)
        np.add.at(seen, day.numbers[flew], blur / blur.sum(axis=1, keepdims=True))
    for leg in (is_arrival, ~is_arrival):
        seen[leg] += DAYS_OF_TRUST * seen[leg].sum(axis=0) / max(seen[leg].sum(), 1)
    return np.asarray(seen / np.maximum(seen.sum(axis=1, keepdims=True), 1))

"""The compiled search works on these arrays.

Bags are held as whole multiples of a small unit. Integer sums are exact in any order, so the
loops vectorise, nothing drifts over millions of moves, and equal queues compare equal.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbp_core.model.arrays import Flags, Floats, Ints
from tbp_core.model.loads import Loads

Units = NDArray[np.int32]
Indexes = NDArray[np.uint32]


class WindowArrays(NamedTuple):
    """This is a `Window`, as compiled code can take it."""

    cost: Floats
    bags: float
    """It counts those of all its trips."""
    loads: Loads
    follows: Flags
    tied: Flags
    band_tops: Floats
    band_rise: Floats
    locked_load: Floats
    carried_queue: Floats
    scenarios: int
    last_stochastic: Ints


class Layout(NamedTuple):
    """These are the arrays of a search that no move changes: costs, loads and band levels."""

    cost: Floats
    ranked: Indexes
    """It is [trip, rank]: a trip's offered areas, cheapest first."""
    offers: Ints
    follows: Flags
    """It has one entry past the last trip."""
    tied: Flags
    first: Indexes
    stop: Indexes
    lanes: Ints
    offset: Indexes
    units: Units
    empty_row: int
    """The zeros at the end of `units` begin here."""
    level: Units
    """It is [area, step, 4]."""
    rise: Floats
    """A unit costs this much more on passing each level."""
    last_stochastic: Ints
    scenarios: int
    by_time: Indexes
    nearby: Indexes
    """It is [trip, 2]: the stretch of `by_time` that a trip may collide with."""
    in_focus: int
    """The search spends its effort on the first so many of `by_time`."""


class Work(NamedTuple):
    """This is the load of some areas, and what follows from it."""

    fixed: Units
    """It is [area, step], and the same in every scenario."""
    varying: Units
    """It is [area, step, scenario]."""
    queue: Units
    """It is [area, step, scenario], before the step. Scenario 0 serves where lanes merge."""
    cost: Floats


class Scratch(NamedTuple):
    """This is the search's scratch space. Compiled with no allocator, it can make none itself."""

    plan: Indexes
    best: Indexes
    moved: Indexes
    moved_from: Ints
    touched: Indexes
    """It is [slot, 3]: an area under trial, with its first step and the one it stopped before."""
    relief: Floats
    """It is the crowding cost saved by taking each trip out of its area."""
    relief_until: Ints
    relief_at: Ints
    entry: Floats
    """It is the crowding cost added by each [trip, area]."""
    entry_until: Ints
    entry_at: Ints
    entered: Floats
    """Its one entry is the same for the last move's trip, with the trips that it pushes gone."""
    changed_at: Ints
    """It is [area, step]. With `relief_at` and `entry_at`, it tells if those costs still hold."""
    area_changed_at: Ints
    """It is each area's latest of those."""
    clock: Ints
    random: NDArray[np.uint64]

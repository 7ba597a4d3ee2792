"""What the compiled search works on.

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
    """A `Window`, as compiled code can take it."""

    cost: Floats
    bags: float
    """Of all its trips."""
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
    """What no move changes."""

    cost: Floats
    ranked: Indexes
    """[trip, rank]: its offered areas, cheapest first."""
    offers: Ints
    follows: Flags
    """With one entry past the last trip."""
    tied: Flags
    first: Indexes
    stop: Indexes
    lanes: Ints
    offset: Indexes
    units: Units
    empty_row: int
    """Where the zeros at the end of `units` begin."""
    level: Units
    """[area, step, 4]"""
    rise: Floats
    """What a unit costs more on passing each level."""
    last_stochastic: Ints
    scenarios: int
    by_time: Indexes
    nearby: Indexes
    """[trip, 2]: the stretch of `by_time` that it may collide with."""
    in_focus: int
    """The search spends its effort on the first so many of `by_time`."""


class Work(NamedTuple):
    """The load of some areas, and what follows from it."""

    fixed: Units
    """[area, step]: the same in every scenario."""
    varying: Units
    """[area, step, scenario]"""
    queue: Units
    """[area, step, scenario]: waiting before the step; scenario 0 serves where lanes merge."""
    cost: Floats


class Scratch(NamedTuple):
    """The search's scratch space: compiled without an allocator, it can make none itself."""

    plan: Indexes
    best: Indexes
    moved: Indexes
    moved_from: Ints
    touched: Indexes
    """[slot, 3]: an area under trial, with its first step and the one it stopped before."""
    relief: Floats
    """[trip]: the crowding cost saved by taking it out of its area."""
    relief_until: Ints
    relief_at: Ints
    entry: Floats
    """[trip, area]: the crowding cost added by putting it there."""
    entry_until: Ints
    entry_at: Ints
    entered: Floats
    """[1]: the same for the last move's trip, with the trips that it pushes gone."""
    changed_at: Ints
    """[area, step]: with `relief_at` and `entry_at`, tells whether those costs still hold."""
    area_changed_at: Ints
    """[area]: the latest of those."""
    clock: Ints
    random: NDArray[np.uint64]

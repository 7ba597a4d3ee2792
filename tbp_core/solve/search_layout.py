"""Lay a window out for the compiled search."""

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.window import Window
from tbp_core.solve.search_arrays import Layout, Scratch, Units, Work

VECTOR_LANES = 16
NEARBY_STEPS = 2
MOST_AREAS_MOVED = 3


def lay_out(window: Window, start: Ints, seed: int) -> tuple[Layout, Work, Work, Scratch]:
    """The layout, the work of the locked trips, room for trials, and scratch space."""
    (trips, areas), steps = window.cost.shape, len(window.steps)
    loads, scenarios = window.loads, window.scenario_count
    # A sum over all scenarios of everything that could gather in one area must fit in 31 bits.
    heaviest = (window.locked_load.sum(axis=-1) + window.carried_queue).max() + window.bags.sum()
    units_a_bag = 2.0 ** np.floor(np.log2(2**30 / (scenarios * max(heaviest, 1.0))))

    def units(bags: Floats) -> Units:
        return np.minimum(np.rint(bags * units_a_bag), 2**30).astype(np.int32)

    ranked = np.argsort(window.cost, axis=1, kind="stable")
    first = loads.first.reshape(trips, areas)
    stop = first + loads.steps.reshape(trips, areas)
    middle = np.take_along_axis(first + stop, ranked[:, :1], axis=1)[:, 0] / 2
    by_time = np.argsort(middle, kind="stable")
    reach = middle[:, None] + [-NEARBY_STEPS - 0.25, NEARBY_STEPS + 0.25]
    layout = Layout(
        cost=window.cost,
        ranked=ranked.astype(np.uint32),
        offers=np.isfinite(window.cost).sum(axis=1),
        follows=np.append(window.pairing.follows, False),
        tied=window.pairing.tied,
        first=first.astype(np.uint32),
        stop=stop.astype(np.uint32),
        lanes=loads.lanes.reshape(trips, areas),
        offset=loads.offset.reshape(trips, areas).astype(np.uint32),
        units=units(loads.bags),
        level=np.ascontiguousarray(units(window.band_tops)),
        rise=window.band_rise / units_a_bag,
        last_stochastic=window.last_stochastic,
        scenarios=scenarios,
        by_time=by_time.astype(np.uint32),
        nearby=np.searchsorted(middle[by_time], reach).astype(np.uint32),
    )
    work = _empty_work(areas, steps, scenarios)
    work.fixed[:] = units(window.locked_load)
    work.queue[:, 0, :scenarios] = units(window.carried_queue)[:, None]
    scratch = Scratch(
        plan=start.astype(np.uint32),
        best=start.astype(np.uint32),
        moved=np.zeros(trips, np.uint32),
        moved_from=np.zeros(trips, np.int64),
        touched=np.zeros((MOST_AREAS_MOVED, 3), np.uint32),
        relief=np.zeros(trips),
        relief_until=np.zeros(trips, np.int64),
        relief_at=np.full(trips, -1),
        changed_at=np.zeros((areas, steps), np.int64),
        area_changed_at=np.zeros(areas, np.int64),
        clock=np.zeros(1, np.int64),
        random=np.array([seed], np.uint64),
    )
    return layout, work, _empty_work(MOST_AREAS_MOVED, steps, scenarios), scratch


def _empty_work(areas: int, steps: int, scenarios: int) -> Work:
    lanes = 1 if scenarios == 1 else -(-scenarios // VECTOR_LANES) * VECTOR_LANES
    varying = np.zeros((areas, steps, lanes), np.int32)
    varying[..., scenarios:] = -(2**30)  # so that the lanes that only fill a vector cost nothing
    return Work(
        fixed=np.zeros((areas, steps), np.int32),
        varying=varying,
        queue=np.zeros((areas, steps + 1, lanes), np.int32),
        cost=np.zeros((areas, steps)),
    )

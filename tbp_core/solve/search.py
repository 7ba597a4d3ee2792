"""Simulated annealing on a window, compiled.

A move sends a trip to another area, with the neighbours that pairing ties to it. It may push one
or two trips out of that area to make room, and a third back to where it came from. Given a plan,
crowding is a closed recursion, so a move is tried by running it from the first step touched until
the queues agree with the old ones again.

Indexes are stored unsigned, which spares every lookup Numba's test for a negative one, and are
widened to int64 when passed on, so that each function is compiled once.

The compiled functions stay in this one file because Numba's cache does not notice a change
in a function called from another.
"""

from typing import cast

import numpy as np
from numba import int32, int64, njit, uint64

from tbp_core.solve.search_state import Indexes, Notes, Terrain, Units, Work

REJECTED = np.inf
# Numba would compile a function again for each plain number that it is called with.
ZERO, NO_TRIP, NO_AREA, WHOLE_WINDOW = (cast(int, np.int64(value)) for value in (0, -1, -1, -2))
IMPROVEMENT = 1e-6
PUSH_SHARE = 0.8
SWAP_SHARE = 0.5
DOUBLE_PUSH_SHARE, ROTATION_SHARE = 0.2, 0.5
HOT, HOT_WITH_SCENARIOS, COLD = 0.45, 1.0, 0.04
USUAL_STRAIN, LEAST_EFFORT, MOST_EFFORT = 0.5, 0.15, 2.0
EFFORT_WITH_SCENARIOS = 0.65
"""A move costs over twice as much there, and the smoother landscape needs fewer."""
WHOLE_SHARE, STRETCH_TRIPS, STRETCH_MOVES_PER_TRIP = 0.25, 28, 80
HEAT_RANGE = 2.5
PARTNER_TRIES = 8
MOST_DESCENTS = 20
MOST_NEARBY, SAMPLED_NEARBY = 200, 50
"""Past the first, the descent tries a sample of a trip's neighbours, or time would grow squared."""

# Without its allocator Numba counts no references, which would cost more than the moves do.
_part = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True)
_inlined = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, forceinline=True)


@njit(cache=True, nogil=True, _nrt=False, error_model="numpy")
def anneal(
    terrain: Terrain, work: Work, trial: Work, notes: Notes, moves: int, scale: float
) -> None:
    """Leaves the best plan met in `notes.plan`. `scale` is a trip's usual loss at another area."""
    plan, trips = notes.plan, len(notes.plan)
    _apply(terrain, work, trial, notes, ZERO, WHOLE_WINDOW)
    detours = 0.0
    for trip in range(trips):
        notes.moved[trip], notes.moved_from[trip] = trip, -1
        detours += terrain.cost[trip, plan[trip]] - terrain.cost[trip, terrain.ranked[trip, 0]]
    # What crowding costs a trip, directly or by detours, says how hard the window is.
    strain = (detours + _apply(terrain, work, trial, notes, trips, NO_TRIP)) / trips / scale
    moves = int(moves * min(MOST_EFFORT, max(LEAST_EFFORT, (strain / USUAL_STRAIN) ** 0.7)))
    if terrain.scenarios > 1:
        moves = int(moves * EFFORT_WITH_SCENARIOS)
    scale *= max(1.0, strain)
    hot, cold = scale * (HOT if terrain.scenarios == 1 else HOT_WITH_SCENARIOS), scale * COLD

    at_once = int(moves * WHOLE_SHARE)
    _round(terrain, work, trial, notes, ZERO, trips, at_once, hot, cold)
    # One long run is rarely lucky everywhere at once, so stretches get short runs of their own.
    size = min(trips, STRETCH_TRIPS)
    for _ in range((moves - at_once) // (STRETCH_MOVES_PER_TRIP * size)):
        centre = ZERO
        for _ in range(PARTNER_TRIES):
            centre = _below(notes, trips)
            if not _content(terrain, work, trial, notes, int64(terrain.by_time[centre])):
                break
        low = min(max(0, centre - size // 2), trips - size)
        # Tight packings want a low temperature and jams a high one, so each run draws its own.
        heat = hot * HEAT_RANGE ** (2 * _uniform(notes) - 1)
        _round(
            terrain, work, trial, notes, low, low + size, STRETCH_MOVES_PER_TRIP * size, heat, cold
        )
    for _ in range(MOST_DESCENTS):
        if not _descend(terrain, work, trial, notes):
            break


@_part
def _round(
    terrain: Terrain, work: Work, trial: Work, notes: Notes,
    low: int, high: int, moves: int, hot: float, cold: float,
) -> None:  # fmt: skip
    """Anneal the trips in a stretch of `by_time`, and end on the best plan met."""
    plan, best = notes.plan, notes.best
    above_best, temperature, cooling = 0.0, hot, (cold / hot) ** (1 / max(moves, 1))
    for _ in range(moves):
        temperature *= cooling
        trip = int64(terrain.by_time[low + _below(notes, high - low)])
        if _content(terrain, work, trial, notes, trip):
            continue
        area = _other_area(terrain, notes, trip)
        if area < 0:
            continue
        pushed = second = third = NO_TRIP
        refuge = NO_AREA
        if _uniform(notes) < PUSH_SHARE:
            pushed = _partner(terrain, notes, trip, area)
        if pushed >= 0:
            swap = _uniform(notes) < SWAP_SHARE
            refuge = int64(plan[trip]) if swap else _other_area(terrain, notes, pushed)
            if _uniform(notes) < DOUBLE_PUSH_SHARE:
                second = _partner(terrain, notes, pushed, area)
            if refuge >= 0 and refuge != plan[trip] and _uniform(notes) < ROTATION_SHARE:
                third = _partner(terrain, notes, pushed, refuge)
        luck = _uniform(notes)
        hope = _at_best(terrain, work, trial, notes, trip, area)
        if pushed >= 0 and refuge >= 0:
            hope += _at_best(terrain, work, trial, notes, pushed, refuge)
        if third >= 0:
            hope += _at_best(terrain, work, trial, notes, third, int64(plan[trip]))
        # -log(luck) is below 1 / luck - 1, so most moves fail without a logarithm.
        if hope * luck >= temperature * (1 - luck):
            continue
        allowed = -temperature * np.log(luck)
        if hope >= allowed:
            continue
        change = _attempt(
            terrain, work, trial, notes, trip, area, pushed, second, third, refuge, allowed
        )
        if change != REJECTED:
            above_best += change
            if above_best < -IMPROVEMENT:
                above_best = 0.0
                for other in range(len(plan)):
                    best[other] = plan[other]

    count = ZERO
    for trip in range(len(plan)):
        if plan[trip] != best[trip]:
            notes.moved[count], notes.moved_from[count] = trip, plan[trip]
            plan[trip], count = best[trip], count + 1
    _apply(terrain, work, trial, notes, count, NO_TRIP)


@_inlined
def _at_best(
    terrain: Terrain, work: Work, trial: Work, notes: Notes, trip: int, area: int
) -> float:
    """The change in cost from sending one trip elsewhere, if it crowded nobody there."""
    home = int64(notes.plan[trip])
    dearer = terrain.cost[trip, area] - terrain.cost[trip, home]
    return dearer - _relief(terrain, work, trial, notes, trip, home)


@_inlined
def _content(terrain: Terrain, work: Work, trial: Work, notes: Notes, trip: int) -> bool:
    """At its cheapest area and in nobody's way, a trip moves only when another pushes it."""
    area = int64(notes.plan[trip])
    return area == terrain.ranked[trip, 0] and _relief(terrain, work, trial, notes, trip, area) == 0


@_part
def _descend(terrain: Terrain, work: Work, trial: Work, notes: Notes) -> bool:
    """Try every move once, keeping those that improve. Whether any did."""
    plan, improved = notes.plan, False
    for trip in range(len(plan)):
        for rank in range(terrain.offers[trip]):
            area = int64(terrain.ranked[trip, rank])
            if area == plan[trip]:
                continue
            change = _attempt(
                terrain, work, trial, notes,
                trip, area, NO_TRIP, NO_TRIP, NO_TRIP, NO_AREA, -IMPROVEMENT,
            )  # fmt: skip
            improved |= change != REJECTED
            # A push pays only if one of its two trips gains by leaving; begin with that one.
            if _at_best(terrain, work, trial, notes, trip, area) >= 0:
                continue
            low, high = int64(terrain.nearby[trip, 0]), int64(terrain.nearby[trip, 1])
            stride = 1 if high - low <= MOST_NEARBY else (high - low) // SAMPLED_NEARBY
            for place in range(low + trip % stride, high, stride):
                pushed = int64(terrain.by_time[place])
                for choice in range(terrain.offers[pushed]):
                    refuge = int64(terrain.ranked[pushed, choice])
                    if plan[pushed] != area or plan[trip] == area:
                        break
                    if refuge != area:
                        change = _attempt(
                            terrain, work, trial, notes,
                            trip, area, pushed, NO_TRIP, NO_TRIP, refuge, -IMPROVEMENT,
                        )  # fmt: skip
                        improved |= change != REJECTED
    return improved


@_inlined
def _attempt(
    terrain: Terrain, work: Work, trial: Work, notes: Notes,
    trip: int, area: int, pushed: int, second: int, third: int, refuge: int,
    allowed: float,
) -> float:  # fmt: skip
    """Make the move if it raises the objective by less than `allowed`, and say by how much."""
    plan, home = notes.plan, int64(notes.plan[trip])
    leaving = count = _send(terrain, notes, trip, area, ZERO)
    if pushed >= 0 and refuge >= 0:
        count = _send(terrain, notes, pushed, refuge, count)
        if second >= 0:
            count = _send(terrain, notes, second, refuge, count)
        if third >= 0:
            count = _send(terrain, notes, third, home, count)
    change = 0.0
    for at in range(count):
        mover = notes.moved[at]
        change += terrain.cost[mover, plan[mover]] - terrain.cost[mover, notes.moved_from[at]]
        for near in range(max(0, mover - 1), min(len(plan), mover + 2)):
            if _alone(terrain, plan, near):
                change = REJECTED

    # Crowding is convex, so trips that leave together save at most the sum of their reliefs.
    # That rejects most moves before any recursion, and most others after one.
    home_relief = area_relief = refuge_relief = 0.0
    for at in range(count if change != REJECTED else 0):
        left = notes.moved_from[at]
        relief = _relief(terrain, work, trial, notes, int64(notes.moved[at]), left)
        home_relief += relief if left == home else 0.0
        area_relief += relief if left == area else 0.0
        refuge_relief += relief if left != home and left != area else 0.0
    change -= home_relief + area_relief + refuge_relief
    slots = 3 if count > leaving and refuge != home else 2
    for slot in range(slots):
        if change >= allowed:
            break
        at_home = slot == slots - 1
        tried = area if slot == 0 else home if at_home else refuge
        change += area_relief if slot == 0 else home_relief if at_home else refuge_relief
        change += _try_area(terrain, work, trial, notes, slot, tried, count, NO_TRIP)

    if change < allowed:
        for slot in range(slots):
            _keep(terrain, work, trial, notes, slot)
        for at in range(count):
            notes.relief_at[notes.moved[at]] = -1
        return change
    for at in range(count):
        plan[notes.moved[at]] = notes.moved_from[at]
    return REJECTED


@_inlined
def _send(terrain: Terrain, notes: Notes, trip: int, area: int, count: int) -> int:
    """Add a trip to the move, with whichever trips beside it pairing needs. The new count."""
    plan, home, at = notes.plan, notes.plan[trip], count
    joining = trip
    while joining >= 0:
        for earlier in range(count):
            if notes.moved[earlier] == joining:
                return count
        notes.moved[count], notes.moved_from[count] = joining, home
        plan[joining] = area
        count, joining = count + 1, -1
        for place in range(at, count):
            mover = int64(notes.moved[place])
            for other, link in ((mover - 1, mover), (mover + 1, mover + 1)):
                stays_behind = terrain.follows[link] and plan[other] == home
                if stays_behind and (_alone(terrain, plan, other) or _alone(terrain, plan, mover)):
                    joining = other
    return count


@_inlined
def _alone(terrain: Terrain, plan: Indexes, trip: int) -> bool:
    """Whether the trip breaks pairing."""
    return terrain.tied[trip] and not (
        (terrain.follows[trip] and plan[trip - 1] == plan[trip])
        or (terrain.follows[trip + 1] and plan[trip + 1] == plan[trip])
    )


@_inlined
def _relief(terrain: Terrain, work: Work, trial: Work, notes: Notes, trip: int, area: int) -> float:
    """The crowding cost saved by taking a trip out of the area that `work` has it in."""
    if notes.relief_at[trip] >= notes.area_changed_at[area]:
        return notes.relief[trip]
    stale = notes.relief_at[trip] < 0
    for step in range(terrain.first[trip, area], 0 if stale else notes.relief_until[trip]):
        stale |= notes.changed_at[area, step] > notes.relief_at[trip]
    if stale:
        _renew_relief(terrain, work, trial, notes, trip, area)
    notes.relief_at[trip] = notes.clock[0]
    return notes.relief[trip]


@_part
def _renew_relief(
    terrain: Terrain, work: Work, trial: Work, notes: Notes, trip: int, area: int
) -> None:
    notes.relief[trip] = -_try_area(terrain, work, trial, notes, ZERO, area, ZERO, trip)
    notes.relief_until[trip] = notes.touched[0, 2]


@_part
def _apply(
    terrain: Terrain, work: Work, trial: Work, notes: Notes, count: int, extent: int
) -> float:
    """Bring `work` up to a move of any size, and return the change in crowding cost."""
    change = 0.0
    for area in range(len(work.fixed)):
        change += _try_area(terrain, work, trial, notes, ZERO, area, count, extent)
        _keep(terrain, work, trial, notes, ZERO)
    for at in range(count):
        notes.relief_at[notes.moved[at]] = -1
    return change


@_inlined
def _try_area(
    terrain: Terrain, work: Work, trial: Work, notes: Notes,
    slot: int, area: int, count: int, without: int,
) -> float:  # fmt: skip
    """Run an area's recursion into a trial slot, and return the change in its cost.

    The load is that after the first `count` trips of the move, or that `without` one trip.
    """
    steps, last = work.fixed.shape[1], terrain.last_stochastic[area]
    first, stop = steps, 0
    if without == WHOLE_WINDOW:
        first, stop = 0, steps
    movers = 1 if without >= 0 else count
    for at in range(movers):
        mover, sign = _mover(notes, at, area, without)
        if sign != 0 and terrain.stop[mover, area] > terrain.first[mover, area]:
            first = min(first, terrain.first[mover, area])
            stop = max(stop, terrain.stop[mover, area])

    change, step, differs = 0.0, first, False
    while step < stop or (differs and step < steps):
        fixed, varying = int64(work.fixed[area, step]), trial.varying[slot, step]
        if step <= last:
            _copy(work.varying[area, step], varying)
        for at in range(movers):
            mover, sign = _mover(notes, at, area, without)
            if sign == 0 or not terrain.first[mover, area] <= step < terrain.stop[mover, area]:
                continue
            lanes = terrain.lanes[mover, area]
            row = terrain.offset[mover, area] + (step - terrain.first[mover, area]) * lanes
            if lanes == 1:
                fixed += sign * terrain.units[row]
            else:
                _add(terrain.units[row : row + lanes], sign, varying)
        before = work.queue[area, step] if step == first else trial.queue[slot, step]
        after, old = trial.queue[slot, step + 1], work.queue[area, step + 1]
        level = terrain.level[area, step]
        if step <= last:
            cost, waiting, differs = _step_lanes(terrain, level, fixed, varying, before, after, old)
            if step == last:
                after[0] = (waiting + terrain.scenarios // 2) // terrain.scenarios
                differs = after[0] != old[0]
        else:
            load, cost = fixed + before[0], 0.0
            for band in range(4):
                cost += terrain.rise[band] * max(0, load - level[band])
            after[0] = max(0, load - level[1])
            differs = after[0] != old[0]
        trial.fixed[slot, step], trial.cost[slot, step] = fixed, cost if level[1] > 0 else 0.0
        change += trial.cost[slot, step] - work.cost[area, step]
        step += 1
    notes.touched[slot, 0], notes.touched[slot, 1], notes.touched[slot, 2] = area, first, step
    return change


@_inlined
def _mover(notes: Notes, at: int, area: int, without: int) -> tuple[int, int]:
    """A trip of the move, and whether it enters the area (1), leaves it (-1) or neither."""
    if without >= 0:
        return without, -1
    mover = int64(notes.moved[at])
    return mover, int(notes.plan[mover] == area) - int(notes.moved_from[at] == area)


@_inlined
def _step_lanes(
    terrain: Terrain, level: Units, fixed: int, varying: Units,
    before: Units, after: Units, old: Units,
) -> tuple[float, int, bool]:  # fmt: skip
    """One step in every scenario: its mean cost, total queue, and whether any queue is new."""
    desired, technical = int32(level[0] - fixed), int32(level[1] - fixed)
    short, long = int32(level[2] - fixed), int32(level[3] - fixed)
    over_desired = waiting = over_short = over_long = differences = int32(0)
    for lane in range(len(varying)):
        load = int32(varying[lane] + before[lane])
        queue = int32(max(load, technical) - technical)
        over_desired = int32(over_desired + int32(max(load, desired) - desired))
        waiting = int32(waiting + queue)
        over_short = int32(over_short + int32(max(load, short) - short))
        over_long = int32(over_long + int32(max(load, long) - long))
        differences = int32(differences | int32(queue ^ old[lane]))
        after[lane] = queue
    rise = terrain.rise
    cost = rise[0] * over_desired + rise[1] * waiting + rise[2] * over_short + rise[3] * over_long
    return cost / terrain.scenarios, waiting, differences != 0


@_inlined
def _keep(terrain: Terrain, work: Work, trial: Work, notes: Notes, slot: int) -> None:
    area = notes.touched[slot, 0]
    notes.clock[0] += 1
    notes.area_changed_at[area] = notes.clock[0]
    for step in range(notes.touched[slot, 1], notes.touched[slot, 2]):
        work.fixed[area, step] = trial.fixed[slot, step]
        work.cost[area, step] = trial.cost[slot, step]
        work.queue[area, step + 1, 0] = trial.queue[slot, step + 1, 0]
        notes.changed_at[area, step] = notes.clock[0]
        if step <= terrain.last_stochastic[area]:
            _copy(trial.varying[slot, step], work.varying[area, step])
            _copy(trial.queue[slot, step + 1], work.queue[area, step + 1])


@_inlined
def _copy(source: Units, target: Units) -> None:
    for lane in range(len(source)):
        target[lane] = source[lane]


@_inlined
def _add(source: Units, sign: int, target: Units) -> None:
    for lane in range(len(source)):
        target[lane] += int32(sign) * source[lane]


@_inlined
def _other_area(terrain: Terrain, notes: Notes, trip: int) -> int:
    """An offered area that the trip is not in, more often a cheap one; -1 if there is none."""
    others = terrain.offers[trip] - 1
    if others == 0:
        return -1
    rank = min(_below(notes, others), _below(notes, others))
    for ahead in range(rank + 1):
        if terrain.ranked[trip, ahead] == notes.plan[trip]:
            return terrain.ranked[trip, rank + 1]
    return terrain.ranked[trip, rank]


@_inlined
def _partner(terrain: Terrain, notes: Notes, trip: int, area: int) -> int:
    """A trip in the area at about the same time, or -1 if a few tries find none."""
    low, high = int64(terrain.nearby[trip, 0]), int64(terrain.nearby[trip, 1])
    for _ in range(PARTNER_TRIES):
        other = terrain.by_time[low + _below(notes, high - low)]
        if notes.plan[other] == area:
            return other
    return -1


@_inlined
def _bits(notes: Notes) -> int:
    """32 random bits: the top of a linear congruential generator, which needs no shared state."""
    notes.random[0] = notes.random[0] * uint64(6364136223846793005) + uint64(1442695040888963407)
    return int64(notes.random[0] >> uint64(32))


@_inlined
def _below(notes: Notes, count: int) -> int:
    return (_bits(notes) * count) >> 32


@_inlined
def _uniform(notes: Notes) -> float:
    return (_bits(notes) + 0.5) / 2**32

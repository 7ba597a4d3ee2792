"""The search is simulated annealing on a window, compiled.

A move sends a trip to another area, with the neighbours that pairing ties to it. It may push one
or two trips out of that area to make room, and a third back to where it came from. Given a plan,
crowding is a closed recursion, so a move is tried by running it from the first step touched until
the queues agree with the old ones again.

Indexes are stored unsigned, which spares every lookup Numba's test for a negative one, and are
widened to int64 when passed on, so that each function is compiled once.
"""

from typing import NamedTuple, cast

import numpy as np
from numba import int32, int64, uint64

from tbp_core.model.arrays import Ints
from tbp_core.model.compiling import allocating, compiled, inlined, part
from tbp_core.solve.search_arrays import Indexes, Layout, Scratch, Units, WindowArrays, Work
from tbp_core.solve.search_layout import lay_out, sort_order
from tbp_core.solve.tuning import Tuning

REJECTED = np.inf
# Numba would compile a function again for each plain number that it is called with.
ZERO, NO_TRIP, NO_AREA, WHOLE_WINDOW = (cast(int, np.int64(value)) for value in (0, -1, -1, -2))
ENTERING, LEAVING = (cast(int, np.int64(value)) for value in (1, -1))
IMPROVEMENT = 1e-6


class Move(NamedTuple):
    """A move sends one trip to another area, and may push up to three more out of its way."""

    trip: int
    area: int
    pushed: int
    """It goes out of `area`, to `refuge`."""
    second: int
    """It is pushed along with that one."""
    third: int
    """It goes out of `refuge`, to where `trip` came from."""
    refuge: int


@compiled
def search(
    window: WindowArrays, start: Ints, tuning: Tuning, moves: float, focus_step: float, seed: int
) -> tuple[Ints, float]:
    """Return the best plan met, and its cost. `moves` are for each trip loading by `focus_step`."""
    layout, work, trial, scratch = lay_out(window, start, seed, focus_step)
    count = int(moves * max(layout.in_focus, tuning.least_trips)) if layout.in_focus else ZERO
    _anneal(layout, work, trial, scratch, tuning, count, _typical_loss(window, layout))
    plan, cost = start.copy(), work.cost.sum()
    for trip, area in enumerate(scratch.plan):
        plan[trip], cost = area, cost + window.cost[trip, area]
    return plan, cost


@allocating
def _typical_loss(window: WindowArrays, layout: Layout) -> float:
    """Return the usual loss at a second-best area. Temperatures follow it, to suit any weights."""
    trips, areas = window.cost.shape
    losses, count = np.zeros(trips), 0
    for trip in range(trips):
        if areas > 1 and layout.offers[trip] > 1:
            best, second = layout.ranked[trip, 0], layout.ranked[trip, 1]
            losses[count], count = window.cost[trip, second] - window.cost[trip, best], count + 1
    order = np.zeros(max(count, 1), np.uint32)
    sort_order(losses[:count], order)
    return max(losses[order[count // 2]], window.band_rise[0] * (window.bags / trips) / 2, 1e-3)


@part
def _anneal(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, tuning: Tuning,
    moves: int, scale: float,
) -> None:  # fmt: skip
    """Leave the best plan met in `scratch.plan`. `scale` is a trip's usual loss elsewhere."""
    plan, trips = scratch.plan, len(scratch.plan)
    _apply(layout, work, trial, scratch, ZERO, WHOLE_WINDOW)
    detours = 0.0
    for trip in range(trips):
        scratch.moved[trip], scratch.moved_from[trip] = trip, -1
        detours += layout.cost[trip, plan[trip]] - layout.cost[trip, layout.ranked[trip, 0]]
    # What crowding costs a trip, directly or by detours, says how hard the window is.
    strain = (detours + _apply(layout, work, trial, scratch, trips, NO_TRIP)) / trips / scale
    moves = int(
        moves
        * min(tuning.most_effort, max(tuning.least_effort, (strain / tuning.usual_strain) ** 0.7))
    )
    if layout.scenarios > 1:
        moves = int(moves * tuning.effort_with_scenarios)
    scale *= max(1.0, strain)
    hot, cold = (
        scale * (tuning.hot if layout.scenarios == 1 else tuning.hot_with_scenarios),
        scale * tuning.cold,
    )

    in_focus = layout.in_focus
    at_once = int(moves * tuning.whole_share)
    _round(layout, work, trial, scratch, tuning, ZERO, in_focus, at_once, hot, cold)
    # One long run is rarely lucky everywhere at once, so stretches get short runs of their own.
    size = max(1, min(in_focus, tuning.stretch_trips))
    for _ in range((moves - at_once) // (tuning.stretch_moves_per_trip * size)):
        centre = ZERO
        for _ in range(tuning.partner_tries):
            centre = _below(scratch, in_focus)
            if not _content(layout, work, trial, scratch, int64(layout.by_time[centre])):
                break
        low = min(max(0, centre - size // 2), in_focus - size)
        # Tight packings want a low temperature and jams a high one, so each run draws its own.
        heat = hot * tuning.heat_range ** (2 * _uniform(scratch) - 1)
        _round(
            layout,
            work,
            trial,
            scratch,
            tuning,
            low,
            low + size,
            tuning.stretch_moves_per_trip * size,
            heat,
            cold,
        )
    for _ in range(tuning.most_descents):
        if not _descend(layout, work, trial, scratch, tuning):
            break


@part
def _round(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, tuning: Tuning,
    low: int, high: int, moves: int, hot: float, cold: float,
) -> None:  # fmt: skip
    """Anneal the trips in a stretch of `by_time`, and end on the best plan met."""
    plan, best = scratch.plan, scratch.best
    above_best, temperature, cooling = 0.0, hot, (cold / hot) ** (1 / max(moves, 1))
    for _ in range(moves):
        temperature *= cooling
        trip = int64(layout.by_time[low + _below(scratch, high - low)])
        if _content(layout, work, trial, scratch, trip):
            continue
        area = _other_area(layout, scratch, trip)
        if area < 0:
            continue
        pushed = second = third = NO_TRIP
        refuge = NO_AREA
        if _uniform(scratch) < tuning.push_share:
            pushed = _partner(layout, scratch, tuning, trip, area)
        if pushed >= 0:
            swap = _uniform(scratch) < tuning.swap_share
            refuge = int64(plan[trip]) if swap else _other_area(layout, scratch, pushed)
            if _uniform(scratch) < tuning.double_push_share:
                second = _partner(layout, scratch, tuning, pushed, area)
            if refuge >= 0 and refuge != plan[trip] and _uniform(scratch) < tuning.rotation_share:
                third = _partner(layout, scratch, tuning, pushed, refuge)
        luck = _uniform(scratch)
        best_case = _at_best(layout, work, trial, scratch, trip, area)
        if pushed >= 0 and refuge >= 0:
            best_case += _at_best(layout, work, trial, scratch, pushed, refuge)
        if third >= 0:
            best_case += _at_best(layout, work, trial, scratch, third, int64(plan[trip]))
        # -log(luck) is below 1 / luck - 1, so most moves fail without a logarithm.
        if best_case * luck >= temperature * (1 - luck):
            continue
        allowed = -temperature * np.log(luck)
        if tuning.screening and best_case < allowed:
            if pushed < 0 or refuge < 0:
                best_case += _entry(layout, work, trial, scratch, trip, area)
            elif third < 0 and refuge != plan[trip]:
                best_case += _entry(layout, work, trial, scratch, pushed, refuge)
        if best_case >= allowed:
            continue
        move = Move(trip, area, pushed, second, third, refuge)
        change = _attempt(layout, work, trial, scratch, move, allowed)
        if change != REJECTED:
            above_best += change
            if above_best < -IMPROVEMENT:
                above_best = 0.0
                for other in range(len(plan)):
                    best[other] = plan[other]

    count = ZERO
    for trip in range(len(plan)):
        if plan[trip] != best[trip]:
            scratch.moved[count], scratch.moved_from[count] = trip, plan[trip]
            plan[trip], count = best[trip], count + 1
    _apply(layout, work, trial, scratch, count, NO_TRIP)


@inlined
def _at_best(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, trip: int, area: int
) -> float:
    """Return the change in cost from sending one trip elsewhere, if it crowded nobody there."""
    home = int64(scratch.plan[trip])
    dearer = layout.cost[trip, area] - layout.cost[trip, home]
    return dearer - _relief(layout, work, trial, scratch, trip, home)


@inlined
def _content(layout: Layout, work: Work, trial: Work, scratch: Scratch, trip: int) -> bool:
    """At its cheapest area and in nobody's way, a trip moves only when another pushes it."""
    area = int64(scratch.plan[trip])
    return area == layout.ranked[trip, 0] and _relief(layout, work, trial, scratch, trip, area) == 0


@part
def _descend(layout: Layout, work: Work, trial: Work, scratch: Scratch, tuning: Tuning) -> bool:
    """Try every move once, keep those that improve, and tell whether any did."""
    plan, clock = scratch.plan, scratch.clock[0]
    for trip in range(len(plan)):
        low, high = int64(layout.nearby[trip, 0]), int64(layout.nearby[trip, 1])
        stride = 1 if high - low <= tuning.most_nearby else (high - low) // tuning.sampled_nearby
        for rank in range(layout.offers[trip]):
            area = int64(layout.ranked[trip, rank])
            if area == plan[trip]:
                continue
            if tuning.screening and _at_best(layout, work, trial, scratch, trip, area) >= 0:
                break
            move = Move(trip, area, NO_TRIP, NO_TRIP, NO_TRIP, NO_AREA)
            _attempt(layout, work, trial, scratch, move, -IMPROVEMENT)
            # A push pays only if one of its two trips gains by leaving; begin with that one.
            if low >= layout.in_focus or _at_best(layout, work, trial, scratch, trip, area) >= 0:
                continue
            for place in range(low + trip % stride, high, stride):
                pushed = int64(layout.by_time[place])
                if plan[pushed] == area and plan[trip] != area:
                    _push(layout, work, trial, scratch, tuning, trip, pushed)
    return scratch.clock[0] > clock


@inlined
def _push(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, tuning: Tuning,
    trip: int, pushed: int,
) -> None:  # fmt: skip
    """Give a trip another's place, and that one the first refuge that improves the plan."""
    area, scratch.entered[0] = int64(scratch.plan[pushed]), 0.0
    for rank in range(layout.offers[pushed]):
        refuge = int64(layout.ranked[pushed, rank])
        if refuge == area:
            continue
        if tuning.screening:
            best_case = scratch.entered[0] + _at_best(layout, work, trial, scratch, trip, area)
            best_case += _at_best(layout, work, trial, scratch, pushed, refuge)
            if best_case >= 0:
                return
            if refuge != scratch.plan[trip] and (
                best_case + _entry(layout, work, trial, scratch, pushed, refuge) >= 0
            ):
                continue
        move = Move(trip, area, pushed, NO_TRIP, NO_TRIP, refuge)
        if _attempt(layout, work, trial, scratch, move, -IMPROVEMENT) != REJECTED:
            return


@inlined
def _attempt(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, move: Move, allowed: float
) -> float:
    """Make the move if it raises the objective by less than `allowed`, and say by how much."""
    trip, area, pushed, second, third, refuge = move
    plan, home = scratch.plan, int64(scratch.plan[trip])
    leaving = count = _send(layout, scratch, trip, area, ZERO)
    if pushed >= 0 and refuge >= 0:
        count = _send(layout, scratch, pushed, refuge, count)
        if second >= 0:
            count = _send(layout, scratch, second, refuge, count)
        if third >= 0:
            count = _send(layout, scratch, third, home, count)
    change = 0.0
    for at in range(count):
        mover = scratch.moved[at]
        change += layout.cost[mover, plan[mover]] - layout.cost[mover, scratch.moved_from[at]]
        for near in range(max(0, mover - 1), min(len(plan), mover + 2)):
            if _alone(layout, plan, near):
                change = REJECTED

    # Crowding is convex, so trips that leave together save at most the sum of their reliefs.
    # That rejects most moves before any recursion, and most others after one.
    home_relief = area_relief = refuge_relief = 0.0
    for at in range(count if change != REJECTED else 0):
        left = scratch.moved_from[at]
        relief = _relief(layout, work, trial, scratch, int64(scratch.moved[at]), left)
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
        crowding = _try_area(layout, work, trial, scratch, slot, tried, count, NO_TRIP)
        change += crowding
        if slot == 0:
            scratch.entered[0] = crowding + area_relief

    if change < allowed:
        for slot in range(slots):
            _keep(layout, work, trial, scratch, slot)
        for at in range(count):
            scratch.relief_at[scratch.moved[at]] = -1
        return change
    for at in range(count):
        plan[scratch.moved[at]] = scratch.moved_from[at]
    return REJECTED


@inlined
def _send(layout: Layout, scratch: Scratch, trip: int, area: int, count: int) -> int:
    """Add a trip to the move, with those beside it that pairing needs. Return the new count."""
    plan, home, at = scratch.plan, scratch.plan[trip], count
    joining = trip
    while joining >= 0:
        for earlier in range(count):
            if scratch.moved[earlier] == joining:
                return count
        scratch.moved[count], scratch.moved_from[count] = joining, home
        plan[joining] = area
        count, joining = count + 1, -1
        for place in range(at, count):
            mover = int64(scratch.moved[place])
            for other, link in ((mover - 1, mover), (mover + 1, mover + 1)):
                stays_behind = layout.follows[link] and plan[other] == home
                if stays_behind and (_alone(layout, plan, other) or _alone(layout, plan, mover)):
                    joining = other
    return count


@inlined
def _alone(layout: Layout, plan: Indexes, trip: int) -> bool:
    """Tell whether the trip breaks pairing."""
    return layout.tied[trip] and not (
        (layout.follows[trip] and plan[trip - 1] == plan[trip])
        or (layout.follows[trip + 1] and plan[trip + 1] == plan[trip])
    )


@inlined
def _relief(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, trip: int, area: int
) -> float:
    """Return the crowding cost saved by taking a trip out of the area that `work` has it in."""
    if scratch.relief_at[trip] >= scratch.area_changed_at[area]:
        return scratch.relief[trip]
    stale = scratch.relief_at[trip] < 0
    for step in range(layout.first[trip, area], 0 if stale else scratch.relief_until[trip]):
        stale |= scratch.changed_at[area, step] > scratch.relief_at[trip]
    if stale:
        scratch.relief[trip] = -_try_alone(layout, work, trial, scratch, trip, area, LEAVING)
        scratch.relief_until[trip] = scratch.touched[0, 2]
    scratch.relief_at[trip] = scratch.clock[0]
    return scratch.relief[trip]


@inlined
def _entry(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, trip: int, area: int
) -> float:
    """Return the crowding cost added by putting a trip into an area that it is not in."""
    known_at = scratch.entry_at[trip, area]
    if known_at < scratch.area_changed_at[area]:
        stale = known_at < 0
        for step in range(layout.first[trip, area], scratch.entry_until[trip, area]):
            stale |= scratch.changed_at[area, step] > known_at
        if stale:
            scratch.entry[trip, area] = _try_alone(
                layout, work, trial, scratch, trip, area, ENTERING
            )
            scratch.entry_until[trip, area] = scratch.touched[0, 2]
        scratch.entry_at[trip, area] = scratch.clock[0]
    return scratch.entry[trip, area]


@part
def _try_alone(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, trip: int, area: int, way: int
) -> float:
    return _try_area(layout, work, trial, scratch, ZERO, area, way, trip)


@part
def _apply(
    layout: Layout, work: Work, trial: Work, scratch: Scratch, count: int, extent: int
) -> float:
    """Bring `work` up to a move of any size, and return the change in crowding cost."""
    change = 0.0
    for area in range(len(work.fixed)):
        change += _try_area(layout, work, trial, scratch, ZERO, area, count, extent)
        _keep(layout, work, trial, scratch, ZERO)
    for at in range(count):
        scratch.relief_at[scratch.moved[at]] = -1
    return change


@inlined
def _try_area(
    layout: Layout, work: Work, trial: Work, scratch: Scratch,
    slot: int, area: int, count: int, alone: int,
) -> float:  # fmt: skip
    """Run an area's recursion into a trial slot, and return the change in its cost.

    The load is that after the first `count` trips of the move, or else with one trip `alone`
    entering (`count` is 1) or leaving (-1).
    """
    steps, last = work.fixed.shape[1], layout.last_stochastic[area]
    first, stop = steps, 0
    if alone == WHOLE_WINDOW:
        first, stop = 0, steps
    movers = 1 if alone >= 0 else count
    for at in range(movers):
        mover, sign = _mover(scratch, at, area, count, alone)
        if sign != 0 and layout.stop[mover, area] > layout.first[mover, area]:
            first = min(first, layout.first[mover, area])
            stop = max(stop, layout.stop[mover, area])

    change, step, differs = 0.0, first, False
    while step < stop or (differs and step < steps):
        fixed, varying = int64(work.fixed[area, step]), work.varying[area, step]
        row, sign = layout.empty_row, ZERO
        other_row, other_sign = row, sign
        for at in range(movers):
            mover, way = _mover(scratch, at, area, count, alone)
            if way == 0 or not layout.first[mover, area] <= step < layout.stop[mover, area]:
                continue
            lanes = layout.lanes[mover, area]
            its_row = layout.offset[mover, area] + (step - layout.first[mover, area]) * lanes
            if lanes == 1:
                fixed += way * layout.units[its_row]
                continue
            if other_sign != 0:  # the step itself takes in two rows, which is usually all
                _add(varying, layout.units[other_row:], other_sign, trial.varying[slot, step])
                varying = trial.varying[slot, step]
            other_row, other_sign, row, sign = row, sign, int64(its_row), way
        before = work.queue[area, step] if step == first else trial.queue[slot, step]
        after, old = trial.queue[slot, step + 1], work.queue[area, step + 1]
        level = layout.level[area, step]
        if step <= last:
            cost, waiting, differs = _step_lanes(
                layout, level, fixed, varying,
                (layout.units[row:], layout.units[other_row:]), (sign, other_sign),
                trial.varying[slot, step], before, after, old,
            )  # fmt: skip
            if step == last:
                after[0] = (waiting + layout.scenarios // 2) // layout.scenarios
                differs = after[0] != old[0]
        else:
            load, cost = fixed + before[0], 0.0
            for band in range(4):
                cost += layout.rise[band] * max(0, load - level[band])
            after[0] = max(0, load - level[1])
            differs = after[0] != old[0]
        trial.fixed[slot, step], trial.cost[slot, step] = fixed, cost if level[1] > 0 else 0.0
        change += trial.cost[slot, step] - work.cost[area, step]
        step += 1
    scratch.touched[slot, 0], scratch.touched[slot, 1], scratch.touched[slot, 2] = area, first, step
    return change


@inlined
def _mover(scratch: Scratch, at: int, area: int, count: int, alone: int) -> tuple[int, int]:
    """Return a trip of the move, and whether it enters the area (1), leaves it (-1) or neither."""
    if alone >= 0:
        return alone, count
    mover = int64(scratch.moved[at])
    return mover, int(scratch.plan[mover] == area) - int(scratch.moved_from[at] == area)


@inlined
def _step_lanes(
    layout: Layout, level: Units, fixed: int, varying: Units,
    rows: tuple[Units, Units], signs: tuple[int, int], changed: Units,
    before: Units, after: Units, old: Units,
) -> tuple[float, int, bool]:  # fmt: skip
    """Run a step in every scenario. Return its mean cost, total queue, and if any queue is new."""
    desired, technical = int32(level[0] - fixed), int32(level[1] - fixed)
    short, long = int32(level[2] - fixed), int32(level[3] - fixed)
    over_desired = waiting = over_short = over_long = differences = int32(0)
    for lane in range(len(varying)):
        moved = int32(int32(signs[0]) * rows[0][lane]) + int32(int32(signs[1]) * rows[1][lane])
        load = int32(varying[lane] + int32(moved))
        changed[lane] = load
        load = int32(load + before[lane])
        queue = int32(max(load, technical) - technical)
        over_desired = int32(over_desired + int32(max(load, desired) - desired))
        waiting = int32(waiting + queue)
        over_short = int32(over_short + int32(max(load, short) - short))
        over_long = int32(over_long + int32(max(load, long) - long))
        differences = int32(differences | int32(queue ^ old[lane]))
        after[lane] = queue
    rise = layout.rise
    cost = rise[0] * over_desired + rise[1] * waiting + rise[2] * over_short + rise[3] * over_long
    return cost / layout.scenarios, waiting, differences != 0


@inlined
def _keep(layout: Layout, work: Work, trial: Work, scratch: Scratch, slot: int) -> None:
    area = scratch.touched[slot, 0]
    scratch.clock[0] += 1
    scratch.area_changed_at[area] = scratch.clock[0]
    for step in range(scratch.touched[slot, 1], scratch.touched[slot, 2]):
        work.fixed[area, step] = trial.fixed[slot, step]
        work.cost[area, step] = trial.cost[slot, step]
        work.queue[area, step + 1, 0] = trial.queue[slot, step + 1, 0]
        scratch.changed_at[area, step] = scratch.clock[0]
        if step <= layout.last_stochastic[area]:
            _copy(trial.varying[slot, step], work.varying[area, step])
            _copy(trial.queue[slot, step + 1], work.queue[area, step + 1])


@inlined
def _copy(source: Units, target: Units) -> None:
    for lane in range(len(source)):
        target[lane] = source[lane]


@inlined
def _add(source: Units, row: Units, sign: int, target: Units) -> None:
    for lane in range(len(source)):
        target[lane] = source[lane] + int32(sign) * row[lane]


@inlined
def _other_area(layout: Layout, scratch: Scratch, trip: int) -> int:
    """Draw an offered area that the trip is not in, more often a cheap one; -1 if there is none."""
    others = layout.offers[trip] - 1
    if others == 0:
        return -1
    rank = min(_below(scratch, others), _below(scratch, others))
    for ahead in range(rank + 1):
        if layout.ranked[trip, ahead] == scratch.plan[trip]:
            return layout.ranked[trip, rank + 1]
    return layout.ranked[trip, rank]


@inlined
def _partner(layout: Layout, scratch: Scratch, tuning: Tuning, trip: int, area: int) -> int:
    """Draw a trip in the area at about the same time, or -1 if a few tries find none."""
    low, high = int64(layout.nearby[trip, 0]), int64(layout.nearby[trip, 1])
    for _ in range(tuning.partner_tries):
        other = layout.by_time[low + _below(scratch, high - low)]
        if scratch.plan[other] == area:
            return other
    return -1


@inlined
def _bits(scratch: Scratch) -> int:
    """Draw 32 bits from a linear congruential generator, which needs no shared state."""
    scratch.random[0] = scratch.random[0] * uint64(6364136223846793005) + uint64(
        1442695040888963407
    )
    return int64(scratch.random[0] >> uint64(32))


@inlined
def _below(scratch: Scratch, count: int) -> int:
    return (_bits(scratch) * count) >> 32


@inlined
def _uniform(scratch: Scratch) -> float:
    return (_bits(scratch) + 0.5) / 2**32

"""Work out a debrief's charts: as they stood at a decision, and as things really went."""

import numpy as np

from tbp.training.feedback import LoadBars
from tbp.training.stretch import SETTINGS, Stretch
from tbp_core.model import NONE, TINY, Facts, Floats, Hub, Ints, area_load, work_in_steps

MINUTES_AHEAD, MOST_MINUTES_AHEAD = 35, 120
"""A chart runs on for the first, and up to the second if its own flights' bags come later."""


def actual_loads(stretch: Stretch, plans: dict[str, Ints]) -> dict[str, list[LoadBars]]:
    """Chart each area as it really filled under each plan, with the stretch's flights in pink."""
    cases = [(stretch.timeline.final_with(plan), plan) for plan in plans.values()]
    start, end = stretch.exercise.start, stretch.exercise.end
    return dict(zip(plans, area_bars(stretch.hub, cases, stretch.trips, start, end), strict=True))


def area_bars(
    hub: Hub, cases: list[tuple[Facts, Ints]], own: Ints, start: int, end: int
) -> list[list[LoadBars]]:
    """Chart each area under each plan, over the same minutes, picking out the trips `own`."""
    step = SETTINGS.step_minutes
    steps = range(start // step, (end + MOST_MINUTES_AHEAD) // step + 1)
    its_own = [area_load(hub, facts, own, plan[own], steps, step) for facts, plan in cases]
    used = np.flatnonzero(np.sum(its_own, axis=(0, 1)) > TINY)
    shown = max((end + MINUTES_AHEAD) // step - steps.start, used.max(initial=0)) + 1
    return [
        _charts(hub, *case, bags[:, :shown], steps[:shown])
        for case, bags in zip(cases, its_own, strict=True)
    ]


def work_and_capacity(hub: Hub, facts: Facts, plan: Ints, steps: range) -> tuple[Floats, Floats]:
    """Return both as [area, step] bags. The work includes any queue from before these steps."""
    placed = np.flatnonzero((plan != NONE) & ~np.isnan(facts.on_block[hub.trips.arrival]))
    step, on_block = SETTINGS.step_minutes, facts.on_block[hub.trips.arrival[placed]]
    whole = range(int(on_block.min(initial=steps.start * step) // step), steps.stop)
    capacity = facts.staffing.capacity(whole.start, len(whole), step)
    work = work_in_steps(area_load(hub, facts, placed, plan[placed], whole, step), capacity)
    return work[:, -len(steps) :], capacity[:, -len(steps) :]


def _charts(hub: Hub, facts: Facts, plan: Ints, own_bags: Floats, steps: range) -> list[LoadBars]:
    work, capacity = work_and_capacity(hub, facts, plan, steps)
    percent = np.divide(100, capacity, np.zeros(work.shape), where=capacity > 0)
    # A sliver must outlast the rounding, as the desk counts its bar towards the flight's peak.
    own = np.where(own_bags * percent > TINY, np.maximum(0.01, (own_bags * percent).round(2)), 0.0)
    return [
        LoadBars(
            area=str(name),
            first_minute=steps.start * SETTINGS.step_minutes,
            step_minutes=SETTINGS.step_minutes,
            levels=(100 * hub.levels[area]).round(1).tolist(),
            others=np.maximum(0.0, work[area] * percent[area] - own[area]).round(2).tolist(),
            own=own[area].tolist(),
            closed=(capacity[area] == 0).tolist(),
        )
        for area, name in enumerate(hub.area_names)
    ]

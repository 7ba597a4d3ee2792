"""Work out a debrief's charts: as they stood at a decision, and as things really went."""

import numpy as np

from tbp.training.feedback import LoadBars
from tbp.training.stretch import SETTINGS, Stretch
from tbp_core.model import NONE, Facts, Floats, Hub, Ints, area_load, work_in_steps

MINUTES_AHEAD = 35


def actual_loads(stretch: Stretch, plan: Ints) -> list[LoadBars]:
    """Chart each area as it really filled under a plan, with the stretch's flights picked out."""
    start, end = stretch.exercise.start, stretch.exercise.end
    final = stretch.timeline.final_with(plan)
    return area_bars(stretch.hub, final, plan, stretch.trips, start, end)


def area_bars(
    hub: Hub, facts: Facts, plan: Ints, own: Ints, start: int, end: int
) -> list[LoadBars]:
    """Chart each area from minute `start` until well after `end`, picking out the trips `own`."""
    placed = np.flatnonzero((plan != NONE) & ~np.isnan(facts.on_block[hub.trips.arrival]))
    step, first = SETTINGS.step_minutes, facts.on_block[hub.trips.arrival[placed]].min()
    steps = range(start // step, (end + MINUTES_AHEAD) // step + 1)
    whole = range(min(steps.start, int(first // step)), steps.stop)
    capacity = facts.staffing.capacity(whole.start, len(whole), step)

    def percent(bags: Floats) -> Floats:
        shares = np.divide(bags, capacity, np.zeros(bags.shape), where=capacity > 0)
        return 100 * shares[:, -len(steps) :]

    load = area_load(hub, facts, placed, plan[placed], whole, step)
    work = percent(work_in_steps(load, capacity))
    its_own = percent(area_load(hub, facts, own, plan[own], whole, step))
    return [
        LoadBars(
            area=str(name),
            first_minute=steps.start * step,
            step_minutes=step,
            levels=(100 * hub.levels[area]).round(1).tolist(),
            others=np.maximum(0.0, work[area] - its_own[area]).round(1).tolist(),
            own=its_own[area].round(1).tolist(),
            closed=(capacity[area, -len(steps) :] == 0).tolist(),
        )
        for area, name in enumerate(hub.area_names)
    ]

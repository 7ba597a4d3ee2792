"""Work out a debrief's charts: as they stood at a decision, and as things really went."""

import numpy as np

from tbp.training.attempt import Attempt
from tbp.training.feedback import AreaOption, LoadBars
from tbp.training.grader import GradedChoice
from tbp.training.stretch import SETTINGS, Stretch
from tbp_core.day.wording import listed
from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.capacity import work_in_steps
from tbp_core.model.hub import Facts, Hub
from tbp_core.model.loads import area_load
from tbp_core.model.pricing import price

MINUTES_AHEAD = 35


def area_option(attempt: Attempt, choice: GradedChoice, areas: Ints) -> AreaOption:
    """Show the flight at those areas, on the charts that the trainee had at its last minute."""
    hub, deadline, rows = attempt.hub, choice.deadline, choice.rows
    trips, plan = choice.window.trips[rows], attempt.charted_at(deadline.minute)
    # Of two flights that came within one minute, the first is judged, and drawn, as given.
    for arrival, its_rows in deadline.locking.items():
        if arrival == choice.arrival:
            break
        plan[choice.window.trips[its_rows]] = choice.plan[its_rows]
    plan[trips] = areas
    step = SETTINGS.step_minutes
    steps = range(deadline.minute // step, (deadline.minute + MINUTES_AHEAD) // step + 1)
    charts = _charts(hub, deadline.known.facts, plan, trips, steps)
    shown = price(hub, deadline.known.facts, SETTINGS.missed_curve, trips, areas)
    return AreaOption(
        areas=_in_words(hub.area_names[areas].tolist()),
        at_risk=round(float(deadline.prices.missed[rows, areas].sum()), 1),
        shown_at_risk=round(float(shown.missed.sum()), 1),
        drive_minutes=round(float(deadline.prices.drive_seconds[rows, areas].mean()) / 60, 1),
        charts=[charts[area] for area in dict.fromkeys(areas.tolist())],
    )


def actual_loads(stretch: Stretch, plan: Ints) -> list[LoadBars]:
    """Chart each area as it really filled under a plan, with the stretch's flights picked out."""
    step, exercise = SETTINGS.step_minutes, stretch.exercise
    steps = range(exercise.start // step, (exercise.end + MINUTES_AHEAD) // step + 1)
    return _charts(stretch.hub, stretch.timeline.final, plan, stretch.trips, steps)


def _in_words(areas: list[str]) -> str:
    """Name the areas, given one for each trip, with the trips' numbers if they differ."""
    trips: dict[str, list[str]] = {}
    for number, area in enumerate(areas, 1):
        trips.setdefault(area, []).append(str(number))
    parts = [
        f"{area} ({'trips' if len(its) > 1 else 'trip'} {', '.join(its)})"
        for area, its in trips.items()
    ]
    return listed(parts, most=len(parts)) if len(trips) > 1 else areas[0]


def _charts(hub: Hub, facts: Facts, plan: Ints, own: Ints, steps: range) -> list[LoadBars]:
    placed = np.flatnonzero((plan != NONE) & ~np.isnan(facts.on_block[hub.trips.arrival]))
    step, first = SETTINGS.step_minutes, facts.on_block[hub.trips.arrival[placed]].min()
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

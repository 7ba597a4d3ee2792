"""A plan as {trip: area}. Names outlast a release, where the numbers of rows need not."""

import numpy as np

from tbp_core.day.problems import InputError, Problem, quoted
from tbp_core.model.arrays import NONE, Ints
from tbp_core.model.hub import Hub, index_of

NamedPlan = dict[str, str]


def by_names(hub: Hub, plan: Ints) -> NamedPlan:
    trips = np.flatnonzero(plan != NONE)
    return dict(zip(hub.trip_names[trips], hub.area_names[plan[trips]], strict=True))


def by_numbers(hub: Hub, named: NamedPlan) -> Ints:
    """[trip]: its area, or NONE."""
    trips = index_of(list(named), hub.trip_names)
    areas = index_of(list(named.values()), hub.area_names)
    if len(unknown := np.flatnonzero((trips == NONE) | (areas == NONE))):
        trip, area = list(named.items())[unknown[0]]
        cause = f"sends {quoted(trip)} to {quoted(area)}, which does not fit its day"
        raise InputError([Problem("The saved attempt", cause)])
    plan = np.full(len(hub.trip_names), NONE)
    plan[trips] = areas
    return plan

"""Store decisions by name, which outlasts a release, and rebuild an attempt from them."""

from collections.abc import Iterable

import numpy as np

from tbp.analysis import pairs_of
from tbp.training.attempt import CANCEL_RUN, ORDER_RUN, Attempt, Decision
from tbp.training.stretch import SETTINGS, NamedPlan, Stretch, plan_by_numbers
from tbp.training.trainee_policy import FOLLOW
from tbp_core.model import NONE, Hub, index_of

NamedDecision = tuple[int, list[str], str, str]
"""It holds a minute, the trips (or a run's two flights), the kind of choice, and the area."""

_CHOICES = {"follow": FOLLOW, "none": NONE, "run": ORDER_RUN, "no-run": CANCEL_RUN}


def name_decision(hub: Hub, minute: int, trips: list[int], area: int) -> NamedDecision:
    """Put a decision into names. Its kind is `area`, `follow`, `none`, `run` or `no-run`."""
    kind = next((name for name, value in _CHOICES.items() if value == area), "area")
    if area in (ORDER_RUN, CANCEL_RUN):
        return minute, list(pairs_of(hub, SETTINGS).names(trips[0])), kind, ""
    return minute, hub.trip_names[trips].tolist(), kind, hub.area_names[area] if area >= 0 else ""


def restore_attempt(
    stretch: Stretch, decisions: Iterable[NamedDecision], minute: int, plan: NamedPlan
) -> Attempt:
    """Rebuild an attempt at a minute from its stored decisions and its stored plan."""
    made = [_decision(stretch.hub, *decision) for decision in decisions]
    return Attempt(stretch, made, minute, plan_by_numbers(stretch.hub, plan))


def _decision(hub: Hub, minute: int, names: list[str], kind: str, area: str) -> Decision:
    choice = _CHOICES.get(kind) or int(index_of([area], hub.area_names)[0])
    if choice not in (ORDER_RUN, CANCEL_RUN):
        return Decision(minute, tuple(index_of(names, hub.trip_names).tolist()), choice)
    flights = index_of(names[:1], hub.arrival_names), index_of(names[1:], hub.departure_names)
    return Decision(minute, (pairs_of(hub, SETTINGS).between(*np.concatenate(flights)),), choice)

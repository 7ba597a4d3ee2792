"""Rebuild the score and the costliest decisions of an attempt on the earlier scale."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tbp.analysis import describe_disruption
from tbp.training.assessment import COSTLY_POINTS, areas_in_words, assess, peak_load
from tbp.training.attempt import Attempt
from tbp.training.stretch import HINDSIGHT_SEARCH, PlanCost, Stretch
from tbp_core.day import clock, counted
from tbp_core.model import NONE, Ints

LEAST_MARGIN = 0.05
"""SEMI must be this much cheaper than the habit for the 0 to 100 scale to mean anything."""
MOST_REVIEWED = 5
EARLY_MINUTES = 2
FORESEEABLE_SHARE = 0.05
"""A decision is poor if at least this much of its loss could be seen at the time."""


@dataclass(frozen=True)
class CostlyDecision:
    """A costly decision is one that hindsight can clearly improve on."""

    flight: str
    minute: int
    """It is the last at which the decision could be changed."""
    lost_points: float
    """Hindsight saves this much by sending this flight alone elsewhere."""
    known: str
    chosen: str
    better: str
    poor: bool
    """It already looked costly then. Otherwise it was bad luck."""
    why: str


@dataclass(frozen=True)
class EarlierDebrief:
    """This debrief is stored by field, so a new field here or in its parts needs a default."""

    mark: float | None
    costs: dict[str, PlanCost]
    """The keys are `trainee`, `nearest`, `semi` and `hindsight`."""
    margin: float
    flights: int
    undecided: int
    reviews: list[CostlyDecision]
    news: list[str]
    """It describes the disruptions that the attempt met."""


def rebuild_debrief(
    attempt: Attempt, points: float | None, score: float | None
) -> EarlierDebrief | None:
    """Work out an attempt's debrief, or return None if it differs from the stored figures.

    Format 1 stored only the points and the score, so they vouch for the rest.
    """
    stretch, plan = attempt.stretch, attempt.record.area
    costs = {"trainee": stretch.cost(plan)} | _baseline_costs(stretch)
    own, habit, semi = (costs[name].points for name in ("trainee", "nearest", "semi"))
    margin = (habit - semi) / habit if habit > 0 else 0.0
    mark = 100 * ((habit - own) / (habit - semi)) if margin >= LEAST_MARGIN else None
    if not (_same(own, points) and _same(mark, score)):
        return None
    arrivals = stretch.hub.trips.arrival[stretch.trips]
    losses = [(*stretch.best_alone(plan, one), one) for one in np.unique(arrivals).tolist()]
    costliest = sorted(losses, key=lambda loss: -loss[0])[:MOST_REVIEWED]
    wished = np.unique(arrivals[attempt.trainee.wishes[stretch.trips] != NONE])
    return EarlierDebrief(
        mark=mark,
        costs=costs,
        margin=margin,
        flights=len(losses),
        undecided=len(losses) - len(wished),
        reviews=[_review(attempt, *loss) for loss in costliest if loss[0] >= COSTLY_POINTS],
        news=list(map(describe_disruption, stretch.disruptions)),
    )


@lru_cache(maxsize=8)
def _baseline_costs(stretch: Stretch) -> dict[str, PlanCost]:
    best, start = stretch.locked.copy(), stretch.plans["semi"][stretch.trips]
    best[stretch.trips] = HINDSIGHT_SEARCH.improve(stretch.hindsight_window, start)
    plans = stretch.plans | {"hindsight": best}
    return {name: stretch.cost(plan) for name, plan in plans.items()}


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)  # sums may differ in their order


def _review(attempt: Attempt, lost: float, better: Ints, arrival: int) -> CostlyDecision:
    record, hub = attempt.record, attempt.hub
    trips = hub.trips_of(arrival)
    number = record.deciding_solve(trips[0], np.inf)
    advice, solve = attempt.trainee.advice(number), record.solves[number]
    plan, rows = solve.solution.plan, np.searchsorted(solve.trips, trips)
    assessment, known = assess(advice, plan, arrival), advice.situation.known
    percent, area, peak_at = peak_load(advice, plan, rows)
    chosen = areas_in_words(hub.area_names, record.area[trips])
    if (attempt.trainee.wishes[trips] == NONE).all():
        chosen += " (left undecided)"

    why = f"{assessment.reason} {assessment.answer}"
    poor = assessment.costly and assessment.extra_points >= FORESEEABLE_SHARE * lost
    if not poor:
        seemed = "It was sound on what was known"
        if assessment.costly:
            seemed = f"It looked only {counted(assessment.extra_points, 'point')} dearer then"
        early = known.facts.on_block[arrival] - record.locked_at[trips[0]]
        used = {"", *hub.area_names[record.area[trips]]}
        later = [
            e for e in attempt.stretch.disruptions if e.announced > solve.time and e.area in used
        ]
        why = f"{seemed}; the loss came with the flights that followed it there."
        if early >= EARLY_MINUTES:
            why = f"{seemed}, but the flight came {early:.0f} minutes early."
        elif later:
            why = f"{seemed}. Later came the news: {describe_disruption(later[0])}."
    return CostlyDecision(
        flight=hub.arrival_names[arrival],
        minute=int(solve.time),
        lost_points=lost,
        known=(
            f"Due {clock(known.facts.on_block[arrival])} at stand "
            f"{hub.stand_names[known.facts.stand[arrival]]} with "
            f"{counted(hub.trips.bags[trips].sum(), 'bag')}. "
            f"{hub.area_names[area]} was heading for {percent:.0f}% at {clock(peak_at)}."
        ),
        chosen=chosen,
        better=areas_in_words(hub.area_names, better),
        poor=bool(poor),
        why=why,
    )

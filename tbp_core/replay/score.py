"""Score a plan. Every policy is scored this one way, with the late term."""

from dataclasses import dataclass

import numpy as np

from tbp_core.model.arrays import NONE, TINY, Floats, Ints
from tbp_core.model.capacity import BANDS, bags_in_bands, work_in_steps
from tbp_core.model.hub import Facts, Hub
from tbp_core.model.loads import area_load
from tbp_core.model.pricing import Prices, belt_minutes, finish_with_queueing, missed_chance, price
from tbp_core.model.settings import TERMS, Settings
from tbp_core.model.window import pairing_of, price_every_area, reachable_areas
from tbp_core.replay.record import Record


@dataclass(frozen=True, kw_only=True)
class Score:
    """A score says what a plan costs on a day, in points and in bags.

    Attributes:
        objective: The cost in points, which is the sum of `terms`.
        terms: The points of each of the eight `Weights`, by name.
        missed_bags: The bags expected to miss their flight, if no trip waited for another.
        missed_bags_with_queueing: The same, when each area serves its trips first in, first out.
        late_bags: The bags that reach their make-up after close-out.
        bags: How many bags were scored.
        trips: How many trips were scored.
        drive_hours: The driving of all trips.
        belt_minutes_per_bag: The mean ride on the belt.
        overload_minutes: Open steps with more work than capacity, summed over the areas.
        pairing_breaches: The trips that break the pairing rule. They are scored like any other.
    """

    objective: float
    terms: dict[str, float]
    missed_bags: float
    missed_bags_with_queueing: float
    late_bags: float
    bags: int
    trips: int
    drive_hours: float
    belt_minutes_per_bag: float
    overload_minutes: int
    pairing_breaches: tuple[str, ...]


def score_so_far(record: Record, now: float) -> Score:
    """Score the locked trips on what is known. At the replay's end, this is the day's score."""
    hub = record.timeline.hub
    return score_areas(hub, record.facts_at(now), record.locked(now), record.settings)


def score_areas(hub: Hub, facts: Facts, plan: Ints, settings: Settings) -> Score:
    """Score a plan that has an area for each trip of the day, or NONE to leave it out."""
    trips = np.flatnonzero(plan != NONE)
    areas = plan[trips]
    prices, bands, amounts = _amounts(hub, facts, trips, areas, settings)
    terms = settings.weights.points(amounts)
    queued = finish_with_queueing(hub, facts, trips, areas, prices.reach)
    links, buffer = connection_buffers(hub, facts, trips, areas, queued)
    bags = int(hub.trips.bags[trips].sum())
    reachable = reachable_areas(price_every_area(hub, facts, settings, trips))
    return Score(
        objective=sum(terms.values()),
        terms=terms,
        missed_bags=amounts["missed"],
        missed_bags_with_queueing=float(
            (hub.connections.bags[links] * missed_chance(buffer, settings.missed_curve)).sum()
        ),
        late_bags=amounts["late"],
        bags=bags,
        trips=len(trips),
        drive_hours=amounts["drive"] / 3600,
        belt_minutes_per_bag=amounts["belt"] / 60 / max(bags, 1),
        overload_minutes=int((bands[1:].sum(axis=0) > 1e3 * TINY).sum()) * settings.step_minutes,
        pairing_breaches=tuple(
            hub.trip_names[trips[pairing_of(hub, trips, reachable).breaches(areas)]]
        ),
    )


def points_of(hub: Hub, facts: Facts, plan: Ints, settings: Settings) -> float:
    """Return the score's `objective` alone, which takes a fraction of the time."""
    trips = np.flatnonzero(plan != NONE)
    amounts = _amounts(hub, facts, trips, plan[trips], settings)[2]
    return sum(settings.weights.points(amounts).values())


def _amounts(
    hub: Hub, facts: Facts, trips: Ints, areas: Ints, settings: Settings
) -> tuple[Prices, Floats, dict[str, float]]:
    prices = price(hub, facts, settings.missed_curve, trips, areas)
    steps = steps_of_day(hub, facts, trips, settings)
    capacity = facts.staffing.capacity(steps.start, len(steps), settings.step_minutes)
    load = area_load(hub, facts, trips, areas, steps, settings.step_minutes)
    bands = bags_in_bands(work_in_steps(load, capacity), capacity, hub.levels)
    amounts = dict(zip(BANDS, bands.sum(axis=(1, 2)).tolist(), strict=True))
    amounts |= {term: float(amount.sum()) for term, amount in prices.amounts.items()}
    return prices, bands, {term: amounts[term] + 0.0 for term in TERMS}


def connection_buffers(
    hub: Hub, facts: Facts, trips: Ints, areas: Ints, finish: Floats
) -> tuple[Ints, Floats]:
    """Return the trips' connections, and each one's buffer in minutes if its trip finishes then."""
    place = np.full(len(hub.trip_names), NONE)
    place[trips] = np.arange(len(trips))
    links = np.flatnonzero(place[hub.connections.trip] != NONE)
    at, departure = place[hub.connections.trip[links]], hub.connections.departure[links]
    due = (facts.off_block - hub.closeout_minutes)[departure]
    there = finish[at] + belt_minutes(hub, facts, areas[at], departure, finish[at])
    return links, due - np.where(np.isfinite(due), there, 0.0)


def steps_of_day(hub: Hub, facts: Facts, trips: Ints, settings: Settings) -> range:
    """Return the steps from the first on-block until any plan's last queue is gone or shut in."""
    if len(trips) == 0:
        return range(0, 1)
    on_block = facts.on_block[hub.trips.arrival[trips]]
    longest_drive = hub.drive_seconds[np.isfinite(hub.drive_seconds)].max() / 60
    last_reach = (facts.leaves(hub) + longest_drive * facts.drive_factor)[trips].max()
    last_step_end = (last_reach // settings.step_minutes + 1) * settings.step_minutes
    # Load enters as if each trip had the area to itself, and only then does its queue drain.
    most_work = hub.trips.bags[trips].sum() + hub.trips.bags[trips].max()
    end = last_step_end
    for moment, total in zip(facts.staffing.moment, facts.staffing.total, strict=True):
        drained = np.interp(last_step_end, moment, total) + most_work
        end = max(end, float(np.interp(drained, total, moment)))
    return range(
        int(on_block.min() // settings.step_minutes), int(end // settings.step_minutes) + 2
    )

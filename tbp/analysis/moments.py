"""Find the few stretches in which two replays of a day differed most, and explain them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp.analysis.formatting import written
from tbp.analysis.outcome import Outcome
from tbp_core.day import clock, counted, listed
from tbp_core.model import Floats, Ints
from tbp_core.replay import Record

STRETCH_MINUTES = 30
MOST_MOMENTS = 4
LEAST_SHARE_OF_LARGEST = 0.1
EARLY_MINUTES = 1.0


@dataclass(frozen=True)
class KeyMoment:
    """In this stretch the policy labelled `winner` paid `points` less, and `story` says why."""

    minute: int
    winner: str
    points: float
    story: str


def key_moments(first: Record, second: Record) -> list[KeyMoment]:
    """Return the stretches in which two finished replays' costs differed most, largest first."""
    records, outcomes = (first, second), _on_same_steps(Outcome.of(first), Outcome.of(second))
    saved = _cost_by_step(outcomes[0]) - _cost_by_step(outcomes[1])
    length = max(1, STRETCH_MINUTES // first.settings.step_minutes)
    sums = np.convolve(saved, np.ones(length))[length - 1 :]
    least = max(1.0, LEAST_SHARE_OF_LARGEST * np.abs(sums).max())
    moments: list[KeyMoment] = []
    while len(moments) < MOST_MOMENTS and np.abs(sums).max() >= least:
        start = int(np.abs(sums).argmax())
        winner, stretch = int(sums[start] > 0), slice(start, start + length)
        lost, won = outcomes[1 - winner], outcomes[winner]
        names = records[1 - winner].policy.label, records[winner].policy.label
        if (lost.crowding - won.crowding)[:, stretch].sum() >= abs(sums[start]) / 2:
            minute, story = _explain_crowding(records[1 - winner], lost, won, stretch, names)
        else:
            minute, story = _explain_trip(lost, won, stretch, names)
        moments.append(KeyMoment(minute, names[1], float(abs(sums[start])), story))
        sums[max(0, start - length + 1) : start + length] = 0
    return moments


@dataclass(frozen=True, eq=False)
class _OverSteps(Outcome):
    span: range

    @cached_property
    def steps(self) -> range:
        return self.span


def _on_same_steps(*outcomes: Outcome) -> list[Outcome]:
    """Return outcomes that can be subtracted, though waits for drivers make one's day longer."""
    span = max((outcome.steps for outcome in outcomes), key=len)
    return [_OverSteps(one.hub, one.facts, one.plan, one.settings, span) for one in outcomes]


def _cost_by_step(outcome: Outcome) -> Floats:
    own = outcome.prices.cost(outcome.settings.weights)
    return outcome.crowding.sum(axis=0) + np.bincount(_ready_step(outcome), own, len(outcome.steps))


def _ready_step(outcome: Outcome) -> Ints:
    """Return the step in which each trip is ready to tow, the same under every policy."""
    ready = outcome.facts.unloaded(outcome.hub)[outcome.trips]
    return (ready // outcome.settings.step_minutes).astype(np.int64) - outcome.steps.start


def _explain_crowding(
    record: Record, lost: Outcome, won: Outcome, stretch: slice, names: tuple[str, str]
) -> tuple[int, str]:
    hub, excess = lost.hub, (lost.crowding - won.crowding)[:, stretch]
    area = int(excess.sum(axis=1).argmax())
    step = stretch.start + int(excess[area].argmax())
    trips, place = lost.trips_behind(area, step), hub.area_names[area]
    arrivals, first_trips = np.unique(hub.trips.arrival[trips], return_index=True)
    flights = hub.arrival_names[arrivals].tolist()
    peak, other_peak = (o.work[area, step] / o.capacity[area, step] for o in (lost, won))
    story = (
        f"Under {names[0]}, bags from {listed(flights)} took {place} "
        f"to {peak:.0%} of its capacity at {clock(lost.minute_of(step))}. "
    )
    early = zip([_earliness(record, trip) for trip in trips[first_trips]], flights, strict=True)
    ranked = sorted(early, reverse=True)
    surprises = [f"{name} ({by:.0f} min)" for by, name in ranked if by >= EARLY_MINUTES]
    if surprises:
        story += f"{listed(surprises, 3)} came earlier than last estimated. "
    else:
        story += "None of them came early. "
    if len(spared := trips[won.plan[trips] != area]):
        elsewhere = listed(hub.area_names[np.unique(won.plan[spared])].tolist())
        story += f"{names[1]} sent {len(spared)} of these {counted(len(trips), 'trip')} to "
        return lost.minute_of(step), f"{story}{elsewhere}, and had {place} at {other_peak:.0%}."
    return lost.minute_of(step), f"{story}{names[1]} had less queue there, and {other_peak:.0%}."


def _earliness(record: Record, trip: int) -> float:
    """Return the minutes between a flight's on-block and the estimate that held just before."""
    arrival, came = record.timeline.hub.trips.arrival[trip], record.locked_at[trip]
    return float(record.timeline.on_block.at(came - 1e-3)[arrival] - came)


def _explain_trip(
    lost: Outcome, won: Outcome, stretch: slice, names: tuple[str, str]
) -> tuple[int, str]:
    hub, weights, step = lost.hub, lost.settings.weights, _ready_step(lost)
    during = (step >= stretch.start) & (step < stretch.stop)
    extra = np.where(during, lost.prices.cost(weights) - won.prices.cost(weights), -np.inf)
    row = int(extra.argmax())
    trip, differing = lost.trips[row], int((during & (lost.areas != won.areas)).sum())
    longer = (lost.prices.drive_seconds - won.prices.drive_seconds)[row]
    missed = (lost.prices.missed - won.prices.missed)[row]
    effect = f"{written(longer / 60, 'minute')} more driving"
    points = weights.points({"missed": missed, "drive": longer})
    if points["missed"] > points["drive"]:
        effect = f"{written(missed, 'more bag')} expected to miss"
    elif longer <= 0:
        effect = "a longer ride on the belts"
    there, elsewhere = hub.area_names[[lost.plan[trip], won.plan[trip]]]
    how = f"{names[0]} sent to {there} and {names[1]} to {elsewhere}"
    if (
        there == elsewhere
        and (waited := (lost.facts.driver_wait - won.facts.driver_wait)[trip]) > 0
    ):
        how = f"waited {written(waited, 'minute')} longer for a driver"
    story = (
        f"They differed on {counted(differing, 'trip')}. The dearest was {hub.trip_names[trip]}, "
        f"which {how}: {effect} under {names[0]}."
    )
    return int(np.ceil(lost.facts.on_block[hub.trips.arrival[trip]])), story

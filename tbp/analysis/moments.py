"""The few stretches in which two finished replays of a day parted most, and what happened."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis.outcome import Outcome
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted, listed
from tbp_core.model.arrays import Floats, Ints
from tbp_core.replay.record import Record

STRETCH_MINUTES = 30
MOST_MOMENTS = 4
LEAST_SHARE_OF_LARGEST = 0.1
EARLY_MINUTES = 1.0


@dataclass(frozen=True)
class Moment:
    minute: int
    winner: str
    """The label of its policy."""
    points: float
    """How much less the winner paid over the stretch."""
    story: str


def moments_that_mattered(first: Record, second: Record) -> list[Moment]:
    """The largest first."""
    records, outcomes = (first, second), (Outcome.of(first), Outcome.of(second))
    saved = _cost_by_step(outcomes[0]) - _cost_by_step(outcomes[1])
    length = max(1, STRETCH_MINUTES // first.settings.step_minutes)
    sums = np.convolve(saved, np.ones(length))[length - 1 :]
    least = max(1.0, LEAST_SHARE_OF_LARGEST * np.abs(sums).max())
    moments: list[Moment] = []
    while len(moments) < MOST_MOMENTS and np.abs(sums).max() >= least:
        start = int(np.abs(sums).argmax())
        winner, stretch = int(sums[start] > 0), slice(start, start + length)
        lost, won = outcomes[1 - winner], outcomes[winner]
        names = records[1 - winner].policy.label, records[winner].policy.label
        if (lost.crowding - won.crowding)[:, stretch].sum() >= abs(sums[start]) / 2:
            minute, story = _collision(records[1 - winner], lost, won, stretch, names)
        else:
            minute, story = _dearer_trip(lost, won, stretch, names)
        moments.append(Moment(minute, records[winner].policy.label, float(abs(sums[start])), story))
        sums[max(0, start - length + 1) : start + length] = 0
    return moments


def _cost_by_step(outcome: Outcome) -> Floats:
    own = outcome.prices.cost(outcome.settings.weights)
    return outcome.crowding.sum(axis=0) + np.bincount(_ready_step(outcome), own, len(outcome.steps))


def _ready_step(outcome: Outcome) -> Ints:
    """When each trip is ready to tow, which is the same under every policy."""
    trips = outcome.hub.trips
    ready = (outcome.facts.on_block[trips.arrival] + trips.unload_minutes)[outcome.trips]
    return (ready // outcome.settings.step_minutes).astype(np.int64) - outcome.steps.start


def _collision(
    record: Record, lost: Outcome, won: Outcome, stretch: slice, names: tuple[str, str]
) -> tuple[int, str]:
    hub, excess = lost.hub, (lost.crowding - won.crowding)[:, stretch]
    area = int(excess.sum(axis=1).argmax())
    step = stretch.start + int(excess[area].argmax())
    trips, place = lost.trips_behind(area, step), hub.area_names[area]
    arrivals, first_trips = np.unique(hub.trips.arrival[trips], return_index=True)
    peak, other_peak = (o.work[area, step] / o.capacity[area, step] for o in (lost, won))
    story = (
        f"Under {names[0]}, bags from {listed(hub.arrival_names[arrivals].tolist())} took {place} "
        f"to {peak:.0%} of its capacity at {clock(lost.minute_of(step))}. "
    )
    early = sorted(
        (
            (_earliness(record, trip), hub.arrival_names[hub.trips.arrival[trip]])
            for trip in trips[first_trips]
        ),
        reverse=True,
    )
    surprises = [
        f"{name} ({minutes:.0f} min)" for minutes, name in early if minutes >= EARLY_MINUTES
    ]
    if surprises:
        story += f"{listed(surprises, 3)} came earlier than last estimated. "
    else:
        story += "None of them came early. "
    spared = trips[won.plan[trips] != area]
    if len(spared):
        elsewhere = listed(hub.area_names[np.unique(won.plan[spared])].tolist())
        story += (
            f"{names[1]} sent {len(spared)} of these {counted(len(trips), 'trip')} to {elsewhere}"
        )
        return lost.minute_of(step), f"{story}, and had {place} at {other_peak:.0%}."
    return lost.minute_of(step), f"{story}{names[1]} had less queue there, and {other_peak:.0%}."


def _earliness(record: Record, trip: int) -> float:
    """Minutes between a flight's on-block and the estimate that held just before it."""
    arrival, came = record.timeline.hub.trips.arrival[trip], record.locked_at[trip]
    return float(record.timeline.on_block.at(came - 1e-3)[arrival] - came)


def _dearer_trip(
    lost: Outcome, won: Outcome, stretch: slice, names: tuple[str, str]
) -> tuple[int, str]:
    hub, weights, step = lost.hub, lost.settings.weights, _ready_step(lost)
    during = (step >= stretch.start) & (step < stretch.stop)
    extra = np.where(during, lost.prices.cost(weights) - won.prices.cost(weights), -np.inf)
    row = int(extra.argmax())
    trip, differing = lost.trips[row], int((during & (lost.areas != won.areas)).sum())
    longer = (lost.prices.drive_seconds - won.prices.drive_seconds)[row]
    missed = (lost.prices.missed - won.prices.missed)[row]
    effect = f"{longer / 60:.1f} minutes more driving"
    points = weights.points({"missed": missed, "drive": longer})
    if points["missed"] > points["drive"]:
        effect = f"{missed:.1f} more bags expected to miss their flight"
    elif longer <= 0:
        effect = "a longer ride on the belts"
    story = (
        f"They differed on {counted(differing, 'trip')}. The dearest was {hub.trip_names[trip]}, "
        f"which {names[0]} sent to {hub.area_names[lost.plan[trip]]} and {names[1]} to "
        f"{hub.area_names[won.plan[trip]]}: {effect} under {names[0]}."
    )
    return int(np.ceil(lost.facts.on_block[hub.trips.arrival[trip]])), story

"""Apply changes to flights, and to the estimates of their times."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tbp.experiments.changes.change import LONG_BEFORE, WHOLE_DAY, Change
from tbp_core.model import Flags, Floats
from tbp_core.replay import Disruption, History, Timeline, apply_disruptions, flag_names


def disrupt(timeline: Timeline, change: Change, **what: Any) -> Timeline:
    """Apply a change as a disruption with these fields, from when the change is known."""
    start = max(change.start, change.announced)
    fields: dict[str, Any] = {"announced": change.announced, "start": start, "end": change.end}
    return apply_disruptions(timeline, [Disruption(**fields | what)])


def shift_arrivals(timeline: Timeline, change: Change) -> Timeline:
    """Make the flights that are scheduled within the change's hours come later."""
    if change.value == 0:
        return timeline
    return disrupt(timeline, change, kind="flights-shifted", minutes=change.value)


def change_stands(timeline: Timeline, change: Change) -> Timeline:
    """Park the change's arrivals at its stand."""
    return _disrupt_flights(timeline, change, kind="stand-changed", stand=change.stand)


def retime_flights(timeline: Timeline, change: Change) -> Timeline:
    """Move the change's arrivals or departures by its minutes."""
    final, now = timeline.final, change.announced
    if change.name == "arrival":
        return _disrupt_flights(timeline, change, kind="flights-shifted", minutes=change.value)
    flights = _departures(timeline, change)

    def shift(times: Floats) -> Floats:
        return np.maximum(times + change.value, np.minimum(times, now))

    off_block = np.where(flights, shift(final.off_block), final.off_block)
    return _with_off_block(timeline, off_block, flights, now, shift, cancels=False)


def cancel_flights(timeline: Timeline, change: Change) -> Timeline:
    """Cancel those of the change's flights that have not come or left when it is announced."""
    final, now = timeline.final, change.announced
    if change.name == "departure":
        flights = _departures(timeline, change)
        off_block = np.where(flights, np.inf, final.off_block)
        return _with_off_block(timeline, off_block, flights, now, np.copy, cancels=True)
    flights = flag_names(timeline.hub.arrival_names, change.flights, "arrivals") & (
        final.on_block > now
    )
    on_block, nobody = np.where(flights, np.nan, final.on_block), np.zeros_like(flights)
    came = np.nan_to_num(on_block, nan=np.inf)
    return replace(
        timeline,
        final=final._replace(on_block=on_block),
        on_block=timeline.on_block.rewritten(nobody, now, np.copy, on_block, came),
        arrival_cancelled=timeline.arrival_cancelled.rewritten(
            flights, now, np.ones_like, nobody, came
        ),
    )


def with_scaled_errors(timeline: Timeline, change: Change) -> Timeline:
    """Scale the errors of the schedule and the estimates, and the policies' model of them."""
    history, final, factor = timeline.on_block, timeline.final.on_block, float(change.value)
    if factor == 1:
        return timeline
    first, actual = history.since == -np.inf, final[history.flight]
    said = np.where(np.isnan(actual), history.value, actual + factor * (history.value - actual))
    rows = ~np.roll(first, -1)
    news = history.flight[rows], np.maximum(history.since, LONG_BEFORE)[rows], said[rows]
    uncertainty = timeline.hub.uncertainty
    aged = uncertainty.aged * [1, factor, factor, 1, factor, 1]
    scaled = replace(
        uncertainty,
        location=factor * uncertainty.location,
        scale=factor * uncertainty.scale,
        aged=aged,
    )
    history = History.of(history.value[first], news, final, np.nan_to_num(final, nan=np.inf))
    return replace(timeline, hub=replace(timeline.hub, uncertainty=scaled), on_block=history)


def _disrupt_flights(timeline: Timeline, change: Change, **what: Any) -> Timeline:
    hours = {"start": change.announced, "end": WHOLE_DAY[1]}
    return disrupt(timeline, change, flights=change.flights, **hours, **what)


def _departures(timeline: Timeline, change: Change) -> Flags:
    chosen = flag_names(timeline.hub.departure_names, change.flights, "departures")
    return chosen & (timeline.final.off_block > change.announced)


def _with_off_block(
    timeline: Timeline, off_block: Floats, flights: Flags, now: float,
    shift: Callable[[Floats], Floats], *, cancels: bool,
) -> Timeline:  # fmt: skip
    final, nobody = timeline.final._replace(off_block=off_block), np.zeros_like(flights)
    return replace(
        timeline,
        final=final,
        off_block=timeline.off_block.rewritten(flights, now, shift, off_block, off_block),
        makeup=timeline.makeup.rewritten(nobody, now, np.copy, final.makeup, off_block),
        departure_cancelled=timeline.departure_cancelled.rewritten(
            flights & cancels, now, np.ones_like, nobody, off_block
        ),
    )

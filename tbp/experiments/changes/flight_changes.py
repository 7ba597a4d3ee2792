"""What-ifs about single flights, and about the estimates of all."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tbp.experiments.changes.change import LONG_BEFORE, WHOLE_DAY, Change
from tbp_core.model.arrays import Flags, Floats
from tbp_core.replay.disruptions import Disruption, disrupted, named
from tbp_core.replay.timeline import History, Timeline


def at_other_stand(timeline: Timeline, change: Change) -> Timeline:
    event = Disruption(
        kind="stand-changed", announced=change.announced, start=change.announced, end=WHOLE_DAY[1],
        flights=change.flights, stand=change.stand,
    )  # fmt: skip
    return disrupted(timeline, [event])


def retimed(timeline: Timeline, change: Change) -> Timeline:
    final, now = timeline.final, change.announced
    if change.name == "arrival":
        event = Disruption(
            kind="flights-shifted", announced=now, start=now, end=WHOLE_DAY[1],
            flights=change.flights, minutes=change.value,
        )  # fmt: skip
        return disrupted(timeline, [event])
    flights = _departures(timeline, change)

    def shift(times: Floats) -> Floats:
        return np.maximum(times + change.value, np.minimum(times, now))

    off_block = np.where(flights, shift(final.off_block), final.off_block)
    return _leaving(timeline, off_block, flights, now, shift, cancels=False)


def cancelled(timeline: Timeline, change: Change) -> Timeline:
    final, now = timeline.final, change.announced
    if change.name == "departure":
        flights = _departures(timeline, change)
        off_block = np.where(flights, np.inf, final.off_block)
        return _leaving(timeline, off_block, flights, now, np.copy, cancels=True)
    flights = named(timeline.hub.arrival_names, change.flights, "arrivals") & (final.on_block > now)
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
    """The schedule counts as the first estimate. The policies' law of errors is scaled too."""
    history, final, factor = timeline.on_block, timeline.final.on_block, float(change.value)
    if factor == 1:
        return timeline
    first, actual = history.since == -np.inf, final[history.flight]
    said = np.where(np.isnan(actual), history.value, actual + factor * (history.value - actual))
    rows = ~np.roll(first, -1)
    news = history.flight[rows], np.maximum(history.since, LONG_BEFORE)[rows], said[rows]
    law = timeline.hub.uncertainty
    aged = law.aged * [1, factor, factor, 1, factor, 1]
    scaled = replace(law, location=factor * law.location, scale=factor * law.scale, aged=aged)
    return replace(
        timeline,
        hub=replace(timeline.hub, uncertainty=scaled),
        on_block=History.of(history.value[first], news, final, np.nan_to_num(final, nan=np.inf)),
    )


def _departures(timeline: Timeline, change: Change) -> Flags:
    chosen = named(timeline.hub.departure_names, change.flights, "departures")
    return chosen & (timeline.final.off_block > change.announced)


def _leaving(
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

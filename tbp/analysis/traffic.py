"""Find when a day's bags are due, and its peaks."""

import numpy as np

from tbp_core.model import Floats
from tbp_core.replay import Timeline

NOON = 12 * 60


def scheduled_bags(timeline: Timeline, edges: Floats) -> Floats:
    """Count the bags scheduled to arrive between each two edges."""
    trips, scheduled = timeline.hub.trips, timeline.scheduled
    return np.histogram(scheduled[trips.arrival], edges, weights=trips.bags)[0]


def morning_peak(timeline: Timeline) -> int:
    """Return the middle of the busiest half hour before noon, or of the day if that is quiet."""
    edges = 5 * np.arange(timeline.start // 5 - 6, timeline.last_arrival // 5 + 8, dtype=float)
    busy = np.convolve(scheduled_bags(timeline, edges), [1, 2, 3, 3, 3, 2, 1], mode="same")
    morning = np.where(edges[:-1] < NOON, busy, 0)
    peak = edges[np.argmax(morning if morning.max() >= busy.max() / 3 else busy)]
    return int(np.clip(peak, timeline.start, timeline.last_arrival))


def wave_peaks(timeline: Timeline) -> Floats:
    """Return one or more times at which arrivals are densest for an hour or so either side."""
    edges = 5 * np.arange(timeline.start // 5 - 24, timeline.last_arrival // 5 + 26, dtype=float)
    busy = np.convolve(scheduled_bags(timeline, edges), np.hanning(15), mode="same")
    around = np.lib.stride_tricks.sliding_window_view(np.pad(busy, 14), 29)
    peaks = (around.argmax(axis=1) == 14) & (busy >= busy.max() / 10)
    return edges[:-1][peaks] if peaks.any() else edges[:1]

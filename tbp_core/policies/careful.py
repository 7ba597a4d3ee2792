"""`careful` is a dispatcher with no optimiser, who does not send tug after tug into a jam."""

from tbp_core.policies.observation import Observation


def careful(observation: Observation) -> dict[str, str]:
    """Take the closest area with room."""
    plan: dict[str, str] = {}
    for flight in observation.flights:  # in the order they are due
        peaks = {}
        for area in flight.areas:  # the nearest first
            peaks[area] = observation.peak(flight.trips, area, plan)
            if peaks[area] <= 1:
                break
        if peaks:
            plan |= dict.fromkeys(flight.trips, min(peaks, key=peaks.__getitem__))
    return plan

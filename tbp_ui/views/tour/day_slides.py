"""Make the tour's slides about the day as it was. Each picks its example by a rule."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tbp.analysis import Outcome
from tbp.data import Dispatchers
from tbp_core.day import clock, counted
from tbp_core.model import Floats
from tbp_core.policies import DET, SEMI, Policy
from tbp_core.replay import Record, connection_buffers
from tbp_ui.panels.apron import ApronLoop
from tbp_ui.reports.caveats import policy_in_words

WAVE_MINUTES = 30
WARNING_MINUTES = 10
"""The estimate that is held against the true time is the one this long before it."""


@dataclass(frozen=True)
class Slide:
    """A slide is one step's sentence, picture and footnote."""

    sentence: str
    note: str = ""
    minute: int | None = None
    """The live page opens at this minute."""
    loop: ApronLoop | None = None
    """With one, the picture is the apron. Otherwise it is a template with its values."""
    follow: tuple[str, int] | None = None
    """A trip or an area that starts out chosen on the apron."""
    template: str = ""
    values: dict[str, Any] = field(default_factory=dict)


def journey(outcome: Outcome) -> Slide:
    """Follow the largest connection that is made with a little time to spare."""
    hub, facts, trips = outcome.hub, outcome.facts, outcome.trips
    links, buffer = connection_buffers(hub, facts, trips, outcome.areas, outcome.finish)
    if not (known := np.isfinite(buffer)).any():
        return Slide("On this day no transfer bag goes from an arrival to a departure.")
    interest = hub.connections.bags[links] / (1 + np.abs(np.where(known, buffer, 0) - 15) / 5)
    at = int(np.argmax(np.where(known, interest + 1e6 * (buffer >= 0), -1)))
    trip, departure, bags = (column[links[at]] for column in hub.connections)
    arrival, own = hub.trips.arrival[trip], int(np.searchsorted(trips, trip))
    on_block, finish = float(facts.on_block[arrival]), float(outcome.finish[own])
    spare, reach = counted(abs(buffer[at]), "minute"), float(outcome.prices.reach[own])
    leaves, waited = float(facts.leaves(hub)[trip]), facts.driver_wait[trip]
    wait = f"after {counted(waited, 'minute')} of waiting for a driver, " if waited >= 1 else ""
    when = f"with {spare} to spare" if buffer[at] >= 0 else f"{spare} late"
    return Slide(
        f"{hub.arrival_names[arrival]} arrives at {clock(on_block)} with {counted(bags, 'bag')} "
        f"for {hub.departure_names[departure]}: {wait}a tug tows them to "
        f"{hub.area_names[outcome.areas[own]]}, one of "
        f"{counted(len(hub.area_names), 'infeed area')} where bags enter the conveyors, and they "
        f"reach their flight {when}.",
        f"The ring follows their tug, which carries {counted(hub.trips.bags[trip], 'bag')} in all. "
        "Someone must choose an area for every tug.",
        int(on_block),
        ApronLoop(on_block - 1.5, (leaves + reach) / 2, finish + 1, 18),
        ("trip", int(trip)),
    )


def wave(outcome: Outcome) -> Slide:
    """Show the half hour in which most bags arrive."""
    hub, trips, staffing = outcome.hub, outcome.trips, outcome.facts.staffing
    if len(trips) == 0:
        return Slide("On this day no transfer bag arrives.")
    arrivals, bags = hub.trips.arrival[trips], hub.trips.bags[trips]
    on_block = outcome.facts.on_block[arrivals]
    starts = np.unique(5 * (on_block // 5))
    start = max(starts, key=lambda s: bags[(on_block >= s) & (on_block < s + WAVE_MINUTES)].sum())
    within = (on_block >= start) & (on_block < start + WAVE_MINUTES)
    lag = float(np.average((outcome.prices.reach - on_block)[within]))
    fed = start + lag + np.array([0, WAVE_MINUTES])
    room = sum(
        np.ptp(np.interp(fed, *area)) for area in zip(staffing.moment, staffing.total, strict=True)
    )
    return Slide(
        f"Flights come in waves: between {clock(start)} and {clock(start + WAVE_MINUTES)}, "
        f"{counted(bags[within].sum(), 'transfer bag')} arrive on "
        f"{counted(len(set(arrivals[within])), 'flight')}, while all the areas together can take "
        f"in {room:,.0f} in half an hour.",
        "Each area shows its work in percent of what it can take in. A box is 10 bags waiting, "
        "and pink marks bags with little time to spare.",
        int(start + WAVE_MINUTES),
        ApronLoop(start, start + WAVE_MINUTES, start + WAVE_MINUTES + lag + 5, 28),
    )


def wrong_estimate(record: Record, made_up: bool = False) -> Slide:
    """Show the flight whose error moves the most bags, counting errors up to 20 minutes."""
    timeline, hub = record.timeline, record.timeline.hub
    came, history = timeline.final.on_block, timeline.on_block
    flights = np.flatnonzero(~np.isnan(came))
    said = np.array([history.at(came[one] - WARNING_MINUTES)[one] for one in flights])
    errors = came[flights] - said
    bags = np.bincount(hub.trips.arrival, hub.trips.bags, len(came))[flights]
    weight = np.where(np.abs(errors) >= 1, np.minimum(np.abs(errors), 20) * bags, 0)
    if not weight.any():
        return Slide(
            "On this day every flight came within a minute of its estimate, which is rare."
        )
    at = int(weight.argmax())
    flight = flights[at]
    error = np.floor(came[flight] + 1e-6) - np.floor(said[at] + 1e-6)  # as the two clocks read
    caveat = " This day's estimates are made up." if made_up else ""
    off = int((np.abs(errors) >= 3).sum())
    return Slide(
        f"Estimates can be wrong: {WARNING_MINUTES} minutes before {hub.arrival_names[flight]} "
        f"arrived with {counted(bags[at], 'bag')}, it was expected at {clock(said[at])}, but it "
        f"came at {clock(came[flight])}, {counted(abs(error), 'minute')} "
        f"{'later' if error > 0 else 'sooner'}.",
        f"This is a striking case. In all, {off:,} of {counted(len(flights), 'flight')} "
        f"were 3 minutes or more off at that point.{caveat}",
        int(came[flight] - WARNING_MINUTES),
        template="tour_estimates",
        values=_estimates(record, flight),
    )


def _estimates(record: Record, flight: int) -> dict[str, Any]:
    came = record.timeline.final.on_block[flight]
    leads = (60, 40, 30, 20, WARNING_MINUTES, 5)
    said = np.array([record.timeline.on_block.at(came - lead)[flight] for lead in leads])
    least, most = min(said.min(), came) - 2, max(said.max(), came) + 2

    def place(minute: float) -> float:
        return round(100 * float((minute - least) / (most - least)), 1)

    rows = [
        (f"{lead} minutes before", place(time), clock(time), lead == WARNING_MINUTES)
        for lead, time in zip(leads, said, strict=True)
    ]
    return {"rows": rows, "came": place(came), "came_at": clock(came)}


def two_planners(usual: Outcome, rival: Outcome, pair: Sequence[Policy] = (DET, SEMI)) -> Slide:
    """Show where two planners' crowding differs most, in whichever's favour."""
    both = np.s_[:, : min(len(usual.steps), len(rival.steps))]  # waits can make one day longer
    apart = np.abs(usual.crowding[both] - rival.crowding[both]) * (usual.capacity[both] > 0)
    names = [policy_in_words(policy) for policy in pair]
    text = "DET trusts the estimates, and SEMI leaves room for their errors"
    if isinstance(pair[0], Dispatchers):
        text = f"Your dispatchers work beside {names[1]}, a planner that looks ahead"
    area, step = np.unravel_index(apart.argmax(), apart.shape)
    if apart.max() < 0.5:
        area, step = np.unravel_index(_shares(usual)[both].argmax(), apart.shape)
    first, second = (_shares(outcome)[area, step] for outcome in (usual, rival))
    minute, name = usual.minute_of(int(step)), usual.hub.area_names[area]
    if apart.max() < 0.5:
        text += f", but here it makes no difference: under both, {name} peaks at {first:.0%}."
    else:
        text += (
            f": they differ most from {clock(minute)}, when {name} has {first:.0%} of what it can "
            f"take in under {names[0]} and {second:.0%} under {names[1]}"
            f"{', so neither has a queue' if max(first, second) <= 1 else ''}."
        )
    key = minute + usual.settings.step_minutes - 1
    note = "One moment proves nothing. The next step counts whole days."
    return Slide(text, note, key, ApronLoop(key - 14, key, key + 6, 18), ("area", int(area)))


def _shares(outcome: Outcome) -> Floats:
    room = outcome.capacity
    return np.divide(outcome.work, room, np.zeros(room.shape), where=room > 0)

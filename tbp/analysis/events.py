"""Log a replay as it goes: what a dispatcher would want to be told, and the cost so far."""

import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field

import numpy as np

from tbp.analysis.drivers import LONG_WAIT_MINUTES, waiting_flights
from tbp.analysis.labels import STATUS_MEANINGS
from tbp.analysis.snapshot import Snapshot
from tbp_core.day import clock, counted, listed
from tbp_core.model import NONE, Knowledge
from tbp_core.replay import describe_corrections, points_of

OVERLOAD_NOTICE_MINUTES = 20
CLOSING_NOTICE_MINUTES = 15
EARLY_MINUTES = 5
"""A flight is early if it comes this long before the time expected EXPECTED_AGO minutes ago."""
EXPECTED_AGO = 5
NEWS_LASTS_MINUTES = 3
COST_EVERY_MINUTES = 5

OVERLOAD, NO_DRIVER = "Overload ahead", "No driver"


@dataclass(frozen=True)
class Event:
    """An event is one line of the log, and perhaps an alert."""

    time: int
    kind: str
    text: str
    until: float
    """It is an alert until then. An event that is only logged has its own time here."""
    area: int = NONE
    arrival: int = NONE

    @property
    def is_alert(self) -> bool:
        return bool(self.until > self.time)


@dataclass
class ReplayLog:
    """A log is fed every minute's snapshot in order, so no page need go through the day again."""

    events: list[Event] = field(default_factory=list)
    costs: list[tuple[int, float]] = field(default_factory=list)
    """These are the minute and the score so far, every few minutes."""
    overruled: str = ""
    """It says where the policy broke a rule, once the day is over."""
    _before: Knowledge | None = None
    _overloaded_until: dict[int, float] = field(default_factory=dict)
    _waited_long_at: float = -np.inf

    def observe(self, snapshot: Snapshot) -> None:
        before = self._before or snapshot.known
        self._before = snapshot.known
        for event in overloads_ahead(snapshot):
            # One alert an episode, though the plan may shift it from minute to minute.
            if event.time >= self._overloaded_until.get(event.area, -np.inf):
                self.events.append(event)
            self._overloaded_until[event.area] = event.until
        for event in _long_waits(snapshot):
            if event.time > self._waited_long_at + LONG_WAIT_MINUTES:
                self.events.append(event)
            self._waited_long_at = event.time
        self.events += _closings(snapshot)
        self.events += _flight_news(snapshot, before)
        self.events += _solver_trouble(snapshot)
        record, minute = snapshot.record, int(snapshot.now)
        if record.has_ended(minute) or minute % COST_EVERY_MINUTES == 0:
            points = points_of(snapshot.hub, snapshot.facts, snapshot.locked, record.settings)
            self.costs.append((minute, points))
        if record.has_ended(minute):
            self.overruled = describe_corrections(record)

    def until(self, now: float) -> list[Event]:
        return [event for event in self.events if event.time <= now]

    def alerts(self, snapshot: Snapshot) -> list[Event]:
        """Return the alerts in force, with the overloads and long waits as they now stand."""
        lasting = [e for e in self.until(snapshot.now) if e.until > snapshot.now]
        others = (e for e in lasting if e.kind not in (OVERLOAD, NO_DRIVER))
        return [*_long_waits(snapshot), *overloads_ahead(snapshot), *others]

    def as_json(self) -> str:
        parts = list(map(astuple, self.events)), self.costs, self.overruled
        return json.dumps(parts, default=lambda number: number.item())

    @classmethod
    def from_json(cls, text: str) -> "ReplayLog":
        events, costs, overruled = json.loads(text)
        return cls([Event(*event) for event in events], list(map(tuple, costs)), overruled)


def overloads_ahead(snapshot: Snapshot) -> Iterator[Event]:
    """Yield an event for each area that the plan soon takes over its capacity."""
    minutes = snapshot.record.settings.step_minutes
    last = int((snapshot.now + OVERLOAD_NOTICE_MINUTES) // minutes)
    profile = snapshot.profile(range(snapshot.step, max(last, snapshot.step + 1)))
    percent = profile.percent(profile.work)
    for area in np.flatnonzero(percent.max(axis=1) >= 100.5).tolist():
        peak, end = percent[area].argmax(), np.flatnonzero(percent[area] >= 100.5)[-1] + 1
        name, at = snapshot.hub.area_names[area], clock(profile.edges[peak])
        text = f"{name} at {percent[area, peak]:.0f}% from {at}"
        yield Event(int(snapshot.now), OVERLOAD, text, profile.edges[end], area=area)


def _long_waits(snapshot: Snapshot) -> list[Event]:
    """Return one event if any flight has waited long for a driver."""
    now, limited = int(snapshot.now), snapshot.record.timeline.handling.limits_drivers
    waiting = waiting_flights(snapshot) if limited else []
    if not (flights := [one.arrival for one in waiting if one.minutes >= LONG_WAIT_MINUTES]):
        return []
    names = listed(snapshot.hub.arrival_names[flights].tolist(), most=2)
    text = f"{names} waiting {LONG_WAIT_MINUTES} minutes or more"
    return [Event(now, NO_DRIVER, text, now + 1, arrival=flights[0])]


def _closings(snapshot: Snapshot) -> Iterator[Event]:
    now, soon = int(snapshot.now), snapshot.now + CLOSING_NOTICE_MINUTES
    for area, name in enumerate(snapshot.hub.area_names):
        for start, end in snapshot.facts.staffing.closures(area, now - 1, now + 1440):
            if soon - 1 < start <= soon:
                until = f" until {clock(end)}" if end < now + 1440 else ""
                text = f"{name} closes at {clock(start)}{until}"
                yield Event(now, "Area closing", text, start, area)
            elif now - 1 < end <= now:
                yield Event(now, "Area open", f"{name} opens", now, area)


def _flight_news(snapshot: Snapshot, before: Knowledge) -> Iterator[Event]:
    hub, known, now = snapshot.hub, snapshot.known, int(snapshot.now)

    def about(arrival: int, kind: str, news: str, *, alert: bool) -> Event:
        until = now + NEWS_LASTS_MINUTES if alert else now
        return Event(now, kind, f"{hub.arrival_names[arrival]} {news}", until, arrival=arrival)

    if len(came := np.flatnonzero(known.arrived & ~before.arrived)):
        early = snapshot.record.timeline.on_block.at(now - EXPECTED_AGO) - known.estimate
        for arrival in came[early[came] >= EARLY_MINUTES].tolist():
            news = f"came {counted(early[arrival], 'minute')} before its estimate"
            yield about(arrival, "Early arrival", news, alert=True)
    old, new, stands = before.facts.stand, known.facts.stand, hub.stand_names
    for arrival in np.flatnonzero((old != new) & (old != NONE)).tolist():
        news = f"moves from stand {stands[old[arrival]]} to {stands[new[arrival]]}"
        in_plan = bool((snapshot.area[hub.trips_of(arrival)] != NONE).any())
        yield about(arrival, "Stand change", news, alert=in_plan)
    for arrival in np.flatnonzero(np.isnan(known.estimate) & ~np.isnan(before.estimate)).tolist():
        yield about(arrival, "Cancelled", "will not come", alert=False)


def _solver_trouble(snapshot: Snapshot) -> Iterator[Event]:
    record, now = snapshot.record, int(snapshot.now)
    for solve in record.solves[record.solves_until(now - 1) : snapshot.solves]:
        if solve.solution.status not in ("heuristic", "optimal"):
            yield Event(now, "Solver", STATUS_MEANINGS[solve.solution.status], now + 1)

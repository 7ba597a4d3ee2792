"""Choose where extra people go and which flights move, without knowing the day's own delays."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from tbp.analysis import Outcome
from tbp.data import PERSON_RATE, figure_of
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.change import Change
from tbp.experiments.redraws.replay_spec import ReplaySpec
from tbp.experiments.runner import Job
from tbp.experiments.timetable.connecting_times import MOST_MINUTES, ConnectingTimes
from tbp.experiments.timetable.day_connections import DayConnections, ReplayConnections
from tbp.experiments.timetable.period import PeriodConnections
from tbp.experiments.timetable.retiming import Retiming, RetimingSearch
from tbp_core.model import TINY, Floats, driver_shifts_as_text, missed_chance, read_driver_shifts
from tbp_core.replay import connection_buffers

MORE_PEOPLE = 0.1
"""The lever adds at most this share to the hours in the halls, and about as much to the drivers."""
MOST_GROWTH = 0.5
"""An area has room for this share more people than it has, or for one."""
LEAST_BAGS = 0.05
"""An hour in which the time at the area costs fewer bags gets nobody."""
RISES_MINUTES = (10, 5)
MOST_UNSOLD = 0.05
"""A minimum may turn away this share of the bags. Selling nothing would save them all."""


@dataclass(frozen=True)
class ChosenChanges:
    """These are the changes that the levers for people and for the timetable make."""

    people: tuple[Change, ...]
    timetable: tuple[Change, ...]
    person_hours: int
    shortest_sold: float

    @classmethod
    def unpacked(cls, answer: Arrays) -> "ChosenChanges":
        people, timetable = (
            tuple(Change(**table) for table in json.loads(answer[name].item()))
            for name in ("people", "timetable")
        )
        return cls(people, timetable, int(answer["hours"]), float(answer["shortest"]))

    @property
    def mct(self) -> float | None:
        """Return the new minimum connecting time, if there is one."""
        return next((one.value for one in self.timetable if one.kind == "mct"), None)

    @property
    def retimed(self) -> list[tuple[str, str]]:
        """List the leg and the name of each flight that moves."""
        return [(one.name, flight) for one in self.timetable for flight in one.flights]


@dataclass(frozen=True)
class ChooseChanges(Job):
    """This job chooses the changes on some replays, which must not be those that judge them."""

    replays: tuple[ReplaySpec, ...]

    @cached_property
    def key(self) -> str:
        return key_of(repr(self))

    def run(self, cache: Store) -> Arrays:
        records = [replay.record(cache) for replay in self.replays]
        person = float(figure_of(self.replays[0].day, PERSON_RATE).value)
        people = extra_people(list(map(Outcome.of, records)), person)
        days = [
            DayConnections.unpacked(ReplayConnections(replay, "").answer(record, cache))
            for replay, record in zip(self.replays, records, strict=True)
        ]
        times = ConnectingTimes(PeriodConnections(days))
        timetable = _longer_minimum(times)
        for change in timetable:
            days = [_sold_from(day, change.value) for day in days]
        search = RetimingSearch(PeriodConnections(days), checked=False)
        timetable += Retiming(search, search.run(cache)).changes
        return {
            "people": _packed(people),
            "timetable": _packed(timetable),
            "hours": np.array(
                round(sum(c.value * (c.end - c.start) for c in people) / person / 60)
            ),
            "shortest": np.array(times.shortest_sold),
        }


def extra_people(outcomes: Sequence[Outcome], person: float) -> list[Change]:
    """Add whole people, by a heuristic, to the hours whose time at an area costs most bags."""
    first = outcomes[0]
    start, end = first.minute_of(0) // 60, math.ceil(first.minute_of(len(first.steps)) / 60)
    present = first.facts.staffing.capacity(start, end - start, 60) / 60 / person
    missed = np.mean([_missed_at_areas(one, start, end) for one in outcomes], axis=0)
    # An extra person would open an area that is closed for a part of the hour.
    minutes = first.facts.staffing.capacity(60 * start, 60 * (end - start), 1)
    is_open = (minutes.reshape(*present.shape, 60) > 0).all(axis=2)
    room = np.maximum(1, MOST_GROWTH * present // 1) * (is_open & (missed >= LEAST_BAGS))
    added = np.zeros(present.shape, int)
    for _ in range(min(max(1, int(MORE_PEOPLE * present.sum())), int(room.sum()))):
        # The time at an area, and so what it costs, falls about as one over the people.
        people = np.maximum(present + added, TINY)
        gain = missed * present * (1 / people - 1 / (people + 1))
        added.flat[np.where(added < room, gain, -1).argmax()] += 1
    changes = []
    for name, own in zip(first.hub.area_names, added.tolist(), strict=True):
        at = 60 * start
        for count, hours in groupby(own):
            until = at + 60 * len(list(hours))
            if count:
                changes.append(
                    Change(kind="extra-staff", value=count * person, area=name, start=at, end=until)
                )
            at = until
    return changes


def more_drivers(drivers: int | str | None) -> int | str | None:
    """Return the setting `drivers` with a tenth more on each shift, rounded up."""
    if drivers is None:
        return None
    if isinstance(drivers, int):
        return _more(drivers)
    shifts = read_driver_shifts(drivers)
    return driver_shifts_as_text(one._replace(drivers=_more(one.drivers)) for one in shifts)


def _more(drivers: int) -> int:
    return drivers + math.ceil(round(MORE_PEOPLE * drivers, 6))


def _missed_at_areas(outcome: Outcome, start: int, end: int) -> Floats:
    """Return the bags that queueing and feeding in cost, by [area, hour in which the tug came]."""
    hub, reach = outcome.hub, outcome.prices.reach
    links, buffer = connection_buffers(hub, outcome.facts, outcome.trips, outcome.areas, reach)
    at_once = hub.connections.bags[links] * missed_chance(buffer, outcome.settings.missed_curve)
    at = np.searchsorted(outcome.trips, hub.connections.trip[links])
    hour = np.clip(reach[at] // 60, start, end - 1).astype(int) - start
    missed = np.zeros((len(hub.area_names), end - start))
    np.add.at(missed, (outcome.areas[at], hour), outcome.missed - at_once)
    return missed


def _longer_minimum(times: ConnectingTimes) -> list[Change]:
    """Raise the minimum connecting time as far as turns few bags away, which may be not at all."""
    for rise in RISES_MINUTES:
        longer = replace(times, given_mct=min(times.shortest_sold + rise, MOST_MINUTES))
        if 0 < longer.totals["bags_under"] <= MOST_UNSOLD * longer.totals["bags"]:
            return [longer.change]
    return []


def _sold_from(day: DayConnections, mct: float) -> DayConnections:
    due, links = day.flights["scheduled"].to_numpy(), day.links
    arrival = day.trips["arrival"].to_numpy()[links["trip"]]
    return replace(day, links=links[due[links["departure"]] - due[arrival] >= mct])


def _packed(changes: Sequence[Change]) -> np.ndarray:
    return np.array(json.dumps([change.as_table() for change in changes]))

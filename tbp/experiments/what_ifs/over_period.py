"""Try a what-if on each day of a period, so that its interval is over days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from tbp.data import is_coming
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.many_days.reading import DayAnswers, ForEachDay, without_coming
from tbp.experiments.redraws.replay_spec import ReplaySpec, timeline_of
from tbp.experiments.runner import Job
from tbp.experiments.what_ifs.effect import Effect
from tbp_core.day import Day, InputError, Problem, flight_key, listed
from tbp_core.model import SettingsError

_PARTS = ("figures", "added")


@dataclass(frozen=True)
class AsEffects(ForEachDay):
    """This asks of each day for the `Effect` of a what-if on some redraws."""

    what_if: tuple[Change, ...] = ()
    redraws: int = 1
    delays: bool = False

    def job(self, day: Day) -> Job:
        policy, settings = self.policy_on(day), self.settings_on(day)
        changes = _for_flights_of(day, self.what_if)
        try:
            apply_changes(timeline_of(day, None), settings, changes, day)
        except ValueError as error:
            raise InputError([Problem(day.name, f"the what-if does not fit: {error}")]) from None
        specs = (
            ReplaySpec.of_redraw(day, policy, settings, number, delays=self.delays)
            for number in range(self.redraws)
        )
        return _Effects(tuple(Effect(spec, changes) for spec in specs), day.name)


def redraws_a_day(redraws: int, days: int) -> int:
    """Share a what-if's redraws out among a period's days."""
    return math.ceil(redraws / max(days, 1))


@dataclass(frozen=True)
class PeriodEffect:
    """This is a what-if's effect on each of some days, as `effects` and `mean_figures` take it."""

    answers: list[Arrays]
    """There is one for each day, or if there is only one day, for each of its redraws."""
    days: int
    notes: tuple[str, ...]

    @classmethod
    def of(cls, found: DayAnswers, changes: Sequence[Change]) -> Self:
        """Gather the days' answers, or raise SettingsError if the what-if fits none of them."""
        real, notes = without_coming(found.answers)
        answers = list({one["digest"].item(): one for one in real.values()}.values())
        if not answers:
            raise SettingsError(found.failures[0] if found.failures else "the period has no day")
        flown = {name for one in answers for name in one["flights"].tolist()}
        if unknown := [f for change in changes for f in change.flights if f not in flown]:
            raise SettingsError(f"none of these days has {listed(unknown)}")
        if len(answers) > 1:
            samples: list[Arrays] = [{p: one[p].mean(axis=0) for p in _PARTS} for one in answers]
        else:
            rows = zip(*(answers[0][part] for part in _PARTS), strict=True)
            samples = [dict(zip(_PARTS, row, strict=True)) for row in rows]
        return cls(samples, len(answers), (*found.failures, *notes))


@dataclass(frozen=True)
class _Effects(Job):
    effects: tuple[Effect, ...]
    name: str

    @cached_property
    def key(self) -> str:
        return key_of("effects", [effect.key for effect in self.effects], self.name)

    def run(self, cache: Store) -> Arrays:
        found = [cache.fetch(one.key, partial(one.run, cache)) for one in self.effects]
        first = self.effects[0]
        return {part: np.array([one[part] for one in found]) for part in _PARTS} | {
            "digest": np.array(first.replay.digest),
            "coming": np.array(self.name if is_coming(first.replay.day) else ""),
            "flights": np.array([name for one in first.changes for name in one.flights], str),
        }


def _for_flights_of(day: Day, changes: Sequence[Change]) -> tuple[Change, ...]:
    """Leave out of the changes the flights that this day does not have."""
    kept = []
    for change in changes:
        leaves = change.name == "departure" or change.kind == "closeout"
        known = set(day.tables["departures" if leaves else "arrivals"]["flight"].map(flight_key))
        flights = tuple(name for name in change.flights if flight_key(name) in known)
        if flights or not change.flights:
            kept.append(replace(change, flights=flights))
    return tuple(kept)

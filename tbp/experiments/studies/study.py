"""Define a study of days x redraws x policies x seeds x variants, and list its runs."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from tbp.data import default_settings
from tbp.experiments.changes.change import Change
from tbp.experiments.code_version import code_of
from tbp.experiments.redraws.questions import scoring_of
from tbp.experiments.redraws.shuffling import Redraw, require_redraws
from tbp_core.day import Day
from tbp_core.model import Settings, SettingsError, flatten_settings, with_changes
from tbp_core.policies import DET, SEMI, STO, Policy

BOUND, BOUND_WITHOUT_LATE = "bound", "bound-without-late"


@dataclass(frozen=True)
class Variant:
    """A variant is a named set of other settings and of changes to the day."""

    name: str = "as set"
    settings: Mapping[str, Any] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True)
class StudyRun:
    """A run is one replay or bound of a study, by names alone, as its file stores it."""

    day: str
    digest: str
    variant: str
    policy: str
    settings: dict[str, Any]
    changes: tuple[Change, ...]
    code: str
    redraw: Redraw | None = None
    draw: int = 0
    """Runs of one day are paired by this number of their redraw, and by `repeat`."""
    repeat: int = 0

    @cached_property
    def key(self) -> str:
        """Runs with one key have one result, whatever study or name they came under."""
        what = self.code, self.digest, self.policy, self.settings, list(map(asdict, self.changes))
        return run_key(*what, self.redraw)


@dataclass(frozen=True, kw_only=True)
class Study:
    """A study compares each policy under each variant with the first under the first."""

    days: tuple[Day, ...]
    policies: tuple[Policy, ...]
    seeds: int
    settings: Settings
    variants: tuple[Variant, ...] = (Variant(),)
    bounds: tuple[str, ...] = ()
    preset: str = ""
    redraws: int = 0
    """With none, every run is of the day as it was."""
    delays: bool = False
    own_drivers: bool = False
    """Each day has the drivers of its own set-up, in place of the settings'."""

    def __post_init__(self) -> None:
        if not (self.days and self.policies and self.variants and 1 <= self.seeds <= 1000):
            raise SettingsError("a study needs a day, a policy, and from 1 to 1,000 seeds")
        if self.redraws or self.delays:
            require_redraws(self.redraws)
        for variant in self.variants:
            with_changes(self.settings, variant.settings)

    @cached_property
    def runs(self) -> list[StudyRun]:
        names = unique_day_names([(day.digest, day.name) for day in self.days])
        return [
            run
            for digest, name in names.items()
            for draw in range(self.redraws or 1)
            for variant in self.variants
            for run in self._runs(name, digest, variant, draw)
        ]

    @cached_property
    def _own_settings(self) -> dict[str, dict[str, Any]]:
        return {
            day.digest: {"drivers": default_settings(day).drivers} if self.own_drivers else {}
            for day in self.days
        }

    def _runs(self, day: str, digest: str, variant: Variant, draw: int) -> Iterator[StudyRun]:
        run = partial(StudyRun, day, digest, variant.name, changes=variant.changes, draw=draw)
        settings = with_changes(self.settings, self._own_settings[digest] | dict(variant.settings))
        redraw = Redraw(self.settings.seed + draw, self.delays) if self.redraws else None
        for repeat in range(self.seeds):
            seeded = replace(settings, seed=settings.seed + draw * self.seeds + repeat)
            used, scoring = flatten_settings(seeded), flatten_settings(scoring_of(seeded))
            # A bound depends on what really happened, so runs share it unless seeds draw the times.
            happened = redraw if self.delays else None
            for bound in self.bounds if settings.times_vary or not repeat else ():
                yield run(bound, scoring, code=code_of(None), redraw=happened, repeat=repeat)
            for policy in dict.fromkeys(self.policies):
                yield run(policy.name, used, code=code_of(policy), redraw=redraw, repeat=repeat)


def run_key(*parts: Any) -> str:
    """Return the name under which a study's folder saves the run that these parts define."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]


def unique_day_names(days: list[tuple[str, str]]) -> dict[str, str]:
    """Return the days' names by digest, told apart where two days have one name."""
    count = Counter(name for _, name in days)
    return {key: name if count[name] == 1 else f"{name} ({key[:6]})" for key, name in days}


def variants_of_setting(name: str, values: list[Any]) -> tuple[Variant, ...]:
    """Return a variant for each value of one setting."""
    return tuple(Variant(f"{name}={value}", {name: value}) for value in dict.fromkeys(values))


PRESETS = {
    "paper": ("The paper's comparison (Tables 4 to 10)", tuple(f"d{n}" for n in range(1, 10))),
    "omega": ("The paper's tuning of Ω (Figures 10 and 11)", ("d4", "d6", "d8")),
}
"""Each has a title, and the samples that it runs on unless other days are given."""


def preset_study(name: str, days: tuple[Day, ...], seeds: int, settings: Settings) -> Study:
    """Return one of the paper's studies, on these days."""
    study = partial(Study, days=days, seeds=seeds, settings=settings, preset=name)
    if name == "omega":
        return study(policies=(SEMI,), variants=variants_of_setting("omega", list(range(0, 15, 2))))
    return study(policies=(DET, STO, SEMI), bounds=(BOUND, BOUND_WITHOUT_LATE))

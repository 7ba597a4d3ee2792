"""Say which replays try each lever. All are on the same redraws, so that they can be paired."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from tbp.analysis import MISS_CAUSES, Outcome, runs_for
from tbp.data import dispatchers_of, with_fewest_solves
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.changes.change import Change
from tbp.experiments.levers.choosing import ChooseChanges, ChosenChanges, more_drivers
from tbp.experiments.redraws.questions import DayFigures, sum_by_flight
from tbp.experiments.redraws.replay_spec import ReplaySpec, redraw_specs
from tbp.experiments.redraws.vehicles import saved_by_flight
from tbp.experiments.runner import RunAll
from tbp.experiments.staffing.proposing import PLANNING_SEEDS
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import CAREFUL, DET, SEMI, SEMI_PLUS, Policy
from tbp_core.replay import Record

TODAY, TOGETHER = "today", "together"
LEVERS = PLANNING, PEOPLE, RUNS, TIMETABLE = "planning", "people", "runs", "timetable"
MOST_CHOOSING_REDRAWS = 6
_PLANNERS = {PLANNING: SEMI_PLUS, TOGETHER: SEMI_PLUS, DET.name: DET, SEMI.name: SEMI}


@dataclass(frozen=True)
class BagFigures(DayFigures):
    """This question adds each flight's bags and causes, and takes off what direct runs save."""

    vehicles: int = 0

    def answer(self, record: Record, cache: Store) -> Arrays:
        outcome = Outcome.of(record)
        arrays, misses = dict(self.figures_in(outcome)), outcome.misses
        for name in ("bags", *MISS_CAUSES):
            sums = sum_by_flight(outcome.hub, misses["arrival"], misses["departure"], misses[name])
            arrays |= {f"{leg}_{name}": own.astype(np.float32) for leg, own in sums.items()}
        if self.vehicles:
            saved = saved_by_flight(outcome, runs_for(record, self.vehicles))
            arrays |= {name: arrays[name] - own for name, own in saved.items()}
        return arrays


@dataclass(frozen=True, eq=False)
class LeverTrials:
    """These are the trials of one day. A trial is TODAY, a lever, TOGETHER, or DET or SEMI."""

    day: Day
    settings: Settings
    redraws: int
    vehicles: int
    delays: bool = False

    @cached_property
    def baseline(self) -> Policy:
        """Return who chooses the areas today: the day's dispatchers, or else the careful rule."""
        return dispatchers_of(self.day) or CAREFUL

    @property
    def baseline_settings(self) -> Settings:
        """Return their settings. The careful rule decides at on-block, as a person would."""
        if self.baseline is CAREFUL:
            return replace(self.settings, lock="on-block")
        return self.settings

    @property
    def levers(self) -> list[str]:
        return [lever for lever in LEVERS if self.vehicles or lever != RUNS]

    @cached_property
    def choosing(self) -> ChooseChanges:
        """Return the job whose answer `questions` needs for the changes."""
        numbers = range(PLANNING_SEEDS, PLANNING_SEEDS + min(self.redraws, MOST_CHOOSING_REDRAWS))
        policy, settings = self.baseline, self._without_idle_solves
        specs = (ReplaySpec.of_redraw(self.day, policy, settings, n, delays=True) for n in numbers)
        return ChooseChanges(tuple(specs))

    def questions(self, trial: str, chosen: ChosenChanges | None = None) -> list[BagFigures]:
        """Return a question for each redraw. Only the trials that change the day need `chosen`."""
        policy = _PLANNERS.get(trial, self.baseline)
        settings = self.settings if trial in _PLANNERS else self._without_idle_solves
        changes: list[Change] = []
        if trial in (PEOPLE, TOGETHER):
            assert chosen
            changes += chosen.people
            settings = replace(settings, drivers=more_drivers(settings.drivers))
        if trial in (TIMETABLE, TOGETHER):
            assert chosen
            changes += chosen.timetable
        specs = redraw_specs(self.day, policy, settings, self.redraws, delays=self.delays)
        vehicles = self.vehicles if trial in (RUNS, TOGETHER) else 0
        return [BagFigures(spec.with_changes(changes), vehicles) for spec in specs]

    def run(self, run_all: RunAll) -> tuple[dict[str, list[Arrays]], ChosenChanges]:
        """Return every trial's answers, with the changes that were tried."""
        chosen = ChosenChanges.unpacked(run_all([self.choosing])[0])
        trials = TODAY, *self.levers, TOGETHER, DET.name, SEMI.name
        answers = iter(run_all([one for name in trials for one in self.questions(name, chosen)]))
        return {name: list(islice(answers, self.redraws)) for name in trials}, chosen

    @property
    def _without_idle_solves(self) -> Settings:
        """Spare the baseline the solves between arrivals, which only matter for drivers' waits."""
        settings = self.baseline_settings
        if settings.drivers:
            return with_fewest_solves(self.baseline, settings)
        return replace(settings, every=1440)

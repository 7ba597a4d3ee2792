"""Turn the tour's step into its slide, once the replays and redraws behind that are in."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import streamlit as st

from tbp.analysis import Outcome
from tbp.data import EVERYTHING, dispatchers_of, parts_in
from tbp.experiments import DayFigures, ReplaySpec, RunsSaved
from tbp_core.model import Settings
from tbp_core.policies import BUILT_IN, DET, SEMI, Policy
from tbp_ui.background.batches import Batch
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.panels.apron import live_runs
from tbp_ui.panels.redraws import paired_draws, show_progress, watch_redraws
from tbp_ui.reports.briefing import PLUS
from tbp_ui.reports.direct_runs import USUAL_VEHICLES
from tbp_ui.view import View
from tbp_ui.views.tour import day_slides, redraw_slides
from tbp_ui.views.tour.day_slides import Slide

STEPS = (
    "A bag's journey",
    "The wave",
    "A wrong estimate",
    "Two planners",
    "Skill or luck?",
    "Your airline",
    "Direct runs",
)
JOURNEY, WAVE, ESTIMATE, PLANNERS, RESULT, AIRLINE, RUNS = range(1, len(STEPS) + 1)


@lru_cache(maxsize=4)
def _outcome(replay: LiveReplay) -> Outcome:
    return Outcome.of(replay.record)


@dataclass(frozen=True, eq=False)
class Tour:
    """A tour tells one day's story to the guests of one airline."""

    view: View
    day: OpenDay
    airline: str

    @cached_property
    def pair(self) -> tuple[Policy, Policy]:
        """Return the baseline and its rival: the day's dispatchers and SEMI+, or DET and SEMI."""
        own = dispatchers_of(self.day.day)
        return (own, BUILT_IN[PLUS]) if own else (DET, SEMI)

    @property
    def has_dispatchers(self) -> bool:
        return self.pair[0] is not DET

    @property
    def with_runs(self) -> int:
        """Return which of the pair the direct runs come on top of."""
        return 0 if self.has_dispatchers else 1

    def claims_at(self, step: int) -> bool:
        """Tell whether a step claims a saving. DET against SEMI is the paper's, as in Compare."""
        return step >= (PLANNERS if self.has_dispatchers else AIRLINE)

    def settings_at(self, step: int) -> Settings:
        """Return a step's settings, which are those of the live page that it leads to."""
        if step < PLANNERS:
            return self.view.settings
        return self.view.switched_settings(claim=self.claims_at(step))

    @cached_property
    def replays(self) -> list[LiveReplay]:
        settings = self.settings_at(self.view.step)
        return [watch_replay(self.day, policy, settings) for policy in self.pair]

    @property
    def pictured(self) -> list[LiveReplay]:
        """Return the replays that the step's apron shows."""
        shown = {PLANNERS: self.replays, RUNS: [self.replays[self.with_runs]]}
        return shown.get(self.view.step, self.replays[:1])

    @property
    def vehicles(self) -> int:
        return self.view.vehicles or USUAL_VEHICLES

    def slide(self) -> Slide | None:
        """Return the slide, or show progress until it is ready. Later steps' work starts now."""
        day, step = self.day, self.view.step
        needed = self.replays if step >= PLANNERS else self.replays[:1]
        if not all(replay.finished for replay in needed):
            st.progress(min(replay.progress for replay in needed), "Replaying the day")
            return None
        pairs, runs = self._watch_redraws()
        usual = _outcome(self.replays[0])
        if step == JOURNEY:
            return day_slides.journey(usual)
        if step == WAVE:
            return day_slides.wave(usual)
        if step == ESTIMATE:
            made_up = bool({EVERYTHING, "updates"} & set(parts_in(day.day.synthetic)))
            return day_slides.wrong_estimate(self.replays[0].record, made_up)
        rival = _outcome(self.replays[1])
        if step == PLANNERS:
            return day_slides.two_planners(usual, rival, self.pair)
        if not (both := pairs.all_answers()):
            show_progress(pairs, "tour", "Replaying the day with other luck")
            return None
        first, second = both[::2], both[1::2]
        if step == RESULT and (self.has_dispatchers or usual.settings.drivers):
            return redraw_slides.in_missed_bags(day.day, self.pair, usual.settings, first, second)
        if step == RESULT:
            return redraw_slides.over_redraws(day.day, usual, rival, first, second)
        if step == AIRLINE:
            outcomes = dict(zip(self.pair, (usual, rival), strict=True))
            return redraw_slides.for_airline(day.day, self.airline, outcomes, first, second)
        assert runs  # the last steps' pairs are in, so they have begun
        if not (savings := runs.all_answers()):
            show_progress(runs, "tour-runs", "Dispatching the vehicles")
            return None
        replay, redrawn = self.replays[self.with_runs], both[self.with_runs :: 2]
        made = live_runs(replay.record, self.vehicles).at(replay.reached, Outcome.of(replay.record))
        return redraw_slides.with_direct_runs(
            day.day, replay.policy, _outcome(replay), self.vehicles, made.runs, redrawn, savings
        )

    def _watch_redraws(self) -> tuple[Batch, Batch | None]:
        """Return this step's pairs of redraws, or the next one's, and the runs once they begin."""

        def pairs_at(step: int) -> tuple[list[ReplaySpec], Batch]:
            settings = self.settings_at(step)
            drawn = paired_draws(self.view, self.day, self.pair, settings, delays=False)
            return drawn, watch_redraws(list(map(DayFigures, drawn)))

        pairs = pairs_at(max(self.view.step, RESULT))[1]
        if pairs.all_answers():
            drawn, last = pairs_at(RUNS)
            if last.all_answers():
                before_runs = drawn[self.with_runs :: 2]
                return pairs, watch_redraws([RunsSaved(one, self.vehicles) for one in before_runs])
        return pairs, None

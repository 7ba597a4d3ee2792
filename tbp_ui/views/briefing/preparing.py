"""Run the replays and redraws behind the story, in the order in which its steps need them."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from tbp.analysis import Outcome
from tbp.experiments import (
    PEOPLE,
    PLANNING,
    RUNS,
    TIMETABLE,
    TODAY,
    TOGETHER,
    Arrays,
    ChosenChanges,
    Job,
    LeverTrials,
)
from tbp_core.model import Settings
from tbp_core.policies import DET, SEMI, SEMI_PLUS
from tbp_ui.background.batches import Batch
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.components.download import download_button
from tbp_ui.panels.evidence import evidence_of
from tbp_ui.panels.redraws import show_failure, watch_redraws
from tbp_ui.reports.airport_figures import usual_cost_a_bag
from tbp_ui.reports.direct_runs import USUAL_VEHICLES
from tbp_ui.reports.story.steps import PLANNERS
from tbp_ui.reports.story.story import Story
from tbp_ui.reports.story.take_home import report_file, report_html
from tbp_ui.view import View

FIRST, CHANGED, ASKED_FOR = (
    (TODAY, RUNS, PLANNING),
    (PEOPLE, TIMETABLE, TOGETHER),
    (DET.name, SEMI.name),
)
LAST_FEW = 4
"""The next batch starts when the one before has so few questions left, so that no core idles."""


class Preparation:
    """A preparation keeps the story's work going for one run of the page, and has what is in."""

    def __init__(self, view: View, day: OpenDay) -> None:
        vehicles = view.vehicles or USUAL_VEHICLES
        self._day, self._batches = day, list[Batch]()
        self.trials = _trials(day, view.claim_settings, view.redraws, vehicles, view.delays)
        self.replay = watch_replay(day, self.trials.baseline, self.trials.baseline_settings)
        self._answers: dict[str, Sequence[Arrays]] = {}
        chosen = self._watch_trials(planners_first=view.step == PLANNERS)
        self.story = None
        if self.replay.finished:
            cost = usual_cost_a_bag(day.day) if view.cost_a_bag is None else view.cost_a_bag
            self.story = Story(
                self.trials, day.title, self.replay.record, _outcome(self.replay), cost,
                self._answers, chosen, view.airline or None, view.leg, evidence_of(day.id),
            )  # fmt: skip

    @property
    def is_done(self) -> bool:
        return bool(self.story) and len(self._answers) == len(FIRST + CHANGED + ASKED_FOR)

    def show_progress(self) -> None:
        """Show how far the work is, or why it stopped."""
        if failed := [batch for batch in self._batches if batch.error]:
            show_failure(failed[0], "story")
        elif not self.story:
            st.progress(self.replay.progress, "Replaying the day")
        elif not self.is_done:
            total = 1 + self.trials.redraws * len(FIRST + CHANGED + ASKED_FOR)
            share = sum(batch.done for batch in self._batches) / total
            st.progress(share, f"Trying each change on {self.trials.redraws} replays: {share:.0%}")

    def offer_report(self) -> None:
        """Offer the report as a download that says whose it is, once all of it is in."""
        story, settings = self.story, self.trials.settings
        label = "Download its report" if story and story.airline else "Download the report"
        planned = watch_replay(self._day, SEMI_PLUS, settings) if self._answers else None
        if not (story and self.is_done and planned and planned.finished):
            st.button(label, key="report", disabled=True, help="It comes when all replays are in.")
            return
        record = planned.record
        about = "It holds no other airline's bags." if story.airline else "It names all airlines."
        download_button(
            label, lambda: report_html(story, record), report_file(story), key="report", help=about
        )

    def _watch_trials(self, *, planners_first: bool) -> ChosenChanges | None:
        first = self._watch(FIRST, None, self.trials.choosing)
        chosen = ChosenChanges.unpacked(first.answers[0]) if first.answers[0] else None
        for names in (ASKED_FOR, CHANGED) if planners_first else (CHANGED, ASKED_FOR):
            if len(self._batches[-1].todo) > LAST_FEW or not chosen:
                break
            self._watch(names, chosen)
        return chosen

    def _watch(self, names: tuple[str, ...], chosen: ChosenChanges | None, *before: Job) -> Batch:
        batch = watch_redraws([*before, *_questions(self.trials, names, chosen)])
        self._batches.append(batch)
        for at, name in enumerate(names):
            own = batch.answers[len(before) + at * self.trials.redraws :][: self.trials.redraws]
            if all(own):
                self._answers[name] = list(filter(None, own))
        return batch


@lru_cache(maxsize=8)
def _trials(
    day: OpenDay, settings: Settings, redraws: int, vehicles: int, delays: bool
) -> LeverTrials:
    return LeverTrials(day.day, settings, redraws, vehicles, delays)


@lru_cache(maxsize=24)
def _questions(
    trials: LeverTrials, names: tuple[str, ...], chosen: ChosenChanges | None
) -> list[Job]:
    return [question for name in names for question in trials.questions(name, chosen)]


@lru_cache(maxsize=4)
def _outcome(replay: LiveReplay) -> Outcome:
    return Outcome.of(replay.record)

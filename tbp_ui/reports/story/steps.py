"""List the story's steps in their order, with the trials that each must wait for."""

from collections.abc import Callable
from typing import NamedTuple

from tbp.experiments import PLANNING, TODAY, TOGETHER
from tbp_core.policies import DET, SEMI
from tbp_ui.reports.story import airline_step, day_steps, lever_steps, planner_step
from tbp_ui.reports.story.causes_step import causes
from tbp_ui.reports.story.story import Step, Story

JOURNEY, WAVE, CAUSES, RANKING = "journey", "wave", "causes", "levers"
CLOSER, AIRLINE, PLANNERS = "lever", "airline", "planners"
TITLES = {
    JOURNEY: "A bag's journey",
    WAVE: "The waves",
    CAUSES: "What goes wrong",
    RANKING: "What would help",
    CLOSER: "How it helps",
    AIRLINE: "Your airline",
    PLANNERS: "How the planning works",
}
"""The last step is only for those who ask."""


class Part(NamedTuple):
    """A part is a step under its name. The step is None while its trials are not all in."""

    name: str
    title: str
    step: Step | None


def step_of(story: Story, name: str, lever: str = "") -> Step | None:
    """Tell a step if its trials are in. CLOSER is about `lever`, or else about the largest."""
    if not _is_ready(story, name):
        return None
    tell: dict[str, Callable[[Story], Step]] = {
        JOURNEY: day_steps.journey,
        WAVE: day_steps.wave,
        CAUSES: causes,
        RANKING: lever_steps.ranking,
        CLOSER: lambda story: lever_steps.closer(story, lever_meant(story, lever)),
        AIRLINE: airline_step.for_airline,
        PLANNERS: planner_step.planners,
    }
    return tell[name](story)


def _is_ready(story: Story, name: str) -> bool:
    return set(_trials_for(story, name)) <= set(story.answers)


def _trials_for(story: Story, name: str) -> list[str]:
    """List the trials on which a step rests."""
    if name in (JOURNEY, WAVE):
        return []
    if name == PLANNERS:
        return [TODAY, PLANNING, DET.name, SEMI.name]
    return [TODAY] if name == CAUSES else [TODAY, *story.trials.levers, TOGETHER]


def lever_meant(story: Story, lever: str) -> str:
    """Return this lever if it was tried, and otherwise the largest."""
    return lever if lever in story.trials.levers else story.effects.ranked()[0]


def whole_story(story: Story) -> dict[str, object]:
    """Return what story/whole.html needs. A reader sees every lever up close."""
    parts = []
    ranked = story.effects.ranked() if _is_ready(story, RANKING) else []
    for name, title in TITLES.items():
        if name == CLOSER:
            names = lever_steps.lever_names(story)
            parts += [Part(name, names[lever], step_of(story, name, lever)) for lever in ranked]
        else:
            title = (story.airline or "The airlines") if name == AIRLINE else title
            parts.append(Part(name, title, step_of(story, name)))
    summary = lever_steps.summary(story) if ranked else ""
    return {"parts": parts, "summary": summary, "sure": story.how_checked}

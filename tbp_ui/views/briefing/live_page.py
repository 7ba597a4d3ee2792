"""Open the live page behind a step of the story, and undo all of that on the way back."""

from urllib.parse import parse_qsl, urlencode

from tbp.analysis import Filters
from tbp.experiments import PEOPLE, PLANNING, RUNS, LeverTrials
from tbp_core.policies import DET, SEMI, SEMI_PLUS
from tbp_ui.choices import VARY
from tbp_ui.navigation import go_to_page
from tbp_ui.reports.story.steps import (
    AIRLINE,
    CAUSES,
    CLOSER,
    PLANNERS,
    RANKING,
    lever_meant,
)
from tbp_ui.reports.story.story import Step, Story
from tbp_ui.view import View


def open_live_page(view: View, trials: LeverTrials, story: Story | None, step: Step | None) -> None:
    """Go to the page that shows the step's replay, at its minute and on its flight."""
    view.before_live = urlencode(view.address())
    view.policy, view.period_airline = trials.baseline, view.airline
    view.use_settings(trials.baseline_settings)
    view.what_if, view.vehicles, view.picture, view.period = "", 0, "charts", False
    view.close_search()
    if step and step.minute is not None:
        view.jump_to(step.minute)
        view.trip, view.details_tab, view.arrivals_search = step.trip, "", ""
    if story and step and step.trip is not None:
        hub = story.outcome.hub
        view.arrivals_search = hub.arrival_names[hub.trips.arrival[step.trip]]
    if step and step.loop:
        view.picture = "apron"
    page = "control_room"
    if view.step in (CAUSES, AIRLINE):
        page = "review"
        view.filters = Filters(airline=view.airline if view.step == AIRLINE else "")
    elif view.step == PLANNERS:
        page, view.pair = "compare", (DET, SEMI)
        view.use_settings(trials.settings)
        view.picture, view.times = "apron", VARY if trials.settings.times_vary else view.times
    elif story and step and view.step in (RANKING, CLOSER):
        lever = view.lever if view.step == CLOSER else ""
        page = _try_lever(view, story, lever_meant(story, lever))
    go_to_page(page)


def _try_lever(view: View, story: Story, lever: str) -> str:
    """Set the view up to show a lever at work, and return the page that does."""
    if lever == RUNS:
        view.vehicles, view.picture = story.trials.vehicles, "apron"
        return "control_room"
    if lever == PLANNING:
        view.policy = SEMI_PLUS
        view.use_settings(story.trials.settings)
        return "control_room"
    assert story.chosen
    changes = story.chosen.people if lever == PEOPLE else story.chosen.timetable
    # With limited drivers, a what-if of the areas' people alone would give another figure.
    if not changes or (lever == PEOPLE and story.trials.settings.drivers):
        view.tab = "staffing" if lever == PEOPLE else "connections"
    else:
        view.tab, view.changes, view.over_period = "what-if", list(changes), False
    return "plan"


def come_back(view: View) -> None:
    """Put the view back as the story left it. A day that was chosen meanwhile stays open."""
    if not view.before_live:
        return
    before = View.at_address(dict(parse_qsl(view.before_live)))
    if before.day_id != view.day_id:
        before.switch_day(view.day_id)
    before.before_live = ""
    vars(view).update(vars(before))

"""Tell how the planning works: a wrong estimate, and DET against SEMI on the story's redraws."""

import numpy as np

from tbp.analysis import PERCENT, flights_of, percent_change, written
from tbp.data import EVERYTHING, parts_in
from tbp.experiments import PLANNING, figure_of
from tbp_core.day import clock, counted
from tbp_core.policies import DET, SEMI, SEMI_PLUS
from tbp_ui.palette import policy_colour
from tbp_ui.reports.story.bars import bar_picture, saving_bar
from tbp_ui.reports.story.lever_steps import RANGE_KEY
from tbp_ui.reports.story.lever_words import effect_in_words
from tbp_ui.reports.story.story import Picture, Step, Story, sentences

WARNING_MINUTES = 10
"""The estimate that is held against the true time is the one this long before it."""
LARGEST_ERROR = 20
LEADS = (60, 30, 20, WARNING_MINUTES, 5)
PLANNERS = (
    (DET.name, DET, "It trusts the estimates."),
    (SEMI.name, SEMI, "It tries its plan on many early and late arrivals."),
    (PLANNING, SEMI_PLUS, 'It also copes with jams, so "Planning the areas" uses it.'),
)


def planners(story: Story) -> Step:
    """Set the three planners against today, beside the estimate that misled most."""
    effects = story.effects
    lead = effects.saved(SEMI.name, DET.name)
    between = "In bags, the two are too close to call."
    if lead.is_zero:
        between = "In bags, there is no difference."
    elif lead.sign:
        ahead = (SEMI if lead.sign > 0 else DET).label
        between = f"{ahead} is ahead by {written(lead.times(lead.sign), 'bag')}."
    bars = [
        saving_bar(effects, trial, policy.label, policy_colour(policy), about)
        for trial, policy, about in PLANNERS
    ]
    savings = bar_picture("Missed bags saved a day, against today", bars, key=RANGE_KEY)
    errors = _errors(story)
    flight = _misleading_flight(story, errors)
    trips = np.flatnonzero(story.outcome.hub.trips.arrival == flight)
    return Step(
        "Planning software must rely on estimated arrival times. DET trusts them, and would "
        f"{effect_in_words(effects, DET.name)}. SEMI leaves room for their errors, and would "
        f"{effect_in_words(effects, SEMI.name)}. {between}",
        [savings] if flight is None else [_estimates(story, flight), savings],
        basis=sentences(_in_cost(story), _about_estimates(story, errors, shown=flight is not None)),
        minute=None
        if flight is None
        else int(story.outcome.facts.on_block[flight]) - WARNING_MINUTES,
        trip=int(trips[0]) if len(trips) else None,
    )


def _in_cost(story: Story) -> str:
    if story.trials.settings.drivers:  # tugs that wait smooth the peaks, which lowers the cost
        return ""
    more = percent_change(*(figure_of(story.answers[p.name], "objective") for p in (DET, SEMI)))
    verdict = "the two are the same" if more.is_zero else "the two are too close to call"
    if more.sign:
        size = written(more.times(more.sign), PERCENT)
        verdict = f"SEMI's total is {size} {'worse' if more.sign > 0 else 'better'} than DET's"
    return f"If queues and driving are counted too, {verdict}."


def _errors(story: Story) -> np.ndarray:
    """Return by how much each arrival came after its estimate, or NaN if it never came."""
    came, history = story.outcome.facts.on_block, story.record.timeline.on_block
    errors = np.full(len(came), np.nan)
    for flight in np.flatnonzero(~np.isnan(came)):
        errors[flight] = came[flight] - history.at(came[flight] - WARNING_MINUTES)[flight]
    return errors


def _misleading_flight(story: Story, errors: np.ndarray) -> int | None:
    """Return the flight whose error moves most bags, among the airline's if one is chosen."""
    hub, size = story.outcome.hub, np.abs(np.nan_to_num(errors))
    bags = np.bincount(hub.trips.arrival, hub.trips.bags, len(size))
    own = flights_of(story.day, hub, story.airline, "arrival")
    weight = np.minimum(size, LARGEST_ERROR) * bags * (size >= 1) * own
    return int(weight.argmax()) if weight.any() else None


def _about_estimates(story: Story, errors: np.ndarray, *, shown: bool) -> str:
    errors = errors[~np.isnan(errors)]
    share = written(round(100 * (np.abs(errors) >= 3).sum() / max(len(errors), 1)), PERCENT)
    made_up = {EVERYTHING, "updates"} & set(parts_in(story.day.synthetic))
    return sentences(
        shown and "The flight shown was among the worst.",
        f"{counted(WARNING_MINUTES, 'minute')} before arrival, {share} of the day's estimates were "
        "3 minutes or more off.",
        made_up and "This day's estimates are made up.",
    )


def _estimates(story: Story, flight: int) -> Picture:
    timeline = story.record.timeline
    came = timeline.final.on_block[flight]
    said = np.array([timeline.on_block.at(came - lead)[flight] for lead in LEADS])
    least, most = min(said.min(), came) - 2, max(said.max(), came) + 2

    def place(minute: float) -> float:
        return round(100 * float((minute - least) / (most - least)), 1)

    rows = [
        (f"{lead} minutes before", place(time), clock(time))
        for lead, time in zip(LEADS, said, strict=True)
    ]
    heading = f"When {timeline.hub.arrival_names[flight]} was expected"
    values = {"heading": heading, "rows": rows, "came": place(came), "came_at": clock(came)}
    return Picture("estimates", values)

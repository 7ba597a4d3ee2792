"""Describe staff and a proposal of shifts, in the same words on the page and the command line."""

from tbp.analysis import written
from tbp.data import PERSON_RATE, figure_of, people_in_words, rate_in_words
from tbp.experiments import Change, ComingDay, Proposal, ShiftRules
from tbp_core.day import Day, as_given, counted, day_time
from tbp_ui.reports.savings import MISSED, bags_to_expect, cost_to_expect

KEEP_TODAYS = "Nothing clearly better than today's shifts was found, so keep them."
NOT_SHOWN_AS_GOOD = "It needs fewer hours, but the check cannot rule out that it does worse."
WIDER_LIMITS = (
    "Allowing more people in an area or at once, or shorter shifts, leaves more to choose."
)


def change_in_words(day: Day, change: Change) -> str:
    """Describe a what-if's change, with its staff in people at the day's own rate."""
    return change.in_words(figure_of(day, PERSON_RATE))


def verdict_on(proposal: Proposal) -> str:
    """Say whether to take the proposed shifts, why, and what they change."""
    rules = proposal.rules
    today = rules.in_people(rules.todays_hours)
    hours = f"{written(proposal.person_hours, 'person-hour')} against today's {written(today)}"
    hours += f", {rate_in_words(rules.person)}"
    bags = bags_to_expect(proposal.added[MISSED], "a day")
    effect = f"{bags} {cost_to_expect(proposal.cost_percent)}"
    if not proposal.is_advised:
        tried = "" if proposal.changes_nothing else f" The best try has {hours}. {effect}"
        return f"{KEEP_TODAYS}{tried} {NOT_SHOWN_AS_GOOD if proposal.saves_hours else WIDER_LIMITS}"
    if proposal.is_better:
        why = "The proposed shifts do better"
    elif proposal.saves_hours and proposal.does_as_well:
        why = "The proposed shifts do as well on fewer hours"
    else:
        why = "Today's shifts break these limits. The proposed ones keep them"
    return f"{why}, with {hours}. {effect}"


def method_of(proposal: Proposal, policy: str, day: Day) -> str:
    """Say how the proposal was checked, and that it is not proved the best."""
    delays = "other delays, which the planner never saw"
    if isinstance(day, ComingDay) and day.past:
        delays = f"each flight's own delays on {counted(len(day.past), 'past day')}. The planner "
        delays += "saw those delays only dealt out among other flights"
    return (
        f"Checked under {policy} on {counted(proposal.redraws, 'redraw')} with {delays}. "
        "Intervals are 95%. "
        "The shifts are a heuristic's, not proved the best."
    )


def limits_in_words(rules: ShiftRules) -> str:
    """Say which limits the shifts had to keep."""
    areas = zip(rules.area_names, rules.caps, strict=True)
    caps = ", ".join(f"{area} {as_given(round(rules.in_people(cap), 2))}" for area, cap in areas)
    crew, peak = (people_in_words(rules.in_people(rate)) for rate in (rules.crew, rules.peak))
    return (
        f"People are counted {rate_in_words(rules.person)}. A crew is {crew}, and a shift lasts "
        f"at least {as_given(rules.shortest_minutes, 'minute')}. All areas together have at most "
        f"{peak}, and each at most: {caps}. An area stays open whenever it is today."
    )


def hours_in_words(rules: ShiftRules) -> str:
    """Say which hours are planned, if the day has shifts outside them."""
    if rules.today == rules.whole_roster:
        return ""
    first, last = min(one[1] for one in rules.today), max(one[2] for one in rules.today)
    return (
        f"Only the {written((last - first) / 60, 'hour')} from {day_time(int(first))} are planned "
        "and counted. The day has shifts outside them, which a proposal leaves out."
    )

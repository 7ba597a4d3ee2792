"""Describe staff and a proposal of shifts, in the same words on the page and the command line."""

from tbp.data import PERSON_RATE, figure_of, people_in_words, rate_in_words
from tbp.experiments import Change, ComingDay, Proposal, ShiftRules
from tbp_core.day import Day, counted
from tbp_ui.reports.plots import with_interval


def change_in_words(day: Day, change: Change) -> str:
    """Describe a what-if's change, with its staff in people at the day's own rate."""
    return change.in_words(figure_of(day, PERSON_RATE))


def verdict_on(proposal: Proposal, *, bags_first: bool = False) -> str:
    """Say whether the proposed shifts beat today's, and by how much."""
    cost, bags = proposal.added["objective"], proposal.added["missed_bags_with_queueing"]
    percent, rules = cost.times(100 / max(proposal.usual["objective"], 1)), proposal.rules
    today = rules.in_people(rules.todays_hours)
    hours = (
        f"{proposal.person_hours:,.0f} person-hours against today's {today:,.0f}, "
        f"{rate_in_words(rules.person)}"
    )
    if proposal.advised is rules.today:
        tried = f"the cost by {with_interval(percent)} percent"
        if proposal.by_bags:
            tried = f"the missed bags a day by {with_interval(bags)}"
        return (
            "Nothing clearly better than today's shifts was found, so keep them. The best try "
            f"changes {tried}, with {hours}. "
            "Allowing more people in an area or at once, or shorter shifts, leaves more to choose."
        )
    change = f"make no clear difference to the cost, {with_interval(percent)} percent"
    if cost.sign:
        size = with_interval(percent.times(cost.sign), sign="")
        change = f"{'raise' if cost.sign > 0 else 'cut'} the cost by {size} percent"
    missed = f"Missed bags a day: {bags.verdict}, {with_interval(bags)}."
    shifts = f"The proposed shifts {change}, with {hours}."
    if bags_first or proposal.by_bags:
        return f"Expected missed bags a day: {bags.verdict}, {with_interval(bags)}. {shifts}"
    return f"{shifts} {missed}"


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
    caps = ", ".join(f"{area} {round(rules.in_people(cap), 2):g}" for area, cap in areas)
    crew, peak = (people_in_words(rules.in_people(rate)) for rate in (rules.crew, rules.peak))
    return (
        f"People are counted {rate_in_words(rules.person)}. A crew is {crew}, and a shift lasts "
        f"at least {rules.shortest_minutes:g} minutes. All areas together have at most {peak}, "
        f"and each at most: {caps}. An area stays open whenever it is today."
    )

"""Describe a proposal of shifts, in the same words on the page and the command line."""

from tbp.experiments import Proposal, ShiftRules
from tbp_core.day import counted
from tbp_ui.reports.plots import with_interval


def verdict_on(proposal: Proposal) -> str:
    """Say whether the proposed shifts beat today's, and by how much."""
    cost, bags = proposal.added["objective"], proposal.added["missed_bags_with_queueing"]
    percent, rules = cost.times(100 / max(proposal.usual["objective"], 1)), proposal.rules
    hours = f"{proposal.hours:,.0f} capacity-hours, against today's {rules.todays_hours:,.0f}"
    if proposal.advised is rules.today:
        return (
            "Nothing clearly better than today's shifts was found, so keep them. The best try "
            f"changes the cost by {with_interval(percent)} percent, with {hours}. "
            "A higher cap for an area, a higher peak or shorter shifts would leave more to choose."
        )
    change = f"make no clear difference to the cost, {with_interval(percent)} percent"
    if cost.sign:
        size = with_interval(percent.times(cost.sign), sign="")
        change = f"{'raise' if cost.sign > 0 else 'cut'} the cost by {size} percent"
    missed = f"Missed bags a day: {bags.verdict}, {with_interval(bags)}."
    return f"The proposed shifts {change}, with {hours}. {missed}"


def method_of(proposal: Proposal, policy: str) -> str:
    """Say how the proposal was checked, and that it is not proved the best."""
    return (
        f"Checked under {policy} on {counted(proposal.redraws, 'redraw')} with other delays, which "
        "the planner never saw. Intervals are 95%. "
        "The shifts are a heuristic's, not proved the best."
    )


def limits_in_words(rules: ShiftRules) -> str:
    """Say which limits the shifts had to keep."""
    caps = ", ".join(f"{a} {cap:g}" for a, cap in zip(rules.area_names, rules.caps, strict=True))
    return (
        f"A crew takes {rules.crew:g} bags a minute, and a shift lasts at least "
        f"{rules.shortest_minutes:g} minutes. All areas together take at most {rules.peak:g} bags "
        f"a minute, and each at most: {caps}. An area stays open whenever it is today."
    )

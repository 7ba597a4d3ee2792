"""Say how two ways of working differ, in expected missed bags first and then in cost."""

from tbp.analysis import Interval
from tbp_core.replay import Score
from tbp_ui.reports.plots import with_interval, without_empty_ends

MISSED = "missed_bags_with_queueing"
LEAST_SHOWN = 0.05
"""A smaller difference, in bags or percent, is told as none."""


def bags_on_the_day(before: Score, after: Score, way: str, usual: str) -> str:
    """Compare two replays. `way` and `usual` name them, as "with SEMI+" and "without it" do."""
    old, new = before.missed_bags_with_queueing, after.missed_bags_with_queueing
    digits = 0 if abs(new - old) >= 3 else 1
    old, new = round(old, digits), round(new, digits)  # so that the figures shown add up
    more = after.objective / max(before.objective, 1e-9) - 1
    cost = f"{abs(more):.1%} {'higher' if more > 0 else 'lower'}"
    if old == new:
        bags = f"{old:,.0f} bags are expected to miss, {way} as {usual}"
    else:
        bags = (
            f"{abs(new - old):,.{digits}f} {'more' if new > old else 'fewer'} bags are expected to "
            f"miss {way} than {usual}: {new:,.{digits}f} against {old:,.{digits}f}"
        )
    return f"{bags}. The cost is {cost if abs(more) >= 5e-4 else 'the same'}."


def bags_to_expect(more: Interval, way: str) -> str:
    """Say what a way of working adds to the missed bags, over the redraws."""
    if max(abs(more.low), abs(more.high)) < LEAST_SHOWN:
        return f"Expect as many missed bags {way}."
    if not more.sign:
        return f"Too close to call: {with_interval(more)} missed bags {way}."
    size, ends = _size_and_ends(more)
    which = "more" if more.sign > 0 else "fewer"
    return f"Expect {size} {which} missed bags {way} {ends or '(in every redraw)'}."


def cost_to_expect(percent: Interval) -> str:
    """Say what it adds to the cost, over the redraws."""
    if max(abs(percent.low), abs(percent.high)) < LEAST_SHOWN:
        return "The cost in points is the same."
    if not percent.sign:
        size = with_interval(percent).replace(" (", "% (")
        return f"The cost in points is too close to call: {size}."
    size, ends = _size_and_ends(percent)
    return f"The cost in points is {size}% {percent.verdict} {ends}".strip() + "."


def _size_and_ends(clear: Interval) -> tuple[str, str]:
    size, _, ends = with_interval(without_empty_ends(clear.times(clear.sign)), "").partition(" ")
    return size, ends

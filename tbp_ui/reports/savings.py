"""Say how two ways of working differ, in expected missed bags first and then in cost."""

from tbp.analysis import NOISE, PERCENT, Interval, written, written_parts
from tbp_core.replay import Score

MISSED = "missed_bags_with_queueing"
LEAST_BAGS, LEAST_PERCENT = 0.5, 0.05
"""A smaller difference is told as none."""


def bags_on_the_day(before: Score, after: Score, way: str, usual: str) -> str:
    """Compare two replays. `way` and `usual` name them, as "with SEMI+" and "without it" do."""
    old, new = round(before.missed_bags_with_queueing), round(after.missed_bags_with_queueing)
    more = 100 * (after.objective - before.objective) / max(before.objective, 1)
    cost = f"{written(abs(more), PERCENT)} {'higher' if more > 0 else 'lower'}"
    bags = f"{written(new, 'missed bag')} {way}, {written(old)} {usual}"
    if old == new:
        bags = f"{written(new, 'missed bag')} either way"
    return f"{bags}. The cost is {cost if abs(more) >= LEAST_PERCENT else 'the same'}."


def bags_to_expect(more: Interval, way: str) -> str:
    """Say what a way of working adds to the missed bags, over the redraws."""
    if _is_under(more, LEAST_BAGS):
        return f"Expect {'' if more.is_zero else 'about '}as many missed bags {way}."
    if not more.sign:
        fewer, most = max(1, round(-more.low)), written(max(1, round(more.high)), "more missed bag")
        return f"Too close to call: from {written(fewer)} fewer to {most} {way}."
    which = "more" if more.sign > 0 else "fewer"
    size, ends = written_parts(more.times(more.sign), f"{which} missed bag")
    if more.high - more.low <= NOISE:
        ends = "(in every redraw)"
    return f"Expect {size} {way} {ends}".strip() + "."


def cost_to_expect(percent: Interval) -> str:
    """Say what it adds to the cost, over the redraws."""
    if _is_under(percent, LEAST_PERCENT):
        return "The cost in points is the same."
    if not percent.sign:
        return f"The cost in points is too close to call: {written(percent, PERCENT, sign=True)}."
    size, ends = written_parts(percent.times(percent.sign), PERCENT)
    return f"The cost in points is {size} {percent.verdict} {ends}".strip() + "."


def _is_under(interval: Interval, least: float) -> bool:
    return max(abs(interval.low), abs(interval.high)) < least

"""Make the tour's slides that rest on redraws. They claim only what is clear of luck."""

from collections.abc import Mapping, Sequence

import numpy as np

from tbp.analysis import (
    MISS_CAUSES,
    NOISE,
    Outcome,
    Run,
    causes_under,
    flight_pairs,
    flights_of,
    mean_interval,
)
from tbp.data import Dispatchers
from tbp.experiments import Arrays, extra_cost_percent, figure_of
from tbp_core.day import Day, counted
from tbp_core.model import Floats, Settings
from tbp_core.policies import DET, SEMI, Policy
from tbp_ui.palette import CAUSE_COLOURS, policy_colour
from tbp_ui.panels.apron import ApronLoop
from tbp_ui.reports.caveats import habit_caveat, policy_in_words, redraw_caveats
from tbp_ui.reports.direct_runs import assumptions
from tbp_ui.reports.plots import with_interval
from tbp_ui.reports.savings import MISSED, bags_to_expect, cost_to_expect
from tbp_ui.views.tour.day_slides import Slide

Answers = Sequence[Arrays]
BRACKETS = "The brackets hold the 95% interval."


def over_redraws(day: Day, det: Outcome, semi: Outcome, first: Answers, second: Answers) -> Slide:
    """Tell whether SEMI is cheaper than DET, with a bar for each redraw."""
    more = extra_cost_percent(first, second)
    change, count = mean_interval(more), len(more)
    text = f"Over {count} replays of this day with {_other_luck(det.settings)}, "
    if change.is_zero:
        text += "SEMI and DET cost just the same."
    elif change.sign == 0:
        text += (
            f"SEMI and DET are too close to call: SEMI is cheaper in {(more < -NOISE).sum()}, and "
            f"its cost differs by {with_interval(change).replace(' (', '% (')}."
        )
    else:
        size = with_interval(change.times(change.sign), "")
        times = (more * change.sign > NOISE).sum()
        way = "less than DET, and wins" if change.sign < 0 else "more than DET, and loses"
        text += f"SEMI costs {size.replace(' (', '% (')} {way} {times} of them."
    real = 100 * (semi.score.objective - det.score.objective) / max(det.score.objective, 1)
    was = f"{abs(real):.1f}% {'less' if real < 0 else 'more'}" if abs(real) >= 0.05 else "the same"
    note = (
        f"Cost weighs missed bags, queues and driving together. On the day as it was, which is one "
        f"draw of luck, SEMI cost {was}. {BRACKETS} {redraw_caveats(day, det.settings)}"
    )
    words = {"above": "SEMI is cheaper by", "below": "DET is cheaper by", "rival": "SEMI"}
    values = _columns(more, (DET, SEMI), "%") | words
    return Slide(text, note, template="tour_redraws", values=values)


def in_missed_bags(
    day: Day, pair: Sequence[Policy], settings: Settings, first: Answers, second: Answers
) -> Slide:
    """Tell whether a planner misses fewer bags than the baseline, with a bar for each redraw."""
    more = figure_of(second, MISSED) - figure_of(first, MISSED)
    bags, cost = mean_interval(more), mean_interval(extra_cost_percent(first, second))
    theirs, planner = map(policy_in_words, pair)
    verdict = bags_to_expect(bags, f"with {planner} than with {theirs}")
    if not bags.sign:
        verdict = (
            f"{planner} is not clearly better than {theirs}. {bags_to_expect(bags, 'with it')}"
        )
    notes = (
        f"This is over {len(more)} replays of this day with {_other_luck(settings)}.",
        "" if settings.drivers else "Cost weighs missed bags, queues and driving together.",
        BRACKETS,
        habit_caveat(day, pair[0], delays=False),
        redraw_caveats(day, settings),
    )
    words = {"above": f"Bags that {planner} saves", "below": "Bags that it loses", "rival": planner}
    text = verdict if settings.drivers else f"{verdict} {cost_to_expect(cost)}"
    note = " ".join(filter(None, notes))
    return Slide(text, note, template="tour_redraws", values=_columns(more, pair, "") | words)


def _other_luck(settings: Settings) -> str:
    return "other estimates and times" if settings.times_vary else "other errors in the estimates"


def _columns(more: Floats, pair: Sequence[Policy], unit: str) -> dict[str, object]:
    """Lay out the bars, with zero where those above and below it fill the picture."""
    up, down = max(-more.min(), 0), max(more.max(), 0)
    span = max(up + down, 1e-9)
    bars = [
        (100 * abs(one) / span, one < 0, f"{-one:+z.1f}{unit}") for one in sorted(more.tolist())
    ]
    colours = list(map(policy_colour, pair))
    return {"bars": bars, "zero": 100 * down / span if up + down else 50, "colours": colours}


def for_airline(
    day: Day, airline: str, outcomes: Mapping[Policy, Outcome], first: Answers, second: Answers
) -> Slide:
    """Tell how many of an airline's bags miss under each planner, and why."""
    usual, rival = outcomes
    theirs = flights_of(day, outcomes[usual].hub, airline, "departure")
    before, after = (np.array([a["departure"][theirs].sum() for a in s]) for s in (first, second))
    saved, accounts = mean_interval(before - after), {}
    for policy, outcome in outcomes.items():
        pairs = flight_pairs(day, outcome)
        own = pairs[pairs["airline"] == airline]
        accounts[policy.label] = own[["bags", "missed", *MISS_CAUSES]].sum()
    text = (
        f"Of the {counted(accounts[usual.label]['bags'], 'transfer bag')} for {airline}, about "
        f"{before.mean():,.{int(before.mean() < 10)}f} can be expected to miss their flight "
        f"under {policy_in_words(usual)}, "
    )
    size = with_interval(saved.times(saved.sign), "")
    effects = {0: "makes no clear difference", 1: f"saves {size}", -1: f"misses {size} more"}
    text += f"and {rival.label} {effects[saved.sign]}."
    causes = causes_under(outcomes[usual].settings)
    values = {"accounts": accounts, "causes": causes, "colours": CAUSE_COLOURS}
    note = "The bars show why, on the day as it was. The sentence is over redraws."
    note += f" {BRACKETS}" if saved.sign else ""
    return Slide(text, note, template="tour_airline", values=values)


def with_direct_runs(
    day: Day,
    policy: Policy,
    outcome: Outcome,
    vehicles: int,
    runs: Sequence[Run],
    redrawn: Answers,
    savings: Answers,
) -> Slide:
    """Tell what the vehicles save, over the minutes in which most runs are under way."""
    saved = mean_interval([answer["departure"].sum() for answer in savings])
    missed = float(np.mean([answer["departure"].sum() for answer in redrawn]))
    text = (
        f"With {counted(vehicles, 'small vehicle')} taking the tightest bags straight from "
        "aircraft to aircraft, "
    )
    if saved.sign > 0:
        miss = "expected to miss" if isinstance(policy, Dispatchers) else "that miss"
        text += (
            f"the airport can expect to save {with_interval(saved, '')} of the "
            f"{missed:,.{int(missed < 10)}f} bags {miss}, or {saved.mean / missed:.0%}."
        )
    else:
        text += "no clear saving can be expected on this day."
    assumed = assumptions(day, outcome.hub, outcome.settings)
    note = f"The arrows are the runs, on top of {policy_in_words(policy)}. {assumed}"
    if not runs:
        return Slide(text, note)
    middles = np.array([(run.left_at + run.delivered_at) / 2 for run in runs])
    key = float(middles[(np.abs(middles[:, None] - middles) < 2.5).sum(axis=1).argmax()])
    return Slide(text, note, int(key), ApronLoop(key - 8, key, key + 10, 22))

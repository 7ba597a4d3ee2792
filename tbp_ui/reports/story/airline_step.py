"""Tell what the levers mean for one airline, or for each of the largest."""

from tbp.analysis import airlines_by_bags, flight_pairs, money, written
from tbp.experiments import TIMETABLE, TOGETHER, LeverEffects
from tbp_core.day import clock, counted
from tbp_ui.palette import STEEL
from tbp_ui.reports.airport_figures import cost_in_words, currency_sign
from tbp_ui.reports.story.bars import NEXT_TO_NONE, bar_picture, missed_in_words, saving_bar
from tbp_ui.reports.story.causes_step import per_thousand
from tbp_ui.reports.story.lever_steps import RANGE_KEY, how_sure, ranking_picture, what_helps
from tbp_ui.reports.story.lever_words import effect_in_words
from tbp_ui.reports.story.story import Picture, Step, Story, capital

MOST_ROWS = 6
LEAST_MISSED = 0.5
"""A connection with fewer expected misses is not listed."""
LEGS = {"departure": "for its departures", "arrival": "from its arrivals"}


def for_airline(story: Story) -> Step:
    """Give the airline's own ranking, what it is worth, and its worst connections."""
    effects = story.effects_on(story.airline)
    cost = f"{cost_in_words(story.day, story.cost_a_bag)}."
    if story.airline is None:
        return _for_all(story, cost)
    missed = effects.missed()
    how_many = f"about {missed_in_words(missed)}" if missed >= NEXT_TO_NONE else "next to none"
    told = (
        f"{story.airline} has {counted(effects.bags(), 'transfer bag')} {LEGS[story.leg]}, and "
        f"can expect {how_many} to miss{per_thousand(effects)}."
    )
    worth = _worth(story, effects)
    if story.private:  # its ranking has been told already
        return Step(told, [_worst(story)], [worth], cost)
    unsold = round(effects.bags() - effects.bags(TIMETABLE))
    takes = {TIMETABLE: f"It loses the bookings of {counted(unsold, 'bag')} a day." * (unsold > 0)}
    return Step(
        f"{told} {what_helps(story, effects)}",
        [ranking_picture(story, effects, "Its missed bags saved a day", takes), _worst(story)],
        [worth],
        cost,
        sure=how_sure(story, effects),
    )


def _for_all(story: Story, basis: str) -> Step:
    airlines, bars = airlines_by_bags(story.day, story.leg), []
    if not airlines:
        return Step("On this day no airline has transfer bags.")
    worth = _worth(story, story.effects)
    for airline in airlines[:MOST_ROWS]:
        own = story.effects_on(airline)
        today = f"Today {missed_in_words(own.missed())} of its {counted(own.bags(), 'bag')} miss"
        bars.append(saving_bar(own, TOGETHER, airline, STEEL, f"{today}{per_thousand(own)}."))
    which = f"the {MOST_ROWS} largest airlines" if len(airlines) > MOST_ROWS else "each airline"
    heading = f"Missed bags a day that all the changes together save {which}"
    return Step(
        f"For {airlines[0]}, the largest airline, all the changes together would "
        f"{effect_in_words(story.effects_on(airlines[0]), TOGETHER)} {story.when}.",
        [bar_picture(heading, bars, key=RANGE_KEY)],
        [f"For all airlines: {worth[:1].lower()}{worth[1:]}"],
        basis=f"An airline's bags are those {LEGS[story.leg]}. {basis}",
        sure=how_sure(story, story.effects),
    )


def _worth(story: Story, effects: LeverEffects) -> str:
    """Say what all the levers together are worth, which counts only mishandled bags."""
    flown = effects.saved(TOGETHER, flown=True)
    if not flown.sign or effects.missed() < NEXT_TO_NONE:
        return "All the changes together bring no clear gain in money."
    size, currency = flown.times(flown.sign), currency_sign(story.day)
    does, worth = ("save", "is worth") if flown.sign > 0 else ("lose", "costs")
    each, total = money(currency, story.cost_a_bag), money(currency, size.times(story.cost_a_bag))
    return (
        f"A missed bag costs money if its passenger flew, and the changes {does} about "
        f"{missed_in_words(size.mean)} of those a day. At {each} each, that {worth} {total}, "
        "before their own cost."
    )


def _worst(story: Story) -> Picture:
    pairs = flight_pairs(story.day, story.outcome, story.leg)
    pairs = pairs[(pairs["airline"] == story.airline) & (pairs["missed"] >= LEAST_MISSED)]
    rows = [
        [
            capital(story.flight_name("arrival", pair["arrival"])),
            capital(story.flight_name("departure", pair["departure"])),
            clock(pair["on_block"]),
            written(round(pair["minutes"])) if pair["minutes"] >= 0 else "none",
            f"{round(max(1, pair['missed'])):,} of {pair['bags']:,.0f}",
        ]
        for pair in pairs.head(MOST_ROWS).to_dict("records")
    ]
    values = {
        "heading": "Its worst connections, in one replay of the day",
        "columns": ["From", "To", "Arrived", "Minutes left", "Bags missed"],
        "rows": rows,
    }
    return Picture("connections", values)

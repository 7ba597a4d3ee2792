"""Tell what the levers mean for one airline, or for each of the largest."""

from tbp.analysis import airlines_by_bags, as_written, flight_pairs, money, written
from tbp.experiments import TIMETABLE, TOGETHER, LeverEffects
from tbp_core.day import clock, counted
from tbp_ui.reports.airport_figures import cost_in_words, currency_sign
from tbp_ui.reports.story.bars import NEXT_TO_NONE, missed_in_words
from tbp_ui.reports.story.lever_steps import ranking_picture, what_helps
from tbp_ui.reports.story.story import Picture, Step, Story, capital

MOST_ROWS = 6
LEAST_MISSED = 0.5
"""A connection with fewer expected misses is not listed."""
LEGS = {"departure": "for its departures", "arrival": "from its arrivals"}


def for_airline(story: Story) -> Step:
    """Give the airline's own ranking, what it is worth, and its worst connections."""
    effects = story.effects_on(story.airline)
    basis = (
        "Money counts only bags whose passenger flew, and leaves out what the changes cost; "
        f"{cost_in_words(story.day, story.cost_a_bag)}."
    )
    if story.airline is None:
        return _for_all(story, basis)
    missed, worth = effects.missed(), _worth(story, effects)
    how_many = f"about {missed_in_words(missed)}" if missed >= NEXT_TO_NONE else "next to none"
    told = (
        f"{story.airline} has {counted(effects.bags(), 'transfer bag')} {LEGS[story.leg]}, and "
        f"can expect {how_many} to miss."
    )
    remarks = [f"For {story.airline}, all the changes together {worth}."] * bool(worth)
    if story.private:  # its ranking has been told already
        return Step(" ".join([told, *remarks]), [_worst(story)], basis=basis)
    unsold = max(0.0, effects.bags() - effects.bags(TIMETABLE))
    takes = {TIMETABLE: f"It turns away {counted(unsold, 'bag')} of theirs a day." * (unsold >= 1)}
    heading = "Its missed bags saved a day"
    return Step(
        f"{told} {what_helps(story, effects)}",
        [ranking_picture(story, effects, heading, takes), _worst(story)],
        remarks,
        basis,
    )


def _for_all(story: Story, basis: str) -> Step:
    airlines, rows = airlines_by_bags(story.day, story.leg), []
    for airline in airlines[:MOST_ROWS]:
        own = story.effects_on(airline)
        figures = (
            own.bags(),
            as_written(own.missed(), "bag"),
            1000 * own.missed() / max(own.bags(), 1),
        )
        rows.append([airline, *map(written, figures), written(own.saved(TOGETHER), "bag")])
    which = f"The {MOST_ROWS} largest of {len(airlines)}" if len(airlines) > MOST_ROWS else "The"
    values = {
        "heading": f"{which} airlines, each by the bags {LEGS[story.leg]}",
        "columns": ["Airline", "Transfer bags", "Missed", "Per 1,000", "Saved by all changes"],
        "rows": rows,
        "texts": 1,
        "empty": "No airline has transfer bags.",
    }
    worth = _worth(story, story.effects)
    told = f"For the airlines, all the changes together {worth or 'bring no clear gain in money'}."
    return Step(told, [Picture("table", values)], basis=basis)


def _worth(story: Story, effects: LeverEffects) -> str:
    """Say what all the levers together are worth, if that is clear."""
    worth = effects.saved(TOGETHER, flown=True).times(story.cost_a_bag)
    if not worth.sign or effects.missed() < NEXT_TO_NONE:
        return ""
    amount = money(currency_sign(story.day), worth.times(worth.sign))
    return f"{'are worth' if worth.sign > 0 else 'add costs of'} {amount} a day"


def _worst(story: Story) -> Picture:
    pairs = flight_pairs(story.day, story.outcome, story.leg)
    pairs = pairs[(pairs["airline"] == story.airline) & (pairs["missed"] >= LEAST_MISSED)]
    rows = [
        [
            capital(story.flight_name("arrival", pair["arrival"])),
            capital(story.flight_name("departure", pair["departure"])),
            clock(pair["on_block"]),
            written(round(pair["minutes"])) if pair["minutes"] >= 0 else "had left",
            f"{round(max(1, pair['missed'])):,} of {pair['bags']:,.0f}",
        ]
        for pair in pairs.head(MOST_ROWS).to_dict("records")
    ]
    values = {
        "heading": "Its worst connections, on the day as it was",
        "columns": ["From", "To", "Arrived", "Minutes to connect", "Bags missed"],
        "rows": rows,
        "texts": 2,
        "empty": "No single connection is likely to lose a bag.",
    }
    return Picture("table", values)

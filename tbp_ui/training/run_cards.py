"""The direct runs on the trainee's desk."""

from typing import Any

from tbp_core.day.clock import clock
from tbp_core.day.wording import counted
from tbp_core.model.arrays import NONE
from tbp_core.training.attempt import NO_RUN, RUN, Attempt


def run_cards(attempt: Attempt, *, with_answer: bool) -> dict[str, Any] | None:
    desk, orders, now = attempt.run_desk, attempt.orders, attempt.minute
    if desk is None:
        return None
    pairs, cards = desk.lookout.pairs, []
    answer = desk.advice(orders, now) if with_answer else NONE
    for card in desk.cards(orders, now):
        state = f"Order by {clock(card.closes)}" if card.is_open else f"From {clock(card.opens)}"
        if card.run:
            state = f"Vehicle {card.run.vehicle + 1} sent"
        cards.append(
            {
                "pair": card.pair,
                "name": " → ".join(pairs.names(card.pair)),
                "saves": f"saves {card.saves:z.1f} of {counted(pairs.bags[card.pair], 'bag')}",
                "state": "Optimiser: send it" if card.pair == answer else state,
                "open": card.is_open,
                "sent": card.run is not None,
                "choice": NO_RUN if card.run else RUN,
            }
        )
    free = ["now" if at <= now else f"at {clock(at)}" for at in sorted(desk.fleet(orders).free)]
    return {"vehicles": f"Vehicles are free {', '.join(free)}.", "cards": cards}

"""The direct runs on the trainee's desk."""

from typing import Any

from tbp.training.attempt import NO_RUN, RUN, Attempt
from tbp_core.day.clock import clock
from tbp_core.model.arrays import NONE


def run_cards(attempt: Attempt, *, with_answer: bool) -> dict[str, Any] | None:
    desk, orders, now = attempt.run_desk, attempt.orders, attempt.minute
    if desk is None:
        return None
    pairs, cards = desk.lookout.pairs, []
    answer = desk.advice(orders, now) if with_answer else NONE
    for card in desk.cards(orders, now):
        state = f"until {clock(card.closes)}" if card.is_open else f"from {clock(card.opens)}"
        if card.run:
            state = f"vehicle {card.run.vehicle + 1}"
        cards.append(
            {
                "pair": card.pair,
                "name": " → ".join(pairs.names(card.pair)),
                "saves": f"saves {card.saves:z.1f}",
                "state": "advised" if card.pair == answer else state,
                "open": card.is_open,
                "sent": card.run is not None,
                "choice": NO_RUN if card.run else RUN,
            }
        )
    vehicles = (
        f"Vehicle {number} is {'free' if free <= now else f'back at {clock(free)}'}."
        for number, free in enumerate(desk.fleet(orders).free, 1)
    )
    return {"vehicles": " ".join(vehicles), "cards": cards}

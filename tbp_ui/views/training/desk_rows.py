"""List the flights and runs on the desk, with the optimiser's facts but not its costs."""

from typing import Any

import numpy as np

from tbp.training import CANCEL_RUN, FOLLOW, LEAST_RISK, ORDER_RUN, Attempt, Desk
from tbp_core.day import clock, counted
from tbp_core.model import NONE, Ints

GRAVE_RISK = 1.0
"""A risk is grave with so many bags more than at the safest area."""

DeskRow = dict[str, Any]


def desk_rows(desk: Desk, *, with_peaks: bool = False) -> list[DeskRow]:
    """Return a row a flight, in the order they are due, with the `parts` it can be split into.

    The peaks are for the coach. A trainee has to preview an area to see one.
    """
    attempt, seen = desk.attempt, desk.attempt.priced.situation
    hub, facts = seen.hub, seen.known.facts
    decided, waiting, moved = attempt.decided(), attempt.waiting(), attempt.changed_flights()

    def row(name: str, rows: Ints, *about: str, **more: Any) -> DeskRow:
        trips = desk.trips[rows]
        options = _options(desk, rows, decided[rows])
        if with_peaks:
            for option, peak in zip(options, desk.own_peaks(rows)[0], strict=True):
                option["peak"] = round(peak)
        return {
            "name": name,
            "trips": trips.tolist(),
            "facts": " · ".join([counted(hub.trips.bags[trips].sum(), "bag"), *about]),
            "options": options,
            "decided": bool(decided[rows].all()),
            "waiting": False,
            "isPart": True,
        } | more

    def part(flight: Ints, rows: Ints) -> DeskRow:
        numbers = " and ".join(map(str, np.searchsorted(flight, rows) + 1))
        name = f"{hub.arrival_names[hub.trips.arrival[desk.trips[rows[0]]]]} trip"
        containers = counted((2 - hub.trips.single[desk.trips[rows]]).sum(), "container")
        plural = "s" if len(rows) > 1 else ""
        return row(f"{name}{plural} {numbers}", rows, containers, id=f"t{desk.trips[rows[0]]}")

    flights = []
    for arrival, rows in desk.flights.items():
        wished, parts = attempt.trainee.wishes[desk.trips[rows]], desk.parts(rows)
        flag = moved.get(arrival, "following" if (wished == FOLLOW).any() else "")
        flag = "choose again" if ((wished != NONE) & ~decided[rows]).any() else flag
        flights.append(
            row(
                hub.arrival_names[arrival],
                rows,
                hub.stand_names[facts.stand[arrival]],
                id=f"f{arrival}",
                arrival=arrival,
                due=facts.on_block[arrival],
                isPart=False,
                waiting=arrival in waiting,
                changed=flag not in ("", "following"),
                flag=flag,
                parts=[part(rows, some) for some in parts] if len(parts) > 1 else [],
            )
        )
    return flights


def _options(desk: Desk, rows: Ints, decided: np.ndarray) -> list[dict[str, Any]]:
    seen, plan = desk.attempt.priced, desk.attempt.open_plan[rows]
    drives, risks, barred = desk.drive_minutes(rows), desk.at_risk(rows), desk.barred(rows)
    extra = np.round(np.where(barred, 0, risks) - risks[~barred].min(initial=np.inf), 1)
    options = []
    for area, name in enumerate(seen.situation.hub.area_names):
        if barred[area]:
            why = "closed" if seen.prices.routed[rows, area].all() else "no belt"
            why = "no road" if np.isinf(drives[area]) else why
            options.append({"state": "barred", "drive": why, "help": f"{name}: {why}"})
            continue
        there = plan == area
        option = {
            "state": "chosen" if (there & decided).any() else "default" if there.any() else "",
            "drive": f"{drives[area]:.1f} min",
            "risk": f"{risks[area]:z.1f}",
            "help": f"{name}: {drives[area]:.1f} minutes' drive, {risks[area]:z.1f} bags at risk",
        }
        if extra[area] >= LEAST_RISK:
            option["tone"] = "critical" if extra[area] >= GRAVE_RISK else "warm"
            option["help"] += f", {extra[area]:.1f} more than at the safest area"
        options.append(option)
    return options


def run_cards(attempt: Attempt, *, with_answer: bool) -> dict[str, Any] | None:
    """Return the vehicles' state and a card for each direct run, or None without vehicles."""
    desk, orders, now = attempt.run_desk, attempt.orders, attempt.minute
    if desk is None:
        return None
    pairs, cards = desk.finder.pairs, []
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
                "choice": CANCEL_RUN if card.run else ORDER_RUN,
            }
        )
    vehicles = (
        f"Vehicle {number} is {'free' if free <= now else f'back at {clock(free)}'}."
        for number, free in enumerate(desk.fleet(orders).free, 1)
    )
    return {"vehicles": " ".join(vehicles), "cards": cards}

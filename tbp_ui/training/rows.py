"""The flights on the trainee's desk: the facts that the optimiser has too, but not its costs."""

from typing import Any

import numpy as np

from tbp_core.analysis.connections import risk_level
from tbp_core.day.wording import counted
from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.window import price_every_area
from tbp_core.replay.score import connection_buffers
from tbp_core.training.attempt import FOLLOW, Attempt

SHOWN_MINUTES = 15
LEAST_SHOWN = 4


def desk_rows(attempt: Attempt) -> list[dict[str, Any]]:
    """A row a flight, in the order they are due, each with a row a trip as its `parts`."""
    seen, window = attempt.advice.situation, attempt.advice.window
    hub, facts, settings = seen.hub, seen.known.facts, attempt.stretch.settings
    arrival_of, plan = hub.trips.arrival[seen.trips], attempt.record.solves[-1].solution.plan
    due = facts.on_block[seen.arrivals]
    order = np.argsort(due, kind="stable")
    soon = min(attempt.minute + SHOWN_MINUTES, attempt.stretch.exercise.end + 5)
    shown = seen.arrivals[order][: max(LEAST_SHOWN, int((due <= soon).sum()))]
    prices = price_every_area(hub, facts, settings, seen.trips)
    buffers = _tightest_buffers(attempt, prices.finish)
    decided, waiting, wishes = attempt.decided(), attempt.waiting(), attempt.trainee.wishes

    def options(rows: Ints) -> list[dict[str, Any]]:
        found = []
        for area, name in enumerate(hub.area_names):
            minutes, buffer = prices.drive_seconds[rows[0], area] / 60, buffers[rows, area].min()
            there, level = plan[rows] == area, risk_level(buffer, settings.missed_curve)
            state = "chosen" if (there & decided[rows]).any() else "default" if there.any() else ""
            option = {"state": state, "drive": f"{minutes:.1f}", "buffer": "", "risk": level}
            option["help"] = f"{name}: {minutes:.1f} minutes' drive"
            if np.isinf(window.cost[rows, area]).any():
                obstacle = "closed" if prices.routed[rows, area].all() else "no belt"
                option |= {"state": "barred", "drive": "no road" if np.isinf(minutes) else obstacle}
                option["help"] = f"{name}: {option['drive']}"
            elif level and np.isfinite(buffer):
                option["buffer"] = f"{buffer:z.0f}"
                option["help"] += f"; the tightest bag has {buffer:z.1f} minutes to spare"
            found.append(option)
        return found

    def row(name: str, rows: Ints, about: str, **more: Any) -> dict[str, Any]:
        trips = seen.trips[rows]
        bags = counted(hub.trips.bags[trips].sum(), "bag")
        basics = {"name": name, "trips": trips.tolist(), "facts": f"{about} · {bags}"}
        return basics | {"options": options(rows), "waiting": False, "isPart": True} | more

    flights = []
    for arrival in shown.tolist():
        rows = np.flatnonzero(arrival_of == arrival)
        wished = wishes[seen.trips[rows]]
        flag = "following" if (wished == FOLLOW).any() else ""
        parts = [
            row(
                hub.trip_names[trip],
                rows[[at]],
                counted(2 - hub.trips.single[trip], "container"),
                id=f"t{trip}",
            )
            for at, trip in enumerate(seen.trips[rows].tolist())
        ]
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
                flag="choose again" if ((wished != NONE) & ~decided[rows]).any() else flag,
                parts=parts if len(parts) > 1 else [],
            )
        )
    return flights


def _tightest_buffers(attempt: Attempt, finishes: Floats) -> Floats:
    """[open trip, area]"""
    seen = attempt.advice.situation
    tightest = np.full(finishes.shape, np.inf)
    for area, finish in enumerate(finishes.T):
        areas = np.full(len(seen.trips), area)
        links, buffer = connection_buffers(seen.hub, seen.known.facts, seen.trips, areas, finish)
        rows = np.searchsorted(seen.trips, seen.hub.connections.trip[links])
        np.minimum.at(tightest[:, area], rows, buffer)
    return tightest

"""Name the shapes that a flight list can have, and the roles of its columns.

A role is a field, such as `scheduled`, or a field of one side, such as `arrival_scheduled`.
"""

from typing import Literal

Side = Literal["arrival", "departure"]
SIDES: tuple[Side, ...] = ("arrival", "departure")
OTHER_SIDE: dict[Side, Side] = {"arrival": "departure", "departure": "arrival"}

SHAPES = {
    "arrivals": "a list of arrivals",
    "departures": "a list of departures",
    "movements": "arrivals and departures, with a column that says which",
    "legs": "a row a leg, from one airport to another",
    "turns": "a row a turn: an arrival and the departure of the same aircraft",
    "connections": "transfers from an arrival to a departure",
    "bag_log": "a bag log, with a row for each bag or each scan",
    "unused": "not used",
}
AIRPORT_SHAPES = {
    "drive_times": "drive times, by stand, pier or terminal",
    "belt_times": "belt times, by make-up or terminal",
    "roster": "a roster",
    "drivers": "drivers by shift",
    "areas": "a list of infeed areas",
    "figures": "single figures of the airport, such as its close-out",
}
"""Tables of these shapes describe the airport, and have no roles."""
OF_TRANSFERS = ("connections", "bag_log")
SIDE_OF_LIST: dict[str, Side] = {"arrivals": "arrival", "departures": "departure"}

FIELDS = {
    "direction": "direction",
    "flight": "flight number",
    "airline": "airline",
    "date": "date",
    "scheduled": "scheduled time",
    "actual": "actual time",
    "actual_date": "date of the actual time",
    "runway": "time on the runway",
    "latest": "latest known time",
    "estimated": "estimated time",
    "delay": "delay in minutes",
    "status": "status",
    "cancelled": "cancelled (yes or no)",
    "diverted": "diverted (yes or no)",
    "stand": "stand or gate",
    "planned_stand": "planned stand",
    "terminal": "terminal",
    "makeup": "make-up",
    "planned_makeup": "planned make-up",
    "closeout_minutes": "close-out in minutes",
    "origin": "origin",
    "destination": "destination",
    "place": "other airport",
    "aircraft": "aircraft type",
    "service": "type of flight",
    "registration": "aircraft registration",
    "main_flight": "operating flight of a codeshare",
    "codeshare": "mark of a codeshare (yes or no)",
    "seen_at": "when the row was recorded",
    "year": "year",
    "month": "month",
    "day": "day of the month",
    "block_minutes": "scheduled minutes from stand to stand",
    "diverted_delay": "delay after a diversion",
    "reached": "mark of a diverted flight that got there",
    "bags": "number of bags",
    "passengers": "number of passengers",
}
TIMES = ("scheduled", "actual", "runway", "latest", "estimated")
LOG_FIELDS = {
    "tag": "bag's tag",
    "bag_type": "kind of bag (local or transfer)",
    "line": "induction line",
    "at_area": "time at the infeed area",
    "at_makeup": "time at the make-up",
    "loaded": "mark of a bag that was loaded",
    "missed": "mark of a bag that missed (yes or no)",
    "flown_flight": "flight that the bag flew on",
    "event": "kind of scan",
    "at_event": "time of the scan",
    "location": "place of the scan",
    "scan_date": "date of the scan",
}
"""Only a bag log has these, and they have no side."""
ROLES = (*FIELDS, *(f"{side}_{name}" for side in SIDES for name in FIELDS), *LOG_FIELDS)
OF_A_JOURNEY = ("line", "at_area", "at_makeup", "loaded")
OF_A_SCAN = ("event", "at_event", "location")

_ONE_FLIGHT = ("flight", "date", "scheduled", "actual", "status", "stand")
_BOTH_TIMES = tuple(f"{side}_{name}" for name in ("scheduled", "actual") for side in SIDES)
_BOTH_FLIGHTS = tuple(f"{side}_{name}" for name in ("flight", "date") for side in SIDES)
MAIN_ROLES = {
    "arrivals": _ONE_FLIGHT,
    "departures": _ONE_FLIGHT,
    "movements": ("direction", *_ONE_FLIGHT),
    "legs": ("flight", "date", "origin", "destination", *_BOTH_TIMES, "status"),
    "turns": (*_BOTH_FLIGHTS, *_BOTH_TIMES, "stand"),
    "connections": (*_BOTH_FLIGHTS, "bags", "passengers"),
    "bag_log": ("arrival_flight", "departure_flight", "tag"),
    "unused": (),
}
"""A user is asked about these first."""


def roles_of(shape: str) -> list[str]:
    """List the roles beyond the main ones that are worth asking a user about."""
    if shape == "connections":
        return ["date", "arrival_airline", "departure_airline"]
    if shape == "bag_log":
        sided = [role_of(side, name) for name in ("date", "airline") for side in SIDES]
        return [*LOG_FIELDS, "makeup", *sided]
    either = ["airline", "origin", "destination", "aircraft", "registration", "main_flight"]
    either += ["date", "status", "cancelled", "makeup", "closeout_minutes", "seen_at"]
    either += ["service", "diverted", "codeshare"]
    own = ["estimated", "latest", "runway", "delay", "actual_date", "terminal"]
    if shape in ("legs", "turns"):
        own += ["stand", "status", "date"]
        return either + [role_of(side, name) for name in own for side in SIDES]
    return [*either, *own, *(["place"] if shape == "movements" else []), "planned_stand"]


def split_role(role: str) -> tuple[Side | None, str]:
    """Return a role's side, if it has one, and its field."""
    for side in SIDES:
        if role.startswith(f"{side}_"):
            return side, role.removeprefix(f"{side}_")
    return None, role


def role_of(side: Side | None, field: str) -> str:
    """Join a side, if there is one, and a field into a role."""
    return f"{side}_{field}" if side else field


def role_label(role: str) -> str:
    """Word a role for messages, like "arrival's scheduled time"."""
    side, field = split_role(role)
    return f"{side}'s {FIELDS[field]}" if side else (FIELDS | LOG_FIELDS)[field]

"""Put disruptions into words, and into and out of the tables of a readable file."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import time
from typing import Any

from tbp_core.day import (
    as_given,
    clock,
    counted,
    day_time,
    listed,
    parse_day_time,
    quoted,
    suggestion,
)
from tbp_core.replay import Disruption, DisruptionError

TIMES = ("announced", "start", "end")
_OPTIONAL: dict[str, Any] = {
    "area": "",
    "factor": 1.0,
    "flights": (),
    "minutes": 0.0,
    "stand": "",
    "drivers": 0,
}


def describe_disruption(event: Disruption) -> str:
    """Say in a sentence what the disruption does, and when."""
    span = f"from {clock(event.start)} to {clock(event.end)}"
    area = event.area or "Every area"
    flights = listed(event.flights) if event.flights else f"Flights due {span}"
    shift = as_given(abs(event.minutes), "minute")
    way = "late" if event.minutes > 0 else "early"
    return {
        "area-closed": f"{area} is closed {span}",
        "area-slow": f"{area} runs at {event.factor:.0%} of its rate {span}",
        "belt-slow": f"{area}'s belts take {as_given(event.factor)} times as long {span}",
        "flights-shifted": f"{flights} will be about {shift} {way}",
        "stand-changed": f"{flights} will park at stand {event.stand}",
        "drivers-short": f"At most {counted(event.drivers, 'driver')} on duty {span}",
    }[event.kind]


def disruption_as_table(event: Disruption) -> dict[str, Any]:
    """Return the disruption's fields for a file, with clock times and without defaults."""
    fields = {name: value for name, value in asdict(event).items() if value != _OPTIONAL.get(name)}
    if event.kind == "drivers-short":
        fields["drivers"] = event.drivers
    return fields | {name: day_time(fields[name]) for name in TIMES}


def disruption_from_table(table: Any) -> Disruption:
    """Read a disruption from a file's table, or raise DisruptionError with the cause."""
    if not isinstance(table, Mapping):
        raise DisruptionError("must be a table of kind, announced, start, end and so on")
    known = ("kind", *TIMES, *_OPTIONAL)
    fields: dict[str, Any] = {}
    for name, value in table.items():
        if name not in known:
            raise DisruptionError(f"{quoted(name)} is not a field{suggestion(name, known)}")
        fields[name] = read_time(name, value) if name in TIMES else _typed(name, value)
    needed = "kind", *TIMES, *(["drivers"] if fields.get("kind") == "drivers-short" else [])
    if missing := [name for name in needed if name not in fields]:
        raise DisruptionError(f"{listed(missing)} must be given")
    return Disruption(**fields)


def read_time(name: str, value: object) -> int:
    """Read a time like "07:30" as minutes, or raise DisruptionError naming the field."""
    minute = parse_day_time(f"{value:%H:%M}" if isinstance(value, time) else str(value))
    if minute is None:
        raise DisruptionError(f'{name} must be a time like "07:30", not {quoted(value)}')
    return minute


def _typed(name: str, value: Any) -> Any:
    if name == "drivers":
        if type(value) is not int:
            raise DisruptionError(f"drivers must be a whole number, not {quoted(value)}")
        return value
    if name in ("factor", "minutes"):
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise DisruptionError(f"{name} must be a number, not {quoted(value)}")
        return float(value)
    texts = value if name == "flights" and isinstance(value, list | tuple) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise DisruptionError(f"{name} must be text in quotes, not {quoted(value)}")
    return tuple(texts) if name == "flights" else value

"""Resolve the names that point from one table into another, or report them."""

import numpy as np

from tbp.data.tables.cells import TIME_FORMAT, parse_choice
from tbp.data.tables.draft import Draft
from tbp_core.day import TABLES, NameLookup

FLIGHTS_OF = {
    **dict.fromkeys(("on_block", "stand", "arrival"), "arrivals"),
    **dict.fromkeys(("off_block", "makeup", "departure"), "departures"),
}
"""An update with this field, or a cancellation with this value, is about a flight of that table."""


def resolve_references(draft: Draft) -> None:
    """Give each such name the spelling of the table that it points to, or add an error."""
    for name, frame in draft.tables.items():
        for column in TABLES[name].columns:
            known = _names(draft, *column.refers_to) if column.refers_to else None
            if known is None:
                continue
            values = frame[column.name].to_numpy(dtype=object, copy=True)
            for at, (row, value) in enumerate(draft.rows(name, column.name)):
                try:
                    values[at] = known.resolve(value)
                except ValueError as error:
                    draft.error(name, row, column.name, str(error))
            frame.loc[:, column.name] = values
    if draft.has("updates"):
        _resolve_updates(draft)


def _names(draft: Draft, table: str, column: str) -> NameLookup | None:
    if not draft.has(table):
        return None
    return NameLookup(draft.tables[table][column], draft.files[table], flights=column == "flight")


def _resolve_updates(draft: Draft) -> None:
    """Resolve `flight` and `value`, which refer to different tables depending on `field`."""
    flights = {table: _names(draft, table, "flight") for table in ("arrivals", "departures")}
    places = {
        "stand": _names(draft, "drive_times", "stand"),
        "makeup": _names(draft, "belt_times", "makeup"),
    }
    resolved = []
    for row, flight, field, value in draft.rows("updates", "flight", "field", "value"):
        try:
            if value and field in ("on_block", "off_block"):
                value = draft.time_reader.read(value).strftime(TIME_FORMAT)
            elif value and field == "cancelled":
                value = parse_choice(value, ("arrival", "departure"))
            elif known := places.get(field):
                value = known.resolve(value)
        except ValueError as error:
            draft.error("updates", row, "value", str(error))
            value = ""
        try:
            if known := flights.get(FLIGHTS_OF.get(value if field == "cancelled" else field, "")):
                flight = known.resolve(flight)
        except ValueError as error:
            draft.error("updates", row, "flight", str(error))
        resolved.append((flight, value))
    if resolved:
        draft.tables["updates"].loc[:, ["flight", "value"]] = np.array(resolved, dtype=object)

"""Check the names and rules that span cells and tables."""

from collections import defaultdict

import numpy as np
import pandas as pd

from tbp.data import limits
from tbp.data.setups.drivers import drivers_from
from tbp.data.tables.cells import TIME_FORMAT, parse_choice
from tbp.data.tables.draft import Draft
from tbp.data.tables.figures import DRIVERS, FORMAT_WITH_DRIVERS
from tbp_core.day import FORMAT_VERSION, TABLES, NameLookup, as_given, counted, quoted

FLIGHTS_OF = {
    **dict.fromkeys(("on_block", "stand", "arrival"), "arrivals"),
    **dict.fromkeys(("off_block", "makeup", "departure"), "departures"),
}
"""An update with this field, or a cancellation with this value, is about a flight of that table."""


def check_rules(draft: Draft) -> None:
    """Resolve the draft's names, name its trips, and report each rule that it breaks."""
    _resolve_references(draft)
    _name_trips(draft)
    sizes = {"areas": limits.AREAS, "arrivals": limits.FLIGHTS, "departures": limits.FLIGHTS}
    for table, most in sizes.items():
        if draft.has(table) and len(draft.tables[table]) > most:
            draft.error(table, None, None, f"has over the limit of {most:,} {table}")
            return
    _format_version(draft)
    _drivers(draft)
    draft.require_rows("areas", "staffing", "arrivals", "departures", "containers", "bags")
    _levels_in_order(draft)
    _shifts(draft)
    _arrivals_have_stands(draft)
    _time_span(draft)
    _trips(draft)
    _reachable(draft)
    _idle_areas(draft)
    _empty_containers(draft)
    _backward_connections(draft)


def _name_trips(draft: Draft) -> None:
    """Pair the containers that have no trip, in each arrival's unloading order."""
    if not draft.has("containers"):
        return
    containers = draft.tables["containers"]
    taken = set(containers["trip"])
    if "" not in taken:
        return
    loose = containers[containers["trip"] == ""].sort_values("unload_minutes", kind="stable")
    half_full: dict[str, str] = {}
    count: dict[str, int] = defaultdict(int)
    names = []
    for arrival in loose["arrival"]:
        name = half_full.pop(arrival, "")
        if not name:
            while not name or name in taken:
                count[arrival] += 1
                name = f"{arrival}-T{count[arrival]}"
            taken.add(name)
            half_full[arrival] = name
        names.append(name)
    containers.loc[loose.index, "trip"] = np.array(names, dtype=object)
    paired = f"{counted(len(names), 'container')} without a trip"
    trips = counted(len(set(names)), "trip")
    draft.note("containers", f"{paired} became {trips}, paired in unloading order")


def _format_version(draft: Draft) -> None:
    known = str(FORMAT_VERSION), str(FORMAT_WITH_DRIVERS)
    for row, key, value in draft.rows("about", "key", "value"):
        if key == "format" and value.removesuffix(".0") not in known:
            cause = (
                f"this tbp reads formats {' and '.join(known)}, not {quoted(value)}; upgrade tbp"
            )
            draft.error("about", row, "value", cause)


def _drivers(draft: Draft) -> None:
    for row, figure, value in draft.rows("setup_figures", "figure", "value"):
        try:
            _ = figure == DRIVERS and drivers_from(value)
        except ValueError as error:
            draft.error("setup_figures", row, "value", str(error))


def _levels_in_order(draft: Draft) -> None:
    for row, queue1, queue2 in draft.rows("areas", "queue1_percent", "queue2_percent"):
        if queue2 < queue1:
            cause = f"{as_given(queue2)} is below queue1_percent, {as_given(queue1)}"
            draft.error("areas", row, "queue2_percent", cause)


def _shifts(draft: Draft) -> None:
    shifts = []
    for row, area, start, end in draft.rows("staffing", "area", "start", "end"):
        if end <= start:
            draft.error("staffing", row, "end", f"{end} is not after the start, {start}")
        elif area and end > start:
            shifts.append((area, start, end, row))
    latest: dict[str, tuple[pd.Timestamp, int]] = {}
    for area, start, end, row in sorted(shifts):
        if area in latest and start < latest[area][0]:
            cause = f"overlaps the shift of {quoted(area)} in row {latest[area][1]}"
            draft.error("staffing", row, "start", cause)
        latest[area] = max(latest.get(area, (end, row)), (end, row))


def _arrivals_have_stands(draft: Draft) -> None:
    for row, on_block, stand in draft.rows("arrivals", "on_block", "stand"):
        if not stand and pd.notna(on_block):
            draft.error("arrivals", row, "stand", "is empty, but the flight came")


def _time_span(draft: Draft) -> None:
    """Refuse a mistyped month or year, which would stretch the replay over all the time between."""
    if not len(scheduled := draft.scheduled_arrivals()):
        return
    middle = pd.Timestamp(scheduled[(len(scheduled) - 1) // 2])
    columns = [
        (table, column, draft.tables[table][column])
        for table, actual in (("arrivals", "on_block"), ("departures", "off_block"))
        for column in ("scheduled", actual)
        if draft.has(table)
    ]
    if draft.has("updates"):
        updates = draft.tables["updates"]
        estimates = updates.loc[updates["field"].isin(["on_block", "off_block"]), "value"]
        columns.append(("updates", "value", pd.to_datetime(estimates, format="ISO8601")))
    for table, column, times in columns:
        days = abs(times.to_numpy() - middle.to_datetime64()) / np.timedelta64(1, "D")
        for at in np.flatnonzero(days > limits.DAYS_FROM_THE_MIDDLE).tolist():
            row, time = int(times.index[at]), times.iloc[at]
            cause = f"{time} is over {limits.DAYS_FROM_THE_MIDDLE} days from the day, {middle:%F}"
            draft.error(table, row, column, cause)


def _trips(draft: Draft) -> None:
    seen: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row, trip, arrival in draft.rows("containers", "trip", "arrival"):
        earlier = seen[trip]
        if earlier and earlier[0][1] != arrival:
            cause = f"{quoted(trip)} belongs to {quoted(earlier[0][1])} in row {earlier[0][0]}"
            draft.error("containers", row, "trip", cause)
        elif len(earlier) >= 2:
            draft.error("containers", row, "trip", f"{quoted(trip)} has more than two containers")
        earlier.append((row, arrival))


def _reachable(draft: Draft) -> None:
    if not draft.has("drive_times", "belt_times", "arrivals", "departures", "containers", "bags"):
        return
    from_stand, to_makeup = defaultdict(set), defaultdict(set)
    for _, stand, area in draft.rows("drive_times", "stand", "area"):
        from_stand[stand].add(area)
    for _, makeup, area in draft.rows("belt_times", "makeup", "area"):
        to_makeup[makeup].add(area)
    makeup_of = {flight: m for _, flight, m in draft.rows("departures", "flight", "makeup")}
    trip_of = {box: trip for _, box, trip in draft.rows("containers", "container", "trip")}
    stand_of = {
        flight: stand
        for _, flight, stand, on_block in draft.rows("arrivals", "flight", "stand", "on_block")
        if pd.notna(on_block) and stand in from_stand
    }
    needs = defaultdict(set)
    for _, container, departure, bags in draft.rows("bags", "container", "departure", "bags"):
        if bags > 0 and makeup_of.get(departure) in to_makeup:
            needs[trip_of.get(container)].add(makeup_of[departure])
    for row, trip, arrival in draft.rows("containers", "trip", "arrival"):
        makeups = sorted(needs.pop(trip, ()))
        stand = stand_of.get(arrival)
        if stand and not from_stand[stand].intersection(*(to_makeup[m] for m in makeups)):
            cause = (
                f"{quoted(trip)} has no reachable area: none has both a drive from stand "
                f"{quoted(stand)} and a belt to {', '.join(map(quoted, makeups))}"
            )
            draft.error("containers", row, "trip", cause)


def _idle_areas(draft: Draft) -> None:
    if not draft.has("staffing", "arrivals"):
        return
    scheduled, staffed = draft.scheduled_arrivals(), set()
    if len(scheduled):
        columns = "area", "start", "end", "bags_per_minute"
        areas, start, end, rate = (draft.tables["staffing"][name].to_numpy() for name in columns)
        during = (end > scheduled[0]) & (start < scheduled[-1] + np.timedelta64(2, "h"))
        staffed = set(areas[during & (rate > 0)])
    for row, area in draft.rows("areas", "area"):
        if area not in staffed:
            draft.warn("areas", row, "area", f"{quoted(area)} is closed while the flights arrive")


def _empty_containers(draft: Draft) -> None:
    filled = {container for _, container, bags in draft.rows("bags", "container", "bags") if bags}
    for row, container in draft.rows("containers", "container"):
        if container not in filled:
            draft.warn("containers", row, "container", f"{quoted(container)} holds no bags")


def _backward_connections(draft: Draft) -> None:
    if draft.errors:
        return
    bags = draft.tables["bags"]
    arrivals = draft.look_up("containers", "arrival", bags["container"].tolist())
    comes = draft.look_up("arrivals", "scheduled", arrivals)
    leaves = draft.look_up("departures", "scheduled", bags["departure"].tolist())
    backward = bags["departure"][leaves < comes]
    for row, departure in zip(backward.index, backward, strict=True):
        cause = f"{quoted(departure)} is scheduled to leave before these bags are to arrive"
        draft.warn("bags", row, "departure", cause)


def _resolve_references(draft: Draft) -> None:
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
            if values.tolist() != frame[column.name].tolist():  # setting a column is slow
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

"""Read a plan that comes from outside: an area for each trip."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from tbp.data.files.sheets import read_lone_table
from tbp.data.files.sources import Upload
from tbp.data.files.write import as_rows
from tbp.data.tables.cells import with_airline
from tbp.data.tables.grid import Grid
from tbp.data.tables.parsing import empty_table, parse_table, split_table
from tbp.data.tables.times import TimeReader
from tbp_core.day import PLAN, TABLES, Day, InputError, NameLookup, Problem, quoted
from tbp_core.model import NONE, Flags, Hub, Ints, index_of
from tbp_core.replay import Timeline

PlanSource = str | Path | Upload | Mapping[str, str] | pd.DataFrame


def read_plan(
    timeline: Timeline,
    source: PlanSource,
    day: Day | None = None,
    warnings: list[Problem] | None = None,
) -> Ints:
    """Return an area for each trip of the day, ignoring rows for an arrival that never came.

    Rows of containers need the `day`. `warnings` gets what was passed over, such as a row of
    totals.
    """
    grid, hub = _as_grid(source), timeline.hub
    problems: list[Problem] = []
    texts = split_table(grid, PLAN, problems, [] if warnings is None else warnings)
    rows = parse_table(texts, TimeReader(), problems)
    if rows is None:
        raise InputError(problems)
    containers = day.tables["containers"] if day else empty_table(TABLES["containers"])
    rows = _by_trip(rows, hub, containers, grid.file, problems)
    for column, names in (("trip", hub.trip_names), ("area", hub.area_names)):
        known = NameLookup(names, f"the day's {column}s")
        for row, name in zip(rows.index, rows[column], strict=True):
            try:
                known.resolve(name)
            except ValueError as error:
                problems.append(Problem(grid.file, str(error), row, column))

    trips, areas = index_of(rows["trip"], hub.trip_names), index_of(rows["area"], hub.area_names)
    usable = np.isin(trips, timeline.trips) & (areas != NONE)
    plan = np.full(len(hub.trip_names), NONE)
    plan[trips[usable]] = areas[usable]
    no_road, no_belt = unreachable(timeline, plan)
    for row, trip, area in zip(rows.index[usable], trips[usable], areas[usable], strict=True):
        stand = hub.stand_names[timeline.final.stand[hub.trips.arrival[trip]]]
        if no_road[trip] or no_belt[trip]:
            lack = f"drive from stand {quoted(stand)}" if no_road[trip] else "belt for its bags"
            cause = f"{quoted(hub.trip_names[trip])} cannot use {quoted(hub.area_names[area])}"
            problems.append(Problem(grid.file, f"{cause}: no {lack}", row, "area"))
    for trip in np.setdiff1d(timeline.trips, trips):
        problems.append(Problem(grid.file, f"trip {quoted(hub.trip_names[trip])} has no row"))
    if problems:
        raise InputError(problems)
    return plan


def _by_trip(
    rows: pd.DataFrame, hub: Hub, containers: pd.DataFrame, file: str, problems: list[Problem]
) -> pd.DataFrame:
    """Turn a flight's row into one for each of its trips that has no row of its own."""
    flights = NameLookup(hub.arrival_names, "the day's arrivals", flights=True)
    boxes = NameLookup(containers["container"], "the day's containers")
    trip_of = dict(zip(containers["container"], containers["trip"], strict=True))
    arrival_of = dict(zip(containers["container"], containers["arrival"], strict=True))
    # A plan of whole flights may name a container of each, or ones that the day does not know.
    loose = rows[rows["trip"] == ""]
    once = not loose.duplicated(["flight", "airline"]).any()
    if (loose["flight"] != "").all() and (once or not loose["container"].isin(trip_of).any()):
        rows = rows.assign(container="")
    sent: dict[str, dict[str, tuple[int, str]]] = {"trip": {}, "flight": {}}
    cells = rows[["trip", "container", "flight", "airline", "area"]]
    for row, trip, box, number, airline, area in cells.itertuples():
        column = "trip" if trip else "container" if box else "flight"
        try:
            name = trip or (trip_of[boxes.resolve(box)] if box else "")
            flight = "" if trip else find_arrival(flights, number, airline)
            if not (name or flight):
                raise ValueError("names neither a trip, a container nor a flight")
            if column == "container" and flight not in ("", arrival_of[box]):
                own = quoted(arrival_of[box])
                raise ValueError(f"{quoted(box)} came on {own}, not this flight")
            earlier = sent["trip" if name else "flight"]
            first, its_area = earlier.setdefault(name or flight, (row, area))
            if its_area != area:
                raise ValueError(
                    f"{quoted(box)} goes to {quoted(area)}, but row {first} sends its trip "
                    f"{quoted(name)} to {quoted(its_area)}, and both are towed together"
                    if column == "container"
                    else f"{quoted(name or flight)} is in row {first} already, with another area"
                )
        except ValueError as error:
            problems.append(Problem(file, str(error), row, column))
    found = [(row, trip, area) for trip, (row, area) in sent["trip"].items()]
    for flight, (row, area) in sent["flight"].items():
        trips = hub.trip_names[hub.trips_of(int(index_of([flight], hub.arrival_names)[0]))]
        found += [(row, name, area) for name in trips if name not in sent["trip"]]
    return pd.DataFrame(sorted(found), columns=["row", "trip", "area"]).set_index("row")


def find_arrival(flights: NameLookup, number: str, airline: str) -> str:
    """Find an arrival, which the day may know by its bare number or with its airline's code."""
    try:
        return flights.resolve(number)
    except ValueError:
        return flights.resolve(with_airline(number, airline))


def _as_grid(source: PlanSource) -> Grid:
    if isinstance(source, Mapping):
        source = pd.DataFrame({"trip": list(source), "area": list(source.values())})
    if isinstance(source, pd.DataFrame):
        return Grid("the plan", as_rows(source))
    return read_lone_table(source if isinstance(source, Upload) else Path(source), PLAN)


def unreachable(timeline: Timeline, plan: Ints) -> tuple[Flags, Flags]:
    """Flag the trips with no road to their area, and those with no belt from it.

    Any make-up ever announced will do: a dispatcher cannot be blamed for a later change.
    """
    hub, makeups = timeline.hub, timeline.makeup
    planned = plan != NONE
    no_road = np.isinf(hub.drive_seconds[timeline.final.stand[hub.trips.arrival], plan])
    routed = np.zeros((len(hub.departure_names), len(hub.area_names)), bool)
    np.logical_or.at(routed, makeups.flight, np.isfinite(hub.belt_seconds.T[makeups.value]))
    cut_off = ~routed[hub.connections.departure, plan[hub.connections.trip]]
    no_belt = np.bincount(hub.connections.trip, cut_off, len(plan)) > 0
    return planned & no_road, planned & no_belt

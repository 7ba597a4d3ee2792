"""From real flights to a whole day, with the user's own tables where there are any."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tbp_core.day.day import Day
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.references import Names
from tbp_core.day.schema import FORMAT_VERSION, TABLES
from tbp_core.files.find import Found, find_tables, table_named
from tbp_core.files.read import Hints, build_day, parse_tables
from tbp_core.files.sources import File, Source, files_in, label_of
from tbp_core.importers.flights import Schedule
from tbp_core.importers.lists import LISTS, add_unnamed_lists, read_lists
from tbp_core.importers.us_on_time import is_us_on_time, read_us_on_time
from tbp_core.synthetic.airport import (
    PIERS,
    Airport,
    assign_makeups,
    assign_stands,
    lay_out_airport,
)
from tbp_core.synthetic.assemble import Recipe, as_grid
from tbp_core.synthetic.baggage import pack_bags, share_out_bags
from tbp_core.synthetic.flights import NARROW, WIDE, arrival_delays
from tbp_core.synthetic.news import make_updates
from tbp_core.synthetic.shifts import plan_shifts

BAGS_AN_ARRIVAL = 60
USUAL_SEATS, USUAL_GROUND_MINUTES, USUAL_CLOSEOUT_MINUTES = 160, 50, 10
AREAS = 6
LAYOUT = ("areas", "drive_times", "belt_times")
BAGGAGE = ("containers", "bags")


def import_flights(
    sources: Sequence[Source],
    *,
    airport: str | None = None,
    date: pd.Timestamp | None = None,
    bags: int | None = None,
    seed: int = 0,
    hints: Hints | None = None,
) -> Day:
    """The sources hold US on-time files or a pair of lists, and any of the day's other tables."""
    hints, (on_time, found) = hints or Hints(), find_flight_tables(sources)
    if on_time:
        schedule = read_us_on_time(on_time, airport, date)
    else:
        if not (found.grids.keys() & LISTS.keys() or found.errors):
            cause = "is neither a US on-time file nor a pair of arrival and departure lists"
            raise InputError([Problem(label_of(sources), cause)])
        schedule = read_lists(found, (airport or "Imported").strip(), date, hints)
    own = Found(
        {n: g for n, g in found.grids.items() if n not in (*LISTS, "about")},
        found.errors,
        found.warnings,
    )
    hints = replace(hints, columns={t: c for t, c in hints.columns.items() if t not in LISTS})
    recipe = Recipe(
        bags=BAGS_AN_ARRIVAL * len(schedule.arrivals) if bags is None else bags,
        seed=seed,
        arrivals=len(schedule.arrivals),
    )
    return _complete(schedule, own, recipe, hints)


def find_flight_tables(sources: Sequence[Source]) -> tuple[list[File], Found]:
    """The US on-time files, and the tables in the others."""
    files = files_in(sources)
    on_time = list(filter(is_us_on_time, files))
    files = [file for file in files if file not in on_time]
    found = find_tables(files, label_of(sources), {**TABLES, **LISTS})
    used = {grid.file.split(", sheet ")[0] for grid in found.grids.values() if grid}
    if not on_time:
        add_unnamed_lists(found, [f for f in files if not (table_named(f.stem) or f.name in used)])
    return on_time, found


def _complete(schedule: Schedule, own: Found, recipe: Recipe, hints: Hints) -> Day:
    rng = np.random.default_rng(recipe.seed)
    date = schedule.arrivals["scheduled"].quantile(0.5, interpolation="lower").normalize()
    arrivals = _described(schedule.arrivals, "on_block", date, rng)
    departures = _described(schedule.departures, "off_block", date, rng)
    airport = _own_airport(own, hints)
    real = {
        "flights": True,
        "gate times": "on_block" in schedule.arrivals and "off_block" in schedule.departures,
        "stands": bool((arrivals["stand"] != "")[arrivals["on_block"].notna()].all()),
        "make-ups": bool((departures["makeup"] != "").all()),
        "layout": airport is not None,
        "staffing": "staffing" in own.grids,
        "bags": "bags" in own.grids,
        "updates": "updates" in own.grids,
    }
    if airport is None:
        airport = _made_up_airport(arrivals, departures, rng)
    else:
        _place_at(airport, arrivals, departures, rng)
    try:
        arrivals["bags"] = share_out_bags(arrivals, departures, recipe.bags, rng)
    except ValueError as error:
        raise InputError([Problem(schedule.name, str(error))]) from None
    tables = dict(zip(BAGGAGE, pack_bags(arrivals, departures, rng), strict=True))
    about = {"format": str(FORMAT_VERSION)} | {
        key: ", ".join(part for part, is_real in real.items() if is_real == wanted)
        for key, wanted in (("real", True), ("synthetic", False))
    }
    tables |= {
        "arrivals": arrivals,
        "departures": departures,
        "staffing": plan_shifts(arrivals, airport.areas),
        "updates": make_updates(arrivals, departures, date, rng),
        "about": pd.DataFrame({"key": list(about), "value": list(about.values())}),
    }
    if not real["layout"]:
        tables |= vars(airport)
    grids = {name: as_grid(name, frame, date) for name, frame in tables.items()} | own.grids
    name = schedule.name if f"{date:%F}" in schedule.name else f"{schedule.name} {date:%F}"
    return build_day(name, Found(grids, [], [*schedule.warnings, *own.warnings]), hints)


def _described(
    flights: pd.DataFrame, actual: str, date: pd.Timestamp, rng: np.random.Generator
) -> pd.DataFrame:
    """In minutes, with what the generator needs to know of each flight."""
    texts = "stand", "planned_stand", "makeup", "planned_makeup", "airline", "aircraft"
    flights = flights.assign(**{name: "" for name in texts if name not in flights})
    codes = [re.match(r"[A-Z]{3}(?=\s*\d)|\w\w|", name.upper()) for name in flights["flight"]]
    carrier = flights["airline"].where(
        flights["airline"] != "", [code[0] if code else "" for code in codes]
    )
    wide = flights["aircraft"].astype(str).str.contains(r"^(?:A?3[3458]|B?7[4678])").to_numpy()
    scheduled = (flights["scheduled"] - date) / pd.Timedelta(minutes=1)
    if actual in flights:
        times = (flights[actual] - date) / pd.Timedelta(minutes=1)
    else:
        late = (
            arrival_delays(wide, rng) if actual == "on_block" else rng.gamma(0.9, 8, len(wide)) - 2
        )
        times = scheduled + late.round()
    # An airline with a large share of the flights has a hub here, and most passengers change.
    share, piers = carrier.map(carrier.value_counts(normalize=True)), [pier for pier, *_ in PIERS]
    home = pd.factorize(carrier)[0] + np.where(share > 0.25, rng.integers(0, 3, len(share)), 0)
    closeout = flights.get("closeout_minutes", pd.Series(np.nan, flights.index))
    return flights.assign(
        scheduled=scheduled,
        **{actual: times.mask(flights["lost"]) if "lost" in flights else times},
        airline=carrier,
        wide=wide,
        seats=[
            (NARROW | WIDE).get(t, 290 if w else USUAL_SEATS)
            for t, w in zip(flights["aircraft"], wide, strict=True)
        ],
        transfer=np.clip(np.sqrt(share / share.max()), 0.25, 1),
        pier=np.array(piers)[home % len(piers)],
        ground=USUAL_GROUND_MINUTES,
        closeout_minutes=closeout.fillna(USUAL_CLOSEOUT_MINUTES),
    )


def _own_airport(own: Found, hints: Hints) -> Airport | None:
    needs = [(LAYOUT, (*LAYOUT, "staffing", "stands")), (BAGGAGE, BAGGAGE)]
    problems = [
        Problem(f"{name}.csv", f"is missing; {', '.join(group)} must come together")
        for group, needed_by in needs
        for name in group
        if name not in own.grids and (own.grids.keys() - {"stands"}) & set(needed_by)
    ]
    if problems or own.errors:
        raise InputError([*own.errors, *problems])
    if "areas" not in own.grids:
        own.grids.pop("stands", None)  # they would not fit the made-up layout
        return None
    mapped = {table: columns for table, columns in hints.columns.items() if table in LAYOUT}
    draft = parse_tables(
        Found(own.grids), {n: TABLES[n] for n in LAYOUT}, replace(hints, columns=mapped)
    )
    for name in LAYOUT:
        if draft.has(name) and draft.tables[name].empty:
            draft.error(name, None, None, "has no rows")
    draft.raise_errors()
    areas, drives, belts = (draft.tables[name] for name in LAYOUT)
    return Airport(areas.assign(share=1.0), drives[["stand"]].drop_duplicates(), drives, belts)


def _place_at(
    airport: Airport, arrivals: pd.DataFrame, departures: pd.DataFrame, rng: np.random.Generator
) -> None:
    """Flights without a stand or make-up take the airport's own in turn."""
    problems = []
    for flights, place, table in (
        (arrivals, "stand", "drive_times"),
        (departures, "makeup", "belt_times"),
    ):
        names = getattr(airport, table)[place].unique()
        known, in_turn = Names(names, table), np.resize(rng.permutation(names), len(flights))
        for flight, name in zip(flights["flight"], flights[place], strict=True):
            try:
                known.resolve(name)
            except ValueError as error:
                problems.append(Problem(f"flight {flight}", str(error), column=place))
        flights[place] = flights[place].where(flights[place] != "", in_turn)
    if problems:
        raise InputError(problems)


def _made_up_airport(
    arrivals: pd.DataFrame, departures: pd.DataFrame, rng: np.random.Generator
) -> Airport:
    """Real names of stands and make-ups are laid over made-up places, in natural order."""
    airport = lay_out_airport(AREAS, len(arrivals))
    stands = _laid_over(arrivals, "stand", airport.stands["stand"])
    makeups = _laid_over(departures, "makeup", airport.belt_times["makeup"].drop_duplicates())
    if stands.empty:
        planned, arrivals["stand"] = assign_stands(arrivals, airport.stands, rng)
        arrivals["planned_stand"] = np.where(planned == arrivals["stand"], "", planned)
    if makeups.empty:
        departures["makeup"] = assign_makeups(departures, rng)

    def renamed(table: pd.DataFrame, names: pd.DataFrame) -> pd.DataFrame:
        place = names.columns[0]
        return (
            table
            if names.empty
            else names.merge(table).drop(columns=place).rename(columns={"real": place})
        )

    airport = Airport(
        airport.areas,
        renamed(airport.stands, stands),
        renamed(airport.drive_times, stands),
        renamed(airport.belt_times, makeups),
    )
    _place_at(airport, arrivals, departures, rng)
    return airport


def _laid_over(flights: pd.DataFrame, place: str, made_up: pd.Series) -> pd.DataFrame:
    names = {*flights[place], *flights[f"planned_{place}"]} - {""}
    real = sorted(names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(9), name), name))
    spread = np.arange(len(real)) * len(made_up) // max(1, len(real))
    return pd.DataFrame({place: made_up.to_numpy()[spread], "real": real})

"""Make a whole day of real flights. What the user's files do not give is made up, and labelled."""

from contextlib import suppress

import numpy as np
import pandas as pd

from tbp.data.files.find import FoundTables
from tbp.data.files.read import Hints, build_day, parse_tables
from tbp.data.importers.day_parts import entries_of, labels_of, parts_of
from tbp.data.importers.merging import carrier_of
from tbp.data.importers.placing import (
    BAGGAGE,
    USUAL_GROUND_MINUTES,
    made_up_airport,
    own_airport,
    place_at,
    with_drives_to_estimate,
)
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.schedule import Schedule
from tbp.data.synthetic.aircraft import is_wide, seats_of
from tbp.data.synthetic.airport import PIERS, plan_shifts
from tbp.data.synthetic.baggage import pack_bags, pack_transfers, share_out_bags
from tbp.data.synthetic.flights import arrival_delays, departure_delays
from tbp.data.synthetic.generator import GeneratorOptions, as_grids
from tbp.data.synthetic.news import make_updates
from tbp.data.tables.cells import TIME_FORMAT
from tbp.data.tables.figures import FIGURES
from tbp.data.tables.grid import Grid
from tbp_core.day import Day, Entry, NameLookup, counted, one_or_more

BAGS_AN_ARRIVAL, USUAL_SEATS = 60, 160
"""An aircraft of the usual size brings so many made-up bags, and others in proportion."""

Transfers = pd.DataFrame | dict[str, pd.DataFrame]
"""They are bags by arrival and departure, or a bag log's tables, in which they are packed."""


def complete_day(
    schedule: Schedule,
    transfers: Transfers | None,
    own: dict[str, Grid | None],
    profile: Profile,
    hints: Hints,
    report: ImportReport,
    *,
    on_map: bool,
    by_terminal: bool = False,
) -> Day:
    """Build the day, using the user's `own` tables. A map can make up for missing drives.

    With `by_terminal`, a flight's terminal stands in for a stand or make-up that it lacks.
    """
    count = len(schedule.arrivals)
    seats = sum(map(_seats, schedule.arrivals["aircraft"]))
    bags = round(BAGS_AN_ARRIVAL * seats / USUAL_SEATS) if profile.bags is None else profile.bags
    GeneratorOptions(bags=bags, seed=profile.seed, arrivals=count)  # refuses what it cannot make up
    rng = np.random.default_rng(profile.seed)
    date = schedule.arrivals["scheduled"].quantile(0.5, interpolation="lower").normalize()
    arrivals = _for_generator(schedule.arrivals, "on_block", date, rng)
    departures = _for_generator(schedule.departures, "off_block", date, rng)
    if arrivals["on_block"].isna().all():
        raise report.refuse(schedule.name, "no arrival came; check the statuses and actual times")
    for flights, place in ((arrivals, "stand"), (departures, "makeup")) if by_terminal else ():
        known = (flights[place] == "") & (flights["terminal"] != "")
        flights[place] = flights[place].mask(known, "Terminal " + flights["terminal"])
    own = _usable(own, transfers is not None, report)
    if (airport := own_airport(own, hints, on_map=on_map)) is None:
        airport = made_up_airport(arrivals, departures, rng)
        tables = dict(vars(airport))
    else:
        tables = {}
        if on_map and (longer := with_drives_to_estimate(airport, arrivals)):
            if given := own.pop("drive_times", None):
                drives = len(airport.drive_times)
                were = one_or_more(drives, "was", "were")
                report.note(given.file, f"its {counted(drives, 'drive')} {were} kept")
            added = longer.stands[len(airport.stands) :]
            airport, tables = longer, {"drive_times": longer.drive_times, "estimated_drives": added}
        place_at(airport, arrivals, departures, rng)
    if "bags" in own:
        arrivals["bags"] = _own_bags(arrivals, own, hints)
    elif transfers is not None:
        if not isinstance(transfers, dict):
            transfers = dict(
                zip(BAGGAGE, pack_transfers(transfers, arrivals, departures), strict=True)
            )
        tables |= {name: transfers[name] for name in BAGGAGE}
        carried = tables["bags"].merge(tables["containers"]).groupby("arrival")["bags"].sum()
        arrivals["bags"] = carried.reindex(arrivals["flight"], fill_value=0).to_numpy()
    else:
        try:
            arrivals["bags"] = share_out_bags(arrivals, departures, bags, rng)
        except ValueError as error:
            raise report.refuse(schedule.name, str(error)) from None
        tables |= zip(BAGGAGE, pack_bags(arrivals, departures, rng), strict=True)
    if profile.bags is not None and ("bags" in own or transfers is not None):
        report.warn("the number of bags", "was not used, as the files have their own bags")
    tables["staffing"] = plan_shifts(arrivals, airport.areas)
    tables["updates"] = make_updates(arrivals, departures, date, rng)
    estimates = 0 if "updates" in own else _take_estimates(tables, schedule, date)
    tables = {name: frame for name, frame in tables.items() if name not in own}
    came = int(arrivals["bags"][~arrivals["lost"]].sum())
    parts = parts_of(schedule, tables, came, transfers is not None, estimates)
    tables |= {"arrivals": arrivals, "departures": departures}
    grids = as_grids(tables, labels_of(parts), date) | own
    report.entries += entries_of(parts)
    found = FoundTables(grids, [], report.warnings, list(report.account().entries))
    name = schedule.name if f"{date:%F}" in schedule.name else f"{schedule.name} {date:%F}"
    return build_day(name, found, hints)


def _seats(aircraft: str) -> int:
    return seats_of(aircraft) or USUAL_SEATS


def _usable(
    own: dict[str, Grid | None], transfers: bool, report: ImportReport
) -> dict[str, Grid | None]:
    own = dict(own)
    if "areas" not in own and (stands := own.pop("stands", None)):
        why = "places of stands need areas, drive_times and belt_times too"
        report.entries.append(Entry("unused", stands.file, why))
        report.warn(stands.file, f"was not used, as {why}")
    if transfers and (bags := own.get("bags")):
        raise report.refuse(bags.file, "there is a table of transfers too; keep one of them")
    return own


def _own_bags(arrivals: pd.DataFrame, own: dict[str, Grid | None], hints: Hints) -> np.ndarray:
    """Count each arrival's bags. A name that is not the day's is reported when it is checked."""
    draft = parse_tables(own, BAGGAGE, hints)
    draft.raise_errors()
    rows = draft.tables["bags"].merge(draft.tables["containers"], on="container")
    known = NameLookup(arrivals["flight"], "", flights=True)
    carried = dict.fromkeys(arrivals["flight"], 0)
    for name, bags in rows.groupby("arrival")["bags"].sum().items():
        with suppress(ValueError):
            carried[known.resolve(str(name))] += int(bags)
    return np.array(list(carried.values()))


def _take_estimates(tables: dict[str, pd.DataFrame], schedule: Schedule, date: pd.Timestamp) -> int:
    """Use the estimates of snapshots that say when they were taken, if most arrivals have some."""
    came = [one for one in schedule.movements if one.side == "arrival" and one.actual]
    rows = []
    for one in came:
        held = None
        for seen, estimate in sorted(one.estimates):
            if one.actual and seen < one.actual and estimate != held:
                minute = (seen - date) / pd.Timedelta(minutes=1)
                rows.append((minute, one.flight, "on_block", f"{(held := estimate):{TIME_FORMAT}}"))
    if 2 * len({row[1] for row in rows}) <= len(came):
        return 0
    made_up = tables["updates"]
    real = pd.DataFrame(rows, columns=made_up.columns, dtype=object)
    updates = pd.concat([made_up[made_up["field"] != "on_block"], real])
    tables["updates"] = updates.sort_values("time", kind="stable", ignore_index=True)
    return len(rows)


def _for_generator(
    flights: pd.DataFrame, actual: str, date: pd.Timestamp, rng: np.random.Generator
) -> pd.DataFrame:
    """Return the flights in minutes, with what the generator needs to know of each."""
    texts = "stand", "planned_stand", "makeup", "planned_makeup", "airline", "aircraft"
    flights = flights.assign(**{name: "" for name in (*texts, "terminal") if name not in flights})
    carrier = flights["airline"].where(flights["airline"] != "", flights["flight"].map(carrier_of))
    wide = np.array([is_wide(name) for name in flights["aircraft"]], bool)
    scheduled = (flights["scheduled"] - date) / pd.Timedelta(minutes=1)
    times = (flights[actual] - date) / pd.Timedelta(minutes=1)
    if (times.isna() & ~flights["lost"]).any():
        late = (
            arrival_delays(wide, rng) if actual == "on_block" else departure_delays(len(wide), rng)
        )
        times = times.fillna(scheduled + late.round())
    # An airline with a large share of the flights has a hub here, and most passengers change.
    share, piers = carrier.map(carrier.value_counts(normalize=True)), [pier for pier, *_ in PIERS]
    home = pd.factorize(carrier)[0] + np.where(share > 0.25, rng.integers(0, 3, len(share)), 0)
    closeout = flights.get("closeout_minutes", pd.Series(np.nan, flights.index))
    return flights.assign(
        scheduled=scheduled,
        **{actual: times.mask(flights["lost"])},
        airline=carrier,
        wide=wide,
        seats=list(map(_seats, flights["aircraft"])),
        transfer=np.clip(np.sqrt(share / share.max()), 0.25, 1),
        pier=np.array(piers)[home % len(piers)],
        ground=USUAL_GROUND_MINUTES,
        closeout_minutes=closeout.fillna(FIGURES["closeout_minutes"].assumed),
    )

"""Put direct runs into words and tables, the same on pages, in reports and on the command line."""

from typing import Any

import numpy as np

from tbp.analysis import (
    PERCENT,
    Leg,
    airline_of,
    as_written,
    flights_of,
    mean_interval,
    money,
    written,
)
from tbp.data import ROAD_FACTOR
from tbp.experiments import MOST_COMPARED, FleetCurve
from tbp_core.day import Day, counted
from tbp_core.model import Hub, Settings
from tbp_ui.palette import RUN_COLOUR
from tbp_ui.reports.airport_figures import currency_sign, passenger_source
from tbp_ui.reports.tables import Column, IntervalCell, Row

COST_A_VEHICLE = 800.0
"""A day is assumed to cost so much in any currency: 16 hours of a driver and a van at 50."""
USUAL_VEHICLES = 4
AIRLINE_COLUMNS = (
    Column("Airline"),
    Column("Saved a day", help="The mean over redraws, with its 95% interval."),
    Column("Share", ".0%", "Of all the bags that the runs save."),
)


def assumptions(day: Day, hub: Hub, settings: Settings) -> str:
    """Say which minutes of a run are assumed."""
    placed = ~np.isnan(hub.departure_places[:, 0]) & np.isfinite(hub.stand_places).any()
    drive = f"every drive takes {settings.run_minutes:g}"
    if placed.any():
        drive = (
            f"a drive is {ROAD_FACTOR:g} times the straight line on the day's map at "
            f"{settings.run_kmh:g} km/h ({written(100 * placed.mean(), PERCENT)} of departures "
            f"have a place on it, and other drives take {settings.run_minutes:g})"
        )
    due = f"a run is due {settings.run_closeout_minutes:g} before off-block"
    needs = f"passenger needs {settings.passenger_minutes:g} to connect"
    source = passenger_source(day, settings)
    last = f"and {due}. A {needs} ({source})" if source else f"{due}, and a {needs}"
    return (
        f"These minutes are assumptions, not data: picking the bags takes "
        f"{settings.picking_minutes:g}, {drive}, the handover takes {settings.handover_minutes:g}, "
        f"{last}. The runs are a heuristic's."
    )


def fleet_parts(
    day: Day, curve: FleetCurve, cost_a_bag: float, cost_a_vehicle: float, vehicles: int = 0
) -> dict[str, Any]:
    """Return what fleet.html needs, for so many vehicles, or else for as many as pay."""
    bags, gains = curve.bags(), curve.one_more(cost_a_bag, cost_a_vehicle)
    sure, most = curve.worth_having(cost_a_bag, cost_a_vehicle)
    shown, sign = min(vehicles or max(sure, 1), MOST_COMPARED), currency_sign(day)
    saved = [mean_interval(own) for own in bags.T]
    told = f"{counted(shown, 'vehicle')} can expect to save {written(saved[shown], 'bag a day')}"
    if curve.missed >= 1:
        share = written(100 * saved[shown].mean / curve.missed, PERCENT)
        told += f", which is {share} of the {written(curve.missed)} that would miss"
    assumed = "an assumed " if cost_a_vehicle == COST_A_VEHICLE else ""
    prices = f"{money(sign, cost_a_bag)} a bag and {assumed}{money(sign, cost_a_vehicle)} a vehicle"
    columns = [
        {
            "vehicles": number,
            "saved": saved[number],
            "gain": gain,
            "gain_figure": as_written(gain),
            "gain_text": money(sign, gain, sign=True),
        }
        for number, gain in enumerate(gains, 1)
    ]
    return {
        "told": f"{told}.",
        "pays": f"At {prices} a day, {_which_pay(sure, most)}.",
        "columns": columns,
        "top": max(1e-9, *(one.mean for one in saved)),
        "colour": RUN_COLOUR,
        "shown": shown,
        "currency": sign,
    }


def _which_pay(sure: int, most: int) -> str:
    if sure == MOST_COMPARED:
        return f"each of the {sure} that were tried still pays"
    if most == 0:
        return "not even one pays"
    told = {0: "none clearly pays", 1: "the first pays"}.get(sure, f"the first {sure} each pay")
    return f"{told}, and up to {most} may" if most > sure else f"{told}, and one more does not"


def airline_rows(
    day: Day, hub: Hub, curve: FleetCurve, vehicles: int, leg: Leg, cost_a_bag: float
) -> list[Row]:
    """Return a row for each airline with the bags that runs save it, the largest share first."""
    total, found = max(curve.bags()[:, vehicles].mean(), 1e-9), []
    for airline in airline_of(day, leg).unique():
        flights = flights_of(day, hub, airline, leg)
        saved = mean_interval(curve.bags(leg, flights)[:, vehicles])
        worth = cost_a_bag * curve.bags(f"{leg}_flown", flights)[:, vehicles].mean()
        found.append(Row(airline, (airline, IntervalCell(saved, "bag"), saved.mean / total, worth)))
    return sorted(found, key=lambda row: -row.cells[2])

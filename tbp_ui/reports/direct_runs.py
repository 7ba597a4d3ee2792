"""Put direct runs into words and tables, the same on pages, in reports and on the command line."""

from typing import Any

import numpy as np

from tbp.analysis import Leg, airline_of, flights_of, mean_interval
from tbp.data import ROAD_FACTOR
from tbp.experiments import MOST_COMPARED, FleetCurve
from tbp_core.day import Day, counted
from tbp_core.model import Hub, Settings
from tbp_ui.palette import RUN_COLOUR
from tbp_ui.reports.airport_figures import currency_sign, money, passenger_source
from tbp_ui.reports.plots import with_interval
from tbp_ui.reports.tables import Column, Row

COST_A_VEHICLE = 800.0
"""A day is assumed to cost so much in any currency: 16 hours of a driver and a van at 50."""
USUAL_VEHICLES = 4
AIRLINE_COLUMNS = (
    Column("Airline"),
    Column("Bags saved", help="The mean over redraws, with its 95% interval."),
    Column("Share", ".0%", "Of all the bags that the runs save."),
)


def assumptions(day: Day, hub: Hub, settings: Settings) -> str:
    """Say which minutes of a run are assumed."""
    placed = ~np.isnan(hub.departure_places[:, 0]) & np.isfinite(hub.stand_places).any()
    drive = f"every drive takes {settings.run_minutes:g}"
    if placed.any():
        drive = (
            f"a drive is {ROAD_FACTOR:g} times the straight line on the day's map at "
            f"{settings.run_kmh:g} km/h ({placed.mean():.0%} of departures have a place on it, and "
            f"other drives take {settings.run_minutes:g})"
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
    day: Day, curve: FleetCurve, cost_a_bag: float, cost_a_vehicle: float
) -> dict[str, Any]:
    """Return what fleet.html needs."""
    bags, gains = curve.bags(), curve.one_more(cost_a_bag, cost_a_vehicle)
    sure, most = curve.worth_having(cost_a_bag, cost_a_vehicle)
    shown, sign = sure or USUAL_VEHICLES, currency_sign(day)
    assumed = "an assumed " if cost_a_vehicle == COST_A_VEHICLE else ""
    saved = mean_interval(bags[:, shown])
    told = (
        f"{counted(shown, 'vehicle')} can expect to save {with_interval(saved, '')} of the "
        f"{curve.missed:,.0f} bags that miss, or {saved.mean / max(curve.missed, 1e-9):.0%}. At "
        f"{money(sign, cost_a_bag)} a bag and {assumed}{money(sign, cost_a_vehicle)} a vehicle "
        "a day, "
    )
    if sure == MOST_COMPARED:
        told += f"each of the {sure} that were tried still pays."
    elif most == 0:
        told += "not even one pays."
    else:
        told += {0: "none clearly pays", 1: "one pays"}.get(sure, f"the first {sure} each pay")
        told += f", with a close call up to {most}" if most > sure else ""
        told += ", and one more does not." if most < MOST_COMPARED else "."
    columns = [
        {
            "vehicles": at + 1,
            "saved": mean_interval(bags[:, at + 1]),
            "text": with_interval(mean_interval(bags[:, at + 1]), ""),
            "gain": gain,
            "gain_text": money(sign, with_interval(gain)),
        }
        for at, gain in enumerate(gains)
    ]
    top = max(1e-9, bags.max())
    return {
        "told": told,
        "columns": columns,
        "top": top,
        "colour": RUN_COLOUR,
        "shown": shown,
        "currency": sign,
    }


def airline_rows(
    day: Day, hub: Hub, curve: FleetCurve, vehicles: int, leg: Leg, cost_a_bag: float
) -> list[Row]:
    """Return a row for each airline with the bags that runs save it, the largest share first."""
    total, found = max(curve.bags()[:, vehicles].mean(), 1e-9), []
    for airline in airline_of(day, leg).unique():
        flights = flights_of(day, hub, airline, leg)
        saved = mean_interval(curve.bags(leg, flights)[:, vehicles])
        worth = cost_a_bag * curve.bags(f"{leg}_flown", flights)[:, vehicles].mean()
        found.append(Row(airline, (airline, with_interval(saved, ""), saved.mean / total, worth)))
    return sorted(found, key=lambda row: -row.cells[2])

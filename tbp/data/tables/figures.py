"""Declare an airport's single figures, and look up those that a day was built with."""

from contextlib import suppress
from typing import NamedTuple

from tbp_core.day import Day
from tbp_core.model import Settings

GIVEN, LEARNT, ASSUMED = "given", "learnt", "assumed"
USUAL_CURRENCY = "USD"
DRIVERS = "drivers"
"""It is their key in a set-up's file, their row in a day's figures, and their sheet's shape."""
FORMAT_WITH_DRIVERS = 2
"""A day that has drivers is written in this format, as an older tbp would pass them over."""
SPREADS = "unload_spread", "drive_spread"
FORMER_SPREAD = "reach_spread_minutes"
"""An earlier tbp learnt this in place of SPREADS. Files keep it, and nothing uses or shows it."""


class Figure(NamedTuple):
    """A figure is a number with its basis: given by the user, learnt from a log, or assumed."""

    value: float
    basis: str = GIVEN


class FigureKind(NamedTuple):
    """A kind of figure has its words, its range, and the value that is assumed for it."""

    label: str
    unit: str
    assumed: float
    least: float
    most: float


FIGURES = {
    "closeout_minutes": FigureKind("Close-out before off-block", "min", 10, 0, 240),
    "first_container_minutes": FigureKind("First container off", "min", 5, 0, 120),
    "first_wide_container_minutes": FigureKind("First container off a wide-body", "min", 7, 0, 120),
    "next_container_minutes": FigureKind("Each further container", "min", 1.5, 0, 30),
    FORMER_SPREAD: FigureKind("Spread of the time to an area", "min", 0, 0, 240),
    "unload_spread": FigureKind("Spread of unloading times", "", 0.2, 0, 1),
    "drive_spread": FigureKind("Spread of drive times", "", 0.25, 0, 1),
    "bags_per_minute_per_person": FigureKind("Bags a minute a person", "", 4, 0.1, 100),
    "passenger_minutes": FigureKind(
        "A passenger's shortest connection", "min", Settings().passenger_minutes, 0, 240
    ),
    "missed_bag_cost": FigureKind("Cost of a missed bag", "", 150, 0, 1e9),
    "usual_drive_minutes": FigureKind("Usual drive", "min", 7, 0, 240),
    "usual_belt_minutes": FigureKind("Usual ride on the belts", "min", 9, 0, 240),
    "desired_percent": FigureKind("Desired load", "%", 70, 2, 100),
    "queue1_percent": FigureKind("Top of the short queue", "%", 120, 100, 1000),
    "queue2_percent": FigureKind("Top of the long queue", "%", 140, 100, 1000),
}


def assumed_figure(name: str) -> Figure:
    """Return the figure that stands in where nobody has given one."""
    return Figure(FIGURES[name].assumed, ASSUMED)


def up_to_date(name: str, figure: Figure) -> Figure:
    """Return today's assumption in place of one that an earlier tbp wrote out."""
    return assumed_figure(name) if (name, *figure) == ("passenger_minutes", 10, ASSUMED) else figure


def setup_row(day: Day, name: str) -> tuple[str, str] | None:
    """Return the value and basis that a day records under this name, if it has them."""
    rows = day.tables["setup_figures"][["figure", "value", "basis"]].to_numpy().tolist()
    return next(((value, basis) for figure, value, basis in rows if figure == name), None)


def figure_of(day: Day, name: str) -> Figure:
    """Return a figure of the day's airport, or the assumed one if the day has no set-up."""
    if row := setup_row(day, name):
        with suppress(ValueError):
            if FIGURES[name].least <= (value := float(row[0])) <= FIGURES[name].most:
                return up_to_date(name, Figure(value, row[1]))
    return assumed_figure(name)


def currency_of(day: Day) -> str:
    """Return the currency of the day's airport, such as EUR."""
    return (setup_row(day, "currency") or ("",))[0] or USUAL_CURRENCY

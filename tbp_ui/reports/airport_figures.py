"""Put an airport's money and its passenger's connection into words, and say where each is from."""

from tbp.analysis import money
from tbp.data import (
    ASSUMED,
    FIGURES,
    GIVEN,
    LEARNT,
    USUAL_CURRENCY,
    currency_of,
    figure_of,
    learnt_curve,
)
from tbp_core.day import Day
from tbp_core.model import MissedCurve, Settings
from tbp_ui.reports.tables import Column

MOST_MONEY = FIGURES["missed_bag_cost"].most
_SOURCES = {GIVEN: "the airport's own figure", LEARNT: "learnt from the airport's logs"}


def currency_sign(day: Day) -> str:
    """Return what stands for the day's currency, such as US$ or EUR."""
    return sign_of(currency_of(day))


def sign_of(code: str) -> str:
    """Return what stands for a currency that is given by its code."""
    return "US$" if code.upper() == USUAL_CURRENCY else code


def money_column(day: Day) -> Column:
    """Return a table's column for what missed bags cost."""
    return Column(currency_sign(day), ",.0f", "Only for bags whose passenger flew.")


def usual_cost_a_bag(day: Day) -> float:
    """Return what a missed bag costs at the day's airport."""
    return float(figure_of(day, "missed_bag_cost").value)


def cost_in_words(day: Day, cost_a_bag: float) -> str:
    """Say where the cost of a missed bag that is in use comes from."""
    usual, basis = figure_of(day, "missed_bag_cost")
    sign = currency_sign(day)
    if cost_a_bag != usual:
        source = "the figure that was entered for this briefing"
    elif basis == ASSUMED and (sign, usual) == ("US$", FIGURES["missed_bag_cost"].assumed):
        source = "SITA's figure for a mishandled bag, and an assumption here"
    else:
        source = _SOURCES.get(basis, "an assumption")
    return f"{money(sign, cost_a_bag)} is {source}"


def curve_in_words(day: Day, settings: Settings) -> str:
    """Say where a bag's chance of missing its flight comes from."""
    sources = {
        MissedCurve(): "assumed to be as at Frankfurt Airport, by Barth et al. (2021)",
        learnt_curve(day): "learnt from the airport's bag logs",
    }
    source = sources.get(settings.missed_curve, "set for this briefing")
    return f"A bag's chance of a miss, by the time it has to spare, is {source}."


def passenger_source(day: Day, settings: Settings) -> str | None:
    """Say where the passenger's shortest connection comes from, or None if it is assumed."""
    minutes, basis = figure_of(day, "passenger_minutes")
    return _SOURCES.get(basis) if minutes == settings.passenger_minutes else None

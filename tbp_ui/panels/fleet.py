"""Show how many vehicles for direct runs pay, and whose bags they save."""

import streamlit as st

from tbp.analysis import Leg
from tbp.experiments import FleetCurve, FleetSavings
from tbp_core.day import Day, counted
from tbp_core.policies import Policy
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind_choice, choose_option
from tbp_ui.components.markup import literal, show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.redraws import await_answers, draws
from tbp_ui.reports.airport_figures import MOST_MONEY, currency_sign, money_column, usual_cost_a_bag
from tbp_ui.reports.caveats import redraws_in_words, times_in_words
from tbp_ui.reports.direct_runs import (
    AIRLINE_COLUMNS,
    COST_A_VEHICLE,
    airline_rows,
    assumptions,
    fleet_parts,
)
from tbp_ui.view import View

ABOUT_DIRECT_RUNS = (
    "In a direct run, a small vehicle takes the bags of one tight connection straight from the "
    "arriving aircraft to the departing one."
)


def ask_cost_a_bag(day: Day) -> float:
    """Ask what a missed bag costs. The answer holds on every page, for days that cost the same."""
    sign, usual = currency_sign(day), usual_cost_a_bag(day)
    return st.number_input(
        f"Cost of a missed bag, {literal(sign)}", 0.0, MOST_MONEY, step=10.0, format="%g",
        width=190, **bind_choice("cost_a_bag", usual),
    )  # fmt: skip


def ask_cost_a_vehicle(day: Day) -> float:
    """Ask what a vehicle costs a day. The answer holds on every page, in the same currency."""
    sign = currency_sign(day)
    return st.number_input(
        f"A vehicle a day, {literal(sign)}", 0.0, MOST_MONEY, step=50.0, format="%g",
        help="With its drivers. The default is an assumption.",
        width=190, **bind_choice("cost_a_vehicle", COST_A_VEHICLE),
    )  # fmt: skip


def show_fleet(
    view: View, day: OpenDay, policy: Policy, costs: tuple[float, float], leg: Leg, *, delays: bool
) -> int:
    """Show the savings at a bag's and a vehicle's `costs`. Return the vehicles shown, once any."""
    settings = view.claim_settings
    questions = list(map(FleetSavings, draws(view, day, policy, delays=delays)))
    if not (answers := await_answers(questions, "fleet", "Dispatching each number of vehicles")):
        return 0
    curve = FleetCurve(answers)
    parts, hub = fleet_parts(day.day, curve, *costs, view.vehicles), day.timeline.hub
    vehicles: int = parts["shown"]
    left, right = st.columns([3, 2], gap="large")
    with left:
        show("fleet", **parts, times=times_in_words(day.day, settings))
    with right:
        rows = airline_rows(day.day, hub, curve, vehicles, leg, costs[0])
        note = f"With {counted(vehicles, 'vehicle')}, by the airline of the {leg}."
        columns = *AIRLINE_COLUMNS, money_column(day.day)
        show_table("runs-by-airline", columns, rows, note=note, height=280)
    about = redraws_in_words(day.day, settings, view.redraws, delays=delays)
    show_text(f"{assumptions(day.day, hub, settings)} {about}", "quiet")
    return vehicles


def choose_vehicles(view: View) -> None:
    """Let the visitor set the number of vehicles that make direct runs in a replay."""
    counts = sorted({*range(13), 16, 20, view.vehicles})
    names = {count: counted(count, "vehicle") if count else "No direct runs" for count in counts}
    choose_option("Vehicles", names, 0, width=150, **bind_choice("vehicles"))

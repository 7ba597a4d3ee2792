"""Show the form for the model's settings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from tbp.analysis import TERM_NAMES
from tbp.data import figure_of
from tbp_core.day import Day
from tbp_core.model import (
    Settings,
    SettingsError,
    changed_from_defaults,
    flatten_settings,
    with_changes,
)
from tbp_ui.choices import EXACT
from tbp_ui.components.markup import show_text
from tbp_ui.reports.airport_figures import passenger_source
from tbp_ui.reports.caveats import SPREADS
from tbp_ui.view import View

PAPER = Settings(every=2)

# Label, least, most and help of each number.
_NUMBERS = {
    "every": ("Solve every, min", 1, 60, "The paper solves every 2 minutes."),
    "horizon": ("Horizon, min", 5, 240, "Flights due within this long are planned."),
    "omega": ("Hedged ahead (Ω), min", 0.0, 240.0, "SEMI draws scenarios for flights this close."),
    "seed": ("Seed", 0, 2**31, "Another seed gives other scenarios and another search."),
    "semi_scenarios": ("SEMI's scenarios", 1, 1000, "Drawn afresh for every solve."),
    "sto_scenarios": ("STO's scenarios", 1, 1000, "Drawn afresh for every solve."),
    "plus_scenarios": ("SEMI+'s scenarios", 1, 1000, "Kept from solve to solve."),
    "time_limit_seconds": ("HiGHS time limit, s", 1.0, 3600.0, "For one solve or check."),
}
_ASSUMED = {
    "passenger_minutes": ("Passenger, min", 0.0, 240.0, "The shortest connection that one makes."),
    "picking_minutes": ("Picking, min", 0.0, 240.0, "To take a run's bags out of the containers."),
    "run_minutes": ("Drive, min", 0.5, 60.0, "To or from a stand whose place is not known."),
    "run_kmh": ("Speed, km/h", 1.0, 100.0, "Between stands whose places are known."),
    "handover_minutes": ("Handover, min", 0.0, 240.0, "At the departing aircraft."),
    "run_closeout_minutes": ("Due, min", 0.0, 240.0, "A run is due this long before off-block."),
}
_LOCKS = {
    "last-solve": "As last planned before on-block",
    "on-block": "After one more solve at on-block",
}
_ENGINES = {"fast": "Fast search (a heuristic)", "exact": "Exact, with HiGHS (slow)"}
_EFFORTS = {"quick": "Quick: on the flights due soon", "thorough": "Thorough: on the whole horizon"}
_CHOICES = {
    "lock": ("Areas lock", _LOCKS),
    "engine": ("Engine", _ENGINES),
    "effort": ("The search's effort", _EFFORTS),
}
_SPREADS = {"unload_spread": "Unloading varies by, %", "drive_spread": "Drives vary by, %"}
_ORDERS = {"ready": "First unloaded", "tightest": "Tightest connection"}
_ABOUT_DRIVERS = (
    "How many tow the containers: a number such as 30, or shifts such as "
    "05:00-13:00=34, 13:00-05:00=25. Leave it blank if there is always one."
)
_WEIGHT_UNITS = {"drive": "a second", "belt": "a bag-second"}


def edit_settings(view: View, day: Day) -> None:
    """Show the Settings button, whose form is built only while it is open."""
    spreads = view.changed_settings.keys() & SPREADS  # where even a 0 is a change
    changed = len(changed_from_defaults(view.settings, view.day_settings).keys() | spreads)
    label = f"Settings ({changed} changed)" if changed else "Settings"
    with st.popover(label, key=f"settings-{view.revision}", on_change="rerun") as box:
        if box.open:
            with st.form("settings-form", border=False, width=800):
                _form(view, day)


def _form(view: View, day: Day) -> None:
    current = flatten_settings(view.settings)
    keys: dict[str, str] = {}

    def field(name: str) -> dict[str, Any]:
        return {"key": keys.setdefault(name, f"set-{name}-{view.revision}")}

    def numbers(table: Mapping[str, tuple[str, Any, Any, str]], across: int) -> None:
        columns = st.columns(across)
        for at, (name, (label, least, most, about)) in enumerate(table.items()):
            # A link may hold a value beyond the form's usual range.
            value, form = type(least)(current[name]), "%d" if type(least) is int else "%g"
            limits = min(least, value), max(most, value)
            columns[at % across].number_input(
                label, *limits, value, type(least)(1), form, help=about, **field(name)
            )

    top = st.container()  # the form is taller than a small window
    _ask_about_the_apron(view, day, field)
    numbers(_NUMBERS, 4)
    places = st.columns(len(_CHOICES))
    for column, (name, (label, words)) in zip(places, _CHOICES.items(), strict=True):
        column.radio(label, list(words), list(words).index(current[name]), words.get, **field(name))
    st.checkbox(
        "SEMI+ counts bags missed in short queues too, not only in jams",
        bool(current["price_queueing"]),
        **field("price_queueing"),
    )
    st.markdown("**Weights**, in points a bag unless it says otherwise")
    columns = st.columns(4)
    for at, (term, label) in enumerate(TERM_NAMES.items()):
        name, unit = f"weights.{term}", _WEIGHT_UNITS.get(term)
        step = 0.001 if term == "belt" else 0.5
        label = f"{label}, {unit}" if unit else label
        columns[at % 4].number_input(
            label, 0.0, 1e6, float(current[name]), step, "%g", **field(name)
        )

    if source := passenger_source(day, view.settings):
        st.markdown(f"**Assumptions** about direct runs. The passenger's time is {source}.")
    else:
        st.markdown("**Assumptions** about passengers and direct runs")
    numbers(_ASSUMED, 6)

    def apply() -> None:
        changes = {name: st.session_state[key] for name, key in keys.items()}
        changes["look_ahead"] = max(PAPER.look_ahead, changes["horizon"] + 60)
        changes["drivers"] = changes["drivers"].strip() or None
        percents = {name: changes.pop(name) for name in SPREADS}
        spreads = {name: round(p / 100, 6) for name, p in percents.items() if p is not None}
        try:
            settings = with_changes(view.settings, changes | dict.fromkeys(SPREADS, 0) | spreads)
        except SettingsError as error:
            st.session_state[f"settings-error-{view.revision}"] = f"Not applied: {error}."
            return
        if spreads != {name: one for name, one in view.changed_settings.items() if name in SPREADS}:
            view.times = ""  # or the switch would overrule what was just typed
        view.use_settings(settings)
        view.changed_settings |= spreads

    def reset(settings: Settings, times: str) -> None:
        view.use_settings(settings)
        view.times = times

    if error := st.session_state.get(f"settings-error-{view.revision}"):
        with top:
            show_text(error, "notice")
    with top.container(horizontal=True):
        st.form_submit_button("Apply", type="primary", on_click=apply)
        papers = replace(view.day_settings, every=PAPER.every, drivers=None)
        st.form_submit_button("Reset to the paper's", on_click=reset, args=(papers, EXACT))
        st.form_submit_button(
            "Reset to the defaults",
            help="The paper's values, but solving every minute, and with your airport's figures.",
            on_click=reset,
            args=(view.day_settings, ""),
        )


def _ask_about_the_apron(view: View, day: Day, field: Callable[[str], dict[str, Any]]) -> None:
    *columns, drivers, order = st.columns(4)
    for column, (name, label) in zip(columns, _SPREADS.items(), strict=True):
        own, given = figure_of(day, name), view.changed_settings.get(name)
        usual = f"{100 * own.value:.3g}"
        column.number_input(
            label, 0.0, 100.0, None if given is None else 100.0 * given, 5.0, "%g",
            placeholder="As usual", **field(name),
            help=f"If it is blank, times are exact, but vary by {usual}% ({own.basis}) wherever a "
            "saving is claimed. A number holds on every page, and 0 is exact.",
        )  # fmt: skip
    drivers.text_input(
        "Drivers", str(view.settings.drivers or ""), placeholder="Unlimited", help=_ABOUT_DRIVERS,
        **field("drivers"),
    )  # fmt: skip
    order.selectbox(
        "A driver takes first", list(_ORDERS), list(_ORDERS).index(view.settings.driver_order),
        _ORDERS.__getitem__, help="When several trips wait for a driver.", **field("driver_order"),
    )  # fmt: skip

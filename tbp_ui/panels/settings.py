"""Show the form for the model's settings, and the switch for researchers' tools."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

import streamlit as st

from tbp.analysis import TERM_NAMES, most_busy
from tbp.data import figure_of
from tbp_core.model import (
    Settings,
    SettingsError,
    changed_from_defaults,
    flatten_settings,
    with_changes,
)
from tbp_ui.background.open_days import OpenDay
from tbp_ui.choices import EXACT
from tbp_ui.components.controls import bind
from tbp_ui.components.markup import show_text
from tbp_ui.reports.airport_figures import passenger_source
from tbp_ui.reports.caveats import SPREADS
from tbp_ui.reports.drivers import HOW_TO_TYPE, peak_in_words
from tbp_ui.research import switch_research
from tbp_ui.streamlit_patches import Container
from tbp_ui.view import View

PAPER = Settings(every=2)
ABOUT_RESEARCH = (
    "Adds the policy STO, the solver's settings and weights, the check with HiGHS, studies, "
    "hindsight, evenness, points, and figures without queueing. Switching it off undoes what you "
    "chose there."
)
Field = Callable[[str], dict[str, Any]]
"""It returns the arguments that make a widget the form's field for the setting of this name."""

# Label, least, most and help of each number.
_PLANNING = {
    "every": ("Plan again every, min", 1, 60, "The paper solves every 2 minutes."),
    "horizon": ("Plan ahead, min", 5, 240, "The horizon: flights due so soon are planned."),
}
_NUMBERS = {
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
    "on-block": "After one more plan at on-block",
}
_ENGINES = {"fast": "Fast search (a heuristic)", "exact": "Exact, with HiGHS (slow)"}
_EFFORTS = {"quick": "Quick: on the flights due soon", "thorough": "Thorough: on the whole horizon"}
_CHOICES = {
    "engine": ("Engine", _ENGINES),
    "effort": ("The search's effort", _EFFORTS),
}
_SPREADS = {"unload_spread": "Unloading varies by, %", "drive_spread": "Drives vary by, %"}
_ORDERS = {"ready": "First unloaded", "tightest": "Tightest connection"}
_WEIGHT_UNITS = {"drive": "a second", "belt": "a bag-second"}


def edit_settings(view: View, day: OpenDay) -> None:
    """Show the Settings button, whose form is built only while it is open."""
    spreads = view.changed_settings.keys() & SPREADS  # where even a 0 is a change
    changed = len(changed_from_defaults(view.settings, view.day_settings).keys() | spreads)
    label = f"Settings ({changed} changed)" if changed else "Settings"
    with st.popover(label, key=f"settings-{view.revision}", on_change="rerun") as box:
        if box.open:
            switch = bind("research", view.research, partial(switch_research, view))
            st.toggle("Researchers' tools", help=ABOUT_RESEARCH, **switch)
            with st.form("settings-form", border=False, width=800):
                _form(view, day)


def _form(view: View, day: OpenDay) -> None:
    keys: dict[str, str] = {}

    def field(name: str) -> dict[str, Any]:
        return {"key": keys.setdefault(name, f"set-{name}-{view.revision}")}

    top = st.container()  # the form is taller than a small window
    _ask_about_the_apron(view, day, field)
    *columns, lock = st.columns([1, 1, 2])
    _ask_numbers(view, _PLANNING, columns, field)
    lock.selectbox(
        "A flight's areas are final", list(_LOCKS), list(_LOCKS).index(view.settings.lock),
        _LOCKS.__getitem__, **field("lock"),
    )  # fmt: skip
    if source := passenger_source(day.day, view.settings):
        st.markdown(f"**Assumptions** about direct runs. The passenger's time is {source}.")
    else:
        st.markdown("**Assumptions** about passengers and direct runs")
    _ask_numbers(view, _ASSUMED, st.columns(6), field)
    if view.research:
        _ask_about_the_solver(view, field)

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
        if view.research:
            papers = replace(view.day_settings, every=PAPER.every, drivers=None)
            st.form_submit_button("Reset to the paper's", on_click=reset, args=(papers, EXACT))
        st.form_submit_button(
            "Reset to the defaults",
            help="The paper's values, but solving every minute, and with your airport's figures.",
            on_click=reset,
            args=(view.day_settings, ""),
        )


def _ask_about_the_apron(view: View, day: OpenDay, field: Field) -> None:
    *columns, drivers, order = st.columns(4)
    for column, (name, label) in zip(columns, _SPREADS.items(), strict=True):
        own, given = figure_of(day.day, name), view.changed_settings.get(name)
        usual = f"{100 * own.value:.3g}"
        column.number_input(
            label, 0.0, 100.0, None if given is None else 100.0 * given, 5.0, "%g",
            placeholder="As usual", **field(name),
            help=f"If it is blank, times are exact, but vary by {usual}% ({own.basis}) wherever a "
            "saving is claimed. A number holds on every page, and 0 is exact.",
        )  # fmt: skip
    drivers.text_input(
        "Drivers", str(view.settings.drivers or ""), placeholder="Unlimited", **field("drivers"),
        help=f"They tow the containers. {HOW_TO_TYPE} {peak_in_words(most_busy(day.timeline))}",
    )  # fmt: skip
    order.selectbox(
        "A driver takes first", list(_ORDERS), list(_ORDERS).index(view.settings.driver_order),
        _ORDERS.__getitem__, help="When several trips wait for a driver.", **field("driver_order"),
    )  # fmt: skip


def _ask_about_the_solver(view: View, field: Field) -> None:
    current = flatten_settings(view.settings)
    st.markdown("**The solver**")
    _ask_numbers(view, _NUMBERS, st.columns(3), field)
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


def _ask_numbers(
    view: View,
    table: Mapping[str, tuple[str, Any, Any, str]],
    columns: Sequence[Container],
    field: Field,
) -> None:
    for column, (name, (label, least, most, about)) in zip(cycle(columns), table.items()):
        # A link may hold a value beyond the form's usual range.
        value = type(least)(getattr(view.settings, name))
        limits, form = (min(least, value), max(most, value)), "%d" if type(least) is int else "%g"
        column.number_input(label, *limits, value, type(least)(1), form, help=about, **field(name))

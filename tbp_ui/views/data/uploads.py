"""Settle what uploaded files leave open and preview their day, for the Data page's tabs."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from tbp.data import DATE_ORDERS, Doubt, FoundTables, GeneratorError, Hints, find_header
from tbp_core.day import Day, InputError, Problem, Table, counted
from tbp_core.replay import Timeline
from tbp_ui.charts.day_preview import capacity_preview, waves_preview
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import remembered
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.day_bar import show_problems

Result = TypeVar("Result")


def read_once(slot: str, inputs: Hashable, work: Callable[[], Result]) -> Result | InputError:
    """Return the work's result or its error, and work again only when the inputs change."""
    if st.session_state.get(slot, (None,))[0] != inputs:
        with st.spinner("Reading"):
            try:
                st.session_state[slot] = inputs, work()
            except InputError as error:
                st.session_state[slot] = inputs, error
            except GeneratorError as error:
                st.session_state[slot] = inputs, InputError([Problem("the options", str(error))])
    result: Result | InputError = st.session_state[slot][1]
    return result


def ask_hints(
    key: str, found: FoundTables | InputError, tables: Mapping[str, Table], said: dict[str, Any]
) -> Hints:
    """Ask for the order of dates and the columns that were not found. `said` keeps the answers."""
    dates = st.selectbox(
        "Dates like 03/09/2026",
        ["", *DATE_ORDERS],
        format_func=lambda order: order.capitalize() if order else "Work it out from the files",
        **remembered(said, f"{key}-dates", ""),
    )
    order = next((order for order in DATE_ORDERS if order == dates), None)
    return Hints(order, ask_columns(key, found, tables, said))


def ask_columns(
    key: str, found: FoundTables | InputError, tables: Mapping[str, Table], said: dict[str, Any]
) -> dict[str, dict[str, str]]:
    """Offer the headings that were not recognised for the columns that were not found."""
    columns: dict[str, dict[str, str]] = {}
    optional = []

    def ask(table: str, column: str, headings: list[str]) -> None:
        label = f"Which heading in {table} is {column}?".replace("_", r"\_")
        widget = f"{key}-{table}-{column}"
        if said.get(widget) not in headings:
            said.pop(widget, None)
        bound = remembered(said, widget, None)
        if heading := st.selectbox(label, headings, None, placeholder="None of them", **bound):
            columns.setdefault(table, {})[heading] = column

    for name, grid in () if isinstance(found, InputError) else found.grids.items():
        header = find_header(grid, tables[name]) if grid and name in tables else None
        # A matrix of times has no named columns at all.
        if header is None or (
            name.endswith("_times")
            and sum(map(bool, header.places.values())) < 2
            and len(header.unknown) > 3
        ):
            continue
        for column in tables[name].columns:
            places = header.places[column.name]
            if len(places) > 1:
                ask(name, column.name, [header.headings[at] for at in places])
            elif not places and header.unknown and not column.optional:
                ask(name, column.name, header.unknown)
            elif not places and header.unknown:
                optional.append((name, column.name, header.unknown))
    if optional:
        with st.expander("Headings that were not recognised"):
            for question in optional:
                ask(*question)
    return columns


def show_refusal(key: str, error: InputError, asked: Sequence[Doubt] = ()) -> None:
    """Show the problems for which an input was refused, and its warnings."""
    count = counted(len(error.problems), "problem")
    st.error(f"{count} to mend. Correct a choice, or drop the mended file. Nothing is changed.")
    show_problems(f"{key}-problems", error.problems)
    show_warnings(key, error.warnings, asked)


def show_headline(day: Day) -> None:
    """Say which day this is, how large, and which of its parts are real."""
    counts = [
        counted(len(day.tables[f"{noun}s"]), noun) for noun in ("area", "arrival", "departure")
    ]
    name = day.name.removesuffix(f" {day.date:%F}")
    with st.container(gap="xxsmall"):
        bags = counted(day.bags, "bag")
        show_text(f"{name}, {day.date:%d %B %Y}: {', '.join(counts)}, {bags}.", "lead")
        show_text(f"{day.origin}.", "quiet")


def show_details(key: str, day: Day, asked: Sequence[Doubt] = ()) -> None:
    """Show a day's warnings, its shape in two charts, and its reading account."""
    show_warnings(key, day.warnings, asked)
    timeline = Timeline.of(day)
    waves, load = waves_preview(timeline), capacity_preview(timeline)
    charts = [
        Chart("waves", waves, "Waves", "scheduled arrivals above, departures below"),
        Chart("load", load, "Bags against capacity", "bars: bags ready to tow; line: all areas"),
    ]
    show_charts(f"{key}-preview", charts, height="150px", zoom_key=day.name)
    show_text("How it was read", "lead")
    show("account", account=day.account)


def show_warnings(key: str, warnings: Sequence[Problem], asked: Sequence[Doubt] = ()) -> None:
    """Show the warnings, but for the doubts that stand on the page as questions."""
    if shown := tuple(w for w in warnings if not any(one.question in w.cause for one in asked)):
        st.warning(f"{counted(len(shown), 'warning')}. These do not stop a replay.")
        show_problems(f"{key}-warnings", shown)

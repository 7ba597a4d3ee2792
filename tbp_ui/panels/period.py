"""Choose a period, which is an airport and two dates, or else some days of no airport."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial

import streamlit as st

from tbp.data import DISPATCHERS, kept_as_coming, past_dates, samples
from tbp.experiments import AsConnections, DaySources, PeriodConnections, Runner, ask_each_day
from tbp_core.day import counted, listed
from tbp_core.policies import Policy
from tbp_ui.components.controls import bind, bind_choices, choose_option
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.panels.jobs import watch_job
from tbp_ui.reports.many_days import gaps_in_words
from tbp_ui.storage.airports import Airport, airport_of, airports
from tbp_ui.storage.days import areas_of, loose_days, path_of_day, told_apart
from tbp_ui.view import NO_AIRPORT, View

SPANS = {False: "This day", True: "A period"}


def choose_period(view: View) -> dict[str, str]:
    """Show the controls in the caller's row, and return the names of the chosen days by id.

    A day that has yet to happen is never among them.
    """
    every = {key: one for key, one in airports().items() if past_dates(one, None, None)}
    airport = airport_of(view.day_id)
    if view.airport_key in (NO_AIRPORT, *every):
        airport = every.get(view.airport_key)
    if every:
        airport = every.get(_choose_airport(view, every, airport))
    if airport is None:
        return _choose_days(view)
    first, last = _choose_dates(view, airport)
    dates = past_dates(airport, first, last)
    show_text(_in_words(airport, dates, first, last), "quiet")
    return {airport.day_ids[on]: airport.day_name(on) for on in dates}


def sources_of(names: Mapping[str, str]) -> DaySources:
    """Return the days that `choose_period` gave, as `ask_each_day` takes them."""
    return [(one, "") if one in samples() else (path_of_day(one), names[one]) for one in names]


def policy_for_period(view: View) -> Policy | None:
    """Return the policy, or None for dispatchers, so that a day with none is not left out."""
    return None if view.policy.name == DISPATCHERS else view.policy


def watch_connections(view: View, sources: DaySources) -> PeriodConnections | None:
    """Return the days' connections, or show the progress until they are replayed."""
    ask = AsConnections(policy_for_period(view), dict(view.changed_settings))

    def work(runner: Runner) -> PeriodConnections:
        return PeriodConnections.of(ask_each_day(sources, ask, runner))

    return watch_job((tuple(sources), ask.key), "Going through the days", work)


def choose_airline(view: View, airlines: Sequence[str], everyone: str) -> str | None:
    """Offer the airlines whose bags a period's figures may be narrowed to."""
    names = {"": everyone} | {name: name for name in filter(None, (*airlines, view.period_airline))}
    bound = bind("period-airline", view.period_airline, partial(setattr, view, "period_airline"))
    return choose_option("Airline", names, "", width=200, **bound) or None


def _choose_airport(view: View, every: dict[str, Airport], current: Airport | None) -> str:
    names = told_apart({key: one.name for key, one in every.items()})
    names[NO_AIRPORT] = "Samples and days of no airport"
    was = current.key if current else NO_AIRPORT
    key = choose_option("Airport", names, was, key=f"period-airport-{view.revision}", width=260)
    if key != was:
        view.show_period(key)
        refresh_soon(0.01)
    return key


def _choose_dates(view: View, airport: Airport) -> tuple[date, date]:
    past = past_dates(airport, None, None)
    kept = past[0], past[-1]
    given = view.first or kept[0], view.last or kept[1]
    first, last = (
        st.date_input(
            label, value, min(*given, kept[0]), max(*given, kept[1]), format="YYYY-MM-DD",
            key=f"period-{label}-{view.revision}-{kept}", width=120, label_visibility="collapsed",
        )
        for label, value in zip(("From", "Until"), given, strict=True)
    )  # fmt: skip
    if (first, last) != given:
        view.airport_key, view.first, view.last = airport.key, first, last
    return first, last


def _in_words(airport: Airport, dates: list[date], first: date, last: date) -> str:
    """Count the period's days, and name the dates that it lacks or that are out of date."""
    if last < first:
        return "The period ends before it begins."
    told = [f"{counted(len(dates), 'day')} of {airport.name}."]
    kept = airport.dates_between(first, last)
    if coming := [str(on) for on in kept if on not in dates]:
        told.append(f"Left out, as a schedule with no actual times: {listed(coming)}.")
    told += filter(None, [gaps_in_words(kept, first, last)])
    if stale := len(set(dates) & set(airport.stale_dates)):
        told.append(f"The Data page offers to rebuild {stale} of the days with the present set-up.")
    return " ".join(told)


def _choose_days(view: View) -> dict[str, str]:
    loose = {key: name for key, name in loose_days().items() if not kept_as_coming(key)}
    names = told_apart(loose) | {key: f"Sample {key}" for key in samples()}
    alike = _days_like(view.day_id, loose)
    chosen = st.multiselect(
        "Days", list(names), None, names.__getitem__, label_visibility="collapsed",
        placeholder="Choose the days", **bind_choices("period_days", names, alike),
    )  # fmt: skip
    return {key: names[key] for key in chosen}


def _days_like(day_id: str, loose: dict[str, str]) -> list[str]:
    """Return the days with this one's areas and, but for dates, its name; or else the samples."""
    if day_id not in loose:
        return [name for name in samples() if name != "small"]
    # A number of up to two digits at a word's end may be a terminal's, as in "T1 0309".
    stems = {key: re.sub(r"(?<![^\W_])[\d_ -]+|\d{3,}|[_ -]", "", loose[key]) for key in loose}
    areas = areas_of(day_id)
    alike = (key for key in loose if stems[key] == stems[day_id] and areas_of(key) == areas)
    return sorted(alike, key=loose.__getitem__)

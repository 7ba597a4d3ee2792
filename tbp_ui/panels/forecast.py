"""Show a coming day's forecast, and keep any one draw of that day from passing for history."""

from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from tbp.data import DISPATCHERS, airport_of
from tbp.experiments import (
    ComingDay,
    DayForecast,
    KeptForecast,
    forecast_questions,
    forecast_record,
    keep_forecast,
    kept_forecasts,
)
from tbp_core.model import Settings
from tbp_core.policies import DET, Policy
from tbp_ui.background.batches import Batch
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.jobs import watch_job
from tbp_ui.panels.redraws import show_failure, watch_redraws
from tbp_ui.panels.saving import saving
from tbp_ui.reports.forecast import (
    detail_parts,
    forecast_html,
    range_parts,
    record_in_words,
)
from tbp_ui.view import View

PRINT = "Download as one page"


def show_forecast(view: View, day: OpenDay, *, unfolded: bool) -> None:
    """Show the range, and under a fold the queues, the people and the connections to watch."""
    if (found := watch_forecast(view, day)) is None:
        return
    if _is_usual(view) and not view.changed_settings:
        with saving():
            keep_forecast(day.id, KeptForecast.of(found))
    left, right = st.columns([5, 1])
    with left:
        show("forecast_range", **range_parts(found))
    with right:
        record = list(filter(None, [record_in_words(watch_record(day.id))]))
        make = partial(forecast_html, found, day.title, record, None)
        download_button(PRINT, make, f"forecast-{day.day.date:%F}.html", help="Open it and print.")
    with st.expander("Queues, people and connections to watch", expanded=unfolded):
        show("forecast_details", **detail_parts(found))
        for line in record:
            show_text(line, "quiet")


def watch_forecast(view: View, day: OpenDay) -> DayForecast | None:
    """Return the forecast of a day that was opened as coming, or show its progress."""
    assert isinstance(day.day, ComingDay)
    policy = None if _is_usual(view) or not view.policy.reacts else view.policy
    batch = watch_redraws(forecast_questions(day.day, policy, view.settings))
    if batch.error:
        show_failure(batch, "forecast")
    elif not batch.all_answers():
        share = batch.done / len(batch.answers)
        st.progress(share, f"Trying the day with the delays of past days: {share:.0%}")
    else:
        return _forecast(day.day, policy, view.settings, batch)
    return None


def watch_record(day_id: str) -> pd.DataFrame:
    """Return the record of forecasts at a day's airport, which is empty until it is worked out."""
    airport = airport_of(day_id)
    forecasts, problems = kept_forecasts(airport) if airport else ({}, [])
    for problem in problems:
        show_text(str(problem), "quiet")
    if not (airport and forecasts):
        return pd.DataFrame()
    key = "record", *((airport.day_ids[on], one) for on, one in forecasts.items())
    record = watch_job(
        key, "Holding past forecasts against the days", partial(forecast_record, airport)
    )
    return record.table if record else pd.DataFrame()


def warn_of_one_draw(view: View, day: OpenDay) -> None:
    """Say on a page that plays a coming day that it shows one possibility."""
    box = st.empty()  # always there, or all below it would be drawn anew
    if isinstance(day.day, ComingDay):
        delays = (
            f"the delays of {day.day.past_day(0)['date']}" if day.day.past else "made-up delays"
        )
        with box.container(horizontal=True, vertical_alignment="center"):
            told = f"This day has not happened. What plays here is one possibility, with {delays}."
            show_text(told, "notice")
            _offer_forecast(view)


def show_instead_of_one_draw(view: View, day: OpenDay) -> bool:
    """Lead to the forecast, on a page that tells what happened, and tell if the day is coming."""
    if day.is_coming:
        told = "This day has no actual times, so there is nothing to tell of it yet. Choose a day "
        show_text(f"{told}that has happened, or see what to expect of this one.", "notice")
        _offer_forecast(view)
    return day.is_coming


def _offer_forecast(view: View) -> None:
    if st.button("See the forecast", type="primary"):
        view.tab, view.step = "", ""
        go_to_page("plan")


def _is_usual(view: View) -> bool:
    return view.policy.name == view.usual_names[0] and view.policy.name in (DISPATCHERS, DET.name)


@lru_cache(maxsize=4)
def _forecast(
    day: ComingDay, policy: Policy | None, settings: Settings, batch: Batch
) -> DayForecast:
    return DayForecast(day, forecast_questions(day, policy, settings), batch.all_answers() or [])

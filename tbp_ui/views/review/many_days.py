"""Show what the model expects of a period, and what recurs in its days."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

import streamlit as st

from tbp.experiments import PeriodReview, review_period
from tbp_core.day import counted
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import on_press, show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.jobs import offer_job
from tbp_ui.panels.period import policy_for_period, sources_of
from tbp_ui.reports.many_days import (
    MISSED,
    ONE_REPLAY,
    PAIRS_EXPLAINED,
    findings,
    period_workbook,
)
from tbp_ui.reports.review import expected_under
from tbp_ui.reports.tables import Column, frame_rows
from tbp_ui.view import View
from tbp_ui.views.plan.what_if import refuse_log_policy
from tbp_ui.views.review.flights import EXPECTED_COLUMNS, link_to

HOW = "To bring in more, import a range of dates on the Data page."
MIXED = "These days differ in their infeed areas. Check that they are of one airport and set-up."
PAIR_COLUMNS = EXPECTED_COLUMNS | {"Usual delay": Column("Usual delay, min", "z.0f")}


def show_many_days(view: View, names: Mapping[str, str]) -> None:
    """Offer to review the days that have these ids and names, and show what recurs in them."""
    if not (chosen := list(names)):
        show_text(f"Choose at least one day. {HOW}", "notice")
        return
    if refuse_log_policy(view):
        return
    sources, policy = sources_of(names), policy_for_period(view)
    changes = dict(view.changed_settings)
    work = partial(review_period, sources, policy, changes)
    label = f"Review {counted(len(chosen), 'day')}"
    key = "many-days", *chosen, policy, *changes.items()
    period = offer_job(key, label, "Replaying the days", work)
    if period is None:
        show_text(f"A review that is interrupted goes on where it stopped. {HOW}", "quiet")
        return
    for failure in period.failures:
        show_text(failure, "notice")
    if len({frozenset(one["areas"].tolist()) for one in period.summaries.values()}) > 1:
        show_text(MIXED, "notice")
    if period.summaries:
        _show_period(view, period, chosen)


def _show_period(view: View, period: PeriodReview, ids: Sequence[str]) -> None:
    def open_day_at(place: int | str, find: str = "") -> None:
        view.switch_day(ids[int(place)])
        if find:  # whose way back leads to the period
            view.look_up(find)
        else:
            view.period = False

    with st.container(horizontal=True, vertical_alignment="center"):
        show_text(expected_under(period.days["policy"].tolist()), "title")
        make = partial(period_workbook, period)
        download_button("Download all as Excel", make, "many-days.xlsx", key="many-days-workbook")
    show("findings", findings=findings(period))
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Bags expected to miss, day by day", anchor=False, help=ONE_REPLAY)
        show("calendar", weekdays=list(calendar.day_abbr), weeks=_weeks(period))
        origins = ". ".join(period.days["origin"].unique()[:2])
        note = "Darker is more bags expected to miss per 1,000. Select a day to open it."
        show_text(f"{note} {origins}.", "quiet")
    with right:
        st.subheader("Overloads that recur", anchor=False)
        cells = {(c["area"], c["hour"]): c for c in period.overloads.to_dict("records")}
        hours = [hour for _, hour in cells] or [0]
        span, days = range(min(hours), max(hours) + 1), len(period.days)
        show("recurring", areas=period.areas, hours=span, cells=cells, days=days)
        note = f"On how many of the {days} days an area is expected over capacity in that hour."
        show_text(f"{note} Select one to open its worst day.", "quiet")
    on_press("days", open_day_at)
    if len(period.days) > 1:
        _show_pairs(period, open_day_at)


def _show_pairs(period: PeriodReview, open_day_at: Callable[[int, str], None]) -> None:
    st.subheader(
        "Flight pairs that are expected to miss again and again", anchor=False, help=PAIRS_EXPLAINED
    )
    worst, arrivals = period.pairs["worst"], period.pairs["arrival"]
    columns, rows = frame_rows(period.tables["Flight pairs"])
    show_table(
        "recurring-pairs",
        [PAIR_COLUMNS.get(column.name, column) for column in columns],
        rows,
        empty="None.",
        note="Select one to open its worst day.",
        on_pick=lambda at: open_day_at(worst[at], link_to("arrival", arrivals[at])),
    )


def _weeks(period: PeriodReview) -> list[list[list[dict[str, Any]]]]:
    """Return for each week with a day, and each of its dates, the days on that date."""
    days, weeks = period.days, dict[date, list[list[dict[str, Any]]]]()
    least, most = days["per_thousand"].min(), days["per_thousand"].max()
    for place, day in zip(days.index, days.to_dict("records"), strict=True):
        on = date.fromisoformat(day["date"])
        week = weeks.setdefault(on - timedelta(on.weekday()), [[] for _ in range(7)])
        week[on.weekday()].append(
            {
                "place": place, "name": day["day"], "date": f"{on.day} {on:%b}",
                "missed": day[MISSED], "rate": day["per_thousand"],
                "shade": (day["per_thousand"] - least) / max(most - least, 0.2 * most, 1e-9),
            }
        )  # fmt: skip
    return list(weeks.values())

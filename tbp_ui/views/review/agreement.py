"""Show what the bag logs counted beside what the replay expects, and how well the two agree."""

from collections.abc import Sequence

import streamlit as st

from tbp.data import kept_with_log
from tbp.experiments import NOT_CHECKED, Agreement, sentences_of
from tbp_ui.charts.agreement import (
    FED_LEGEND,
    LEGEND,
    band_labels,
    day_labels,
    fed_in_figure,
    misses_figure,
)
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import bind_choice, choose_segment, folding_section
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.evidence import evidence_of, watch_check
from tbp_ui.panels.learning import show_learning
from tbp_ui.reports.agreement import as_shown
from tbp_ui.storage.airports import airport_of
from tbp_ui.view import View

HOW_TO_CHECK = "To check the model, add your bag log together with the flights on the Data page."
MOST_CHARTS = 12
_DETAILS = {
    "Check by day": "By day",
    "Check by airline": "By airline",
    "Check by flight": "By flight",
    "Check by connection time": "By connection time",
    "Check of bags fed in": "Bags fed in",
    "Check of the set-up": "Times and rates",
}


def show_agreement(view: View, day_ids: Sequence[str]) -> None:
    """Show the verdict on these days' replays, with its figures and the way to a better one."""
    with st.container(key="agreement"):
        if not (logged := list(filter(kept_with_log, day_ids))):
            line = evidence_of(day_ids[0]) if day_ids else NOT_CHECKED
            advice = (
                HOW_TO_CHECK if line == NOT_CHECKED else "No bag log covers what is shown here."
            )
            show_text(f"{line} {advice}", "quiet")
        elif (task := watch_check(logged)).running:
            st.progress(task.progress, "Holding the replay against the bag log")
        elif task.result is None:
            show_text(f"The check against the bag log failed: {task.error}.", "notice")
        elif task.result.tables:
            _show_result(view, task.result, logged, len(day_ids) - len(logged))


def _show_result(view: View, agreement: Agreement, ids: Sequence[str], unlogged: int) -> None:
    words, charts = sentences_of(agreement), _charts(agreement)
    columns = st.columns(2 if charts else 1, gap="medium")
    with columns[0]:
        show("agreement", words=words, agreement=agreement, unlogged=unlogged)
    if charts:
        with columns[1]:
            show_charts("agreement-chart", charts[:1], height="190px", zoom_key=" ".join(ids))
    airport = airport_of(ids[0])
    # A set-up that nobody has learnt from is the usual cause, so the cure stands right here.
    if airport and agreement.agrees is False:
        show_learning(view, airport)
    with folding_section("Counted beside expected, in detail", "counted") as box:
        if box.open:
            _show_details(agreement, charts)


def _charts(agreement: Agreement) -> list[Chart]:
    """Return the charts of missed bags: by day if there are several, and by connection time."""
    if agreement.counted.empty:
        return []
    days, bands = agreement.days, agreement.misses_by("connection")
    by_band = misses_figure(band_labels(bands["name"]), bands)
    charts = [Chart("bands", by_band, "By minutes to connect", LEGEND)]
    if len(days) > 1:
        by_day = misses_figure(day_labels(days), days, days["learnt_from"].tolist())
        charts.insert(0, Chart("days", by_day, "Day by day", LEGEND))
    return charts


def _show_details(agreement: Agreement, charts: Sequence[Chart]) -> None:
    titles = [title for title, table in agreement.tables.items() if len(table)]
    bound = bind_choice("agreement_table", among=titles)
    title = choose_segment("Detail", titles, None, format_func=_DETAILS.get, **bound)
    table, note = agreement.tables[title], ""
    if title == "Check of bags fed in":
        mean = "; a mean of the days" if table["date"].nunique() > 1 else ""
        areas = [
            Chart(f"fed-{at}", fed_in_figure(rows), str(area), FED_LEGEND + mean)
            for at, (area, rows) in enumerate(table.groupby("area"))
        ]
        show_charts("fed-in", areas[:MOST_CHARTS], height="150px", columns=min(2, len(areas)))
    elif title == "Check by connection time" and charts[1:]:
        show_charts("check-bands", charts[1:], height="190px")
    if title not in ("Check by day", "Check of bags fed in") and len(agreement.judged) < len(
        agreement.days
    ):
        note = "Days that the set-up was learnt from are left out."
    key = title.lower().replace(" ", "-")
    show_table(key, *as_shown(table), note=note, height=300)

"""How estimates behaved: the paper's Figures 4 to 9."""

from typing import Any

import numpy as np
import pandas as pd

from tbp.data.fitting.student_t import log_density
from tbp.data.fitting.survey import TREND_MINUTES, Survey
from tbp_ui.charts.common import layout, value_axis
from tbp_ui.components.charts import Chart, Figure
from tbp_ui.palette import BAND_COLOURS, INK, STEEL, faded

MOST_POINTS = 2500
BEFORE, ERROR = "minutes before the actual time", "actual − estimate, minutes"


def survey_charts(survey: Survey) -> list[Chart]:
    law, table = survey.pooled, survey.by_minute
    trend = f": mean {survey.trend[1]:.2f} {survey.trend[0]:+.3f} × lead" if survey.trend else ""
    fitted = f"location {law.location:.2f}, scale {law.scale:.2f}, df {law.df:.1f}"
    centre_and_spread = _banded(table, "location", STEEL) + _banded(
        table, "scale", BAND_COLOURS["queue2"]
    )
    charts = {
        "Error of each update": (f"Fig. 4{trend}", _updates(survey)),
        "All errors": (f"Fig. 5: {fitted}", _histogram(survey)),
        "Centre and spread": (
            "Fig. 6: location blue, scale orange",
            _figure(centre_and_spread, BEFORE, "minutes"),
        ),
        "Tails": (
            "Fig. 7: fewer degrees, more surprises",
            _figure(_banded(table, "df", STEEL), BEFORE, "degrees of freedom"),
        ),
        "Flights with an update": (
            "Fig. 8",
            _figure(_banded(table, "flights", STEEL), BEFORE, "flights"),
        ),
        "Age of the latest update": (
            "Fig. 9",
            _figure(_banded(table, "age", STEEL), BEFORE, "mean minutes"),
        ),
    }
    return [Chart(title, figure, title, note) for title, (note, figure) in charts.items()]


def _updates(survey: Survey) -> Figure:
    some = slice(None, None, -(-len(survey.lead) // MOST_POINTS))
    dots = _line(survey.lead[some], survey.error[some], faded(STEEL, 0.4))
    traces = [dots | {"mode": "markers", "marker": {"size": 3}, "hoverinfo": "skip"}]
    if survey.trend:
        ends = np.array([0, TREND_MINUTES])
        traces.append(_line(ends, np.polyval(survey.trend, ends), INK))
    figure = _figure(traces, "minutes until the estimate, when issued", ERROR)
    figure["layout"]["xaxis"]["range"], figure["layout"]["yaxis"]["range"] = [0, 100], _span(survey)
    return figure


def _histogram(survey: Survey) -> Figure:
    low, high = _span(survey)
    counts, edges = np.histogram(survey.error, np.arange(low, high + 1) - 0.5)
    smooth = np.linspace(low, high, 120)
    bars = {"type": "bar", "name": "", "x": (edges[:-1] + 0.5).tolist(), "y": counts.tolist()}
    density = len(survey.error) * np.exp(log_density(smooth, *survey.pooled))
    return _figure(
        [bars | {"marker": {"color": STEEL}}, _line(smooth, density, INK)], ERROR, "updates"
    )


def _span(survey: Survey) -> list[int]:
    return [round(survey.pooled.location + way * (6 * survey.pooled.scale + 2)) for way in (-1, 1)]


def _banded(table: pd.DataFrame, name: str, colour: str) -> list[dict[str, Any]]:
    """A line, inside its 95% confidence band if it has one."""
    if name not in table:
        return []
    table = table.dropna(subset=name)
    line = _line(table["before"], table[name], colour) | {"name": name}
    if f"{name}_low" not in table:
        return [line]
    before = np.concatenate([table["before"], table["before"][::-1]])
    limits = np.concatenate([table[f"{name}_low"], table[f"{name}_high"][::-1]])
    band = {
        "fill": "toself",
        "fillcolor": faded(colour, 0.2),
        "hoverinfo": "skip",
        "line": {"width": 0},
    }
    return [_line(before, limits, colour) | band, line]


def _line(x: Any, y: Any, colour: str) -> dict[str, Any]:
    x, y = (np.round(np.array(values, float), 2).tolist() for values in (x, y))
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "",
        "x": x,
        "y": y,
        "line": {"color": colour},
    }


def _figure(traces: list[dict[str, Any]], across: str, up: str) -> Figure:
    axes = {
        "xaxis": value_axis(across) | {"fixedrange": True},
        "yaxis": value_axis(up) | {"fixedrange": True},
    }
    return {"data": traces, "layout": layout(margin={"l": 50, "r": 10, "t": 6, "b": 38}, **axes)}

"""Draw how estimates behaved, as in the paper's Figures 4 to 9."""

from typing import Any

import numpy as np
import pandas as pd

from tbp.data import TREND_MINUTES, ErrorStatistics, log_density
from tbp_ui.charts.figures import Figure, Trace, bar_trace, figure, line_trace, value_axis
from tbp_ui.components.charts import Chart
from tbp_ui.palette import BAND_COLOURS, INK, STEEL, faded

MOST_POINTS = 2500
BEFORE, ERROR = "minutes before the actual time", "actual − estimate, minutes"


def error_charts(statistics: ErrorStatistics) -> list[Chart]:
    """Return the six charts of a log's errors."""
    pooled, table = statistics.pooled, statistics.by_minute
    trend = ""
    if statistics.trend:
        trend = f": mean {statistics.trend[1]:.2f} {statistics.trend[0]:+.3f} × lead"
    fitted = f"location {pooled.location:.2f}, scale {pooled.scale:.2f}, df {pooled.df:.1f}"

    def by_minute(unit: str, **colours: str) -> Figure:
        traces = [trace for name in colours for trace in _banded(table, name, colours[name])]
        return _figure(traces, BEFORE, unit)

    centre_and_spread = by_minute("minutes", location=STEEL, scale=BAND_COLOURS["queue2"])
    tails = by_minute("degrees of freedom", df=STEEL)
    charts = {
        "Error of each update": (f"Fig. 4{trend}", _updates(statistics)),
        "All errors": (f"Fig. 5: {fitted}", _histogram(statistics)),
        "Centre and spread": ("Fig. 6: location blue, scale orange", centre_and_spread),
        "Tails": ("Fig. 7: fewer degrees, more surprises", tails),
        "Flights with an update": ("Fig. 8", by_minute("flights", flights=STEEL)),
        "Age of the latest update": ("Fig. 9", by_minute("mean minutes", age=STEEL)),
    }
    return [Chart(title, drawn, title, note) for title, (note, drawn) in charts.items()]


def _updates(statistics: ErrorStatistics) -> Figure:
    some = slice(None, None, -(-len(statistics.lead) // MOST_POINTS))
    dots = _line(statistics.lead[some], statistics.error[some], faded(STEEL, 0.4))
    traces = [dots | {"mode": "markers", "marker": {"size": 3}, "hoverinfo": "skip"}]
    if statistics.trend:
        ends = np.array([0, TREND_MINUTES])
        traces.append(_line(ends, np.polyval(statistics.trend, ends), INK))
    drawn = _figure(traces, "minutes until the estimate, when issued", ERROR)
    drawn["layout"]["xaxis"]["range"] = [0, 100]
    drawn["layout"]["yaxis"]["range"] = _span(statistics)
    return drawn


def _histogram(statistics: ErrorStatistics) -> Figure:
    low, high = _span(statistics)
    counts, edges = np.histogram(statistics.error, np.arange(low, high + 1) - 0.5)
    smooth = np.linspace(low, high, 120)
    bars = bar_trace((edges[:-1] + 0.5).tolist(), counts.tolist(), STEEL, name="")
    density = len(statistics.error) * np.exp(log_density(smooth, *statistics.pooled))
    return _figure([bars, _line(smooth, density, INK)], ERROR, "updates")


def _span(statistics: ErrorStatistics) -> list[int]:
    centre, reach = statistics.pooled.location, 6 * statistics.pooled.scale + 2
    return [round(centre - reach), round(centre + reach)]


def _banded(table: pd.DataFrame, name: str, colour: str) -> list[Trace]:
    """Draw a line, inside its 95% confidence band if it has one."""
    if name not in table:
        return []
    table = table.dropna(subset=name)
    line = _line(table["before"], table[name], colour) | {"name": name}
    if f"{name}_low" not in table:
        return [line]
    before = np.concatenate([table["before"], table["before"][::-1]])
    limits = np.concatenate([table[f"{name}_low"], table[f"{name}_high"][::-1]])
    band = {"fill": "toself", "fillcolor": faded(colour, 0.2), "line": {"width": 0}}
    return [_line(before, limits, colour) | band | {"hoverinfo": "skip"}, line]


def _line(x: Any, y: Any, colour: str) -> Trace:
    x, y = (np.round(np.array(values, float), 2).tolist() for values in (x, y))
    return line_trace(x, y, name="", line={"color": colour})


def _figure(traces: list[Trace], across: str, up: str) -> Figure:
    x, y = value_axis(across, fixedrange=True), value_axis(up, fixedrange=True)
    return figure(traces, (50, 10, 6, 38), xaxis=x, yaxis=y)

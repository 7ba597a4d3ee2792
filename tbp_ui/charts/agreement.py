"""Draw what a bag log counted as solid bars, and what the replay expects as a hollow mark."""

from collections.abc import Sequence

import pandas as pd

from tbp_ui.charts.figures import Figure, bar_trace, escaped, figure, line_trace, value_axis
from tbp_ui.palette import GREY, INK, STEEL, faded

LEGEND = "bars: counted by the log; rings: expected by the replay"
FED_LEGEND = "bars: counted; line: expected"
_COUNTED, _EXPECTED = "%{y:,.0f} counted<extra></extra>", "%{y:,.1f} expected<extra></extra>"


def misses_figure(
    labels: Sequence[str], table: pd.DataFrame, faint: Sequence[bool] | None = None
) -> Figure:
    """Draw the missed bags of each row. The `faint` ones are no evidence."""
    places = list(range(len(labels)))
    colours = [faded(GREY, 0.4) if dim else STEEL for dim in faint or [False] * len(labels)]
    counted = [None if bags != bags else bags for bags in table["observed_missed"].tolist()]
    ring = {"symbol": "circle-open", "size": 11, "color": INK, "line": {"width": 2}}
    traces = [
        bar_trace(places, counted, STEEL, hovertemplate=_COUNTED, width=0.62)
        | {"marker": {"color": colours}},
        line_trace(places, table["replayed_missed"].tolist(), hovertemplate=_EXPECTED)
        | {"mode": "markers", "marker": ring, "cliponaxis": False},
    ]
    step = -(-len(labels) // 14)
    ticks = {"tickvals": places[::step], "ticktext": [*labels][::step], "tickangle": 0}
    x = ticks | {"fixedrange": True, "range": [-0.6, len(labels) - 0.4], "zeroline": False}
    x["ticklabelstandoff"] = 6  # a ring at 0 reaches below the axis
    y = value_axis("Missed bags", rangemode="tozero", fixedrange=True)
    return figure(traces, (56, 8, 8, 44), xaxis=x, yaxis=y, hovermode="x")


def day_labels(days: pd.DataFrame) -> list[str]:
    """Label days by their dates, and mark those that the set-up was learnt from."""
    dates = pd.to_datetime(days["date"])
    marks = ["<br>learnt" if learnt else "" for learnt in days["learnt_from"]]
    return [f"{on.day} {on:%b}{mark}" for on, mark in zip(dates, marks, strict=True)]


def band_labels(bands: pd.Series) -> list[str]:
    """Shorten the bands of connection time for an axis."""
    short = bands.str.replace(" to ", "–").str.replace(" min or more", "+").str.removesuffix(" min")
    return [escaped(text.replace("Under ", "<")).replace(" inbound flight", "<br>inbound")
            for text in short]  # fmt: skip


def fed_in_figure(rows: pd.DataFrame) -> Figure:
    """Draw one area's bags by quarter-hour. Several days are laid over one another, as a mean."""
    clock = rows["quarter_hour"] - pd.to_datetime(rows["date"])
    mean = rows.groupby(clock)[["observed_bags", "replayed_bags"]].sum() / rows["date"].nunique()
    mean = mean.reindex(pd.timedelta_range(mean.index.min(), mean.index.max(), freq="15min"))
    middles = pd.Timestamp(rows["date"].iloc[0]) + mean.index + pd.Timedelta(minutes=7.5)
    x, mean = middles.strftime("%Y-%m-%d %H:%M:%S").tolist(), mean.fillna(0).round(1)
    line = {"color": INK, "width": 1.5, "shape": "hvh"}
    traces = [
        bar_trace(x, mean["observed_bags"].tolist(), STEEL, hovertemplate=_COUNTED),
        line_trace(x, mean["replayed_bags"].tolist(), line=line, hovertemplate=_EXPECTED),
    ]
    axis = {"type": "date", "tickformat": "%H:%M", "hoverformat": "%H:%M", "showgrid": False}
    y = value_axis("Bags", rangemode="tozero", fixedrange=True)
    return figure(traces, (56, 8, 8, 24), xaxis=axis, yaxis=y, hovermode="x", bargap=0.1)

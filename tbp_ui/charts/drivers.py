"""Draw the drivers who are busy through a day, and the missed bags against their number."""

import numpy as np
import pandas as pd

from tbp.experiments import SLOT_MINUTES, DriverNeeds
from tbp_core.model import Hub
from tbp_core.replay import OnDuty
from tbp_ui.charts.figures import (
    Figure,
    bar_trace,
    figure,
    line_trace,
    time_axis,
    timestamps,
    value_axis,
)
from tbp_ui.charts.shifts import LOAD_COLOUR, PROPOSED_COLOUR, TODAY_COLOUR
from tbp_ui.palette import CAUSE_COLOURS, INK, STEEL, faded

MOST_COLOUR, TIGHTEST_COLOUR = faded(STEEL, 0.2), CAUSE_COLOURS["run"]
_LEGEND = {
    "showlegend": True,
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"color": INK}},
}


def busy_figure(hub: Hub, needs: DriverNeeds, usual: int | str | None) -> Figure:
    """Draw the drivers that the shifts need, and the usual ones, over those who are busy."""
    busy, minutes = needs.busy, needs.busy["minute"].to_numpy(float)
    span = minutes[0], minutes[-1] + SLOT_MINUTES
    middles, width = timestamps(hub, minutes + SLOT_MINUTES / 2), 60_000 * SLOT_MINUTES
    traces = [
        bar_trace(middles, busy[column].round().tolist(), colour, width=width, name=name)
        for column, colour, name in (
            ("most", MOST_COLOUR, "Busy at most"),
            ("usual", LOAD_COLOUR, "Usually busy"),
        )
    ]
    for name, drivers, line in (
        ("Today", usual, {"color": TODAY_COLOUR, "dash": "dot", "width": 2.5}),
        ("Needed", needs.setting, {"color": PROPOSED_COLOUR, "width": 2}),
    ):
        if drivers:
            on_duty = OnDuty.of(drivers)
            times = np.unique([*span, *on_duty.since.clip(*span)])
            counts, style = on_duty.at(times).tolist(), line | {"shape": "hv"}
            traces.append(line_trace(timestamps(hub, times), counts, name=name, line=style))
    x, y = time_axis(hub, *span), value_axis("drivers", rangemode="tozero", fixedrange=True)
    look = {"barmode": "overlay", "hovermode": "x"} | _LEGEND
    return figure(traces, (48, 8, 28, 24), xaxis=x, yaxis=y, **look)


def missed_figure(curve: pd.DataFrame) -> Figure:
    """Draw the missed bags that a shortage adds, under both orders of serving."""
    drivers, added = curve["drivers"].tolist(), curve["added"]
    error = {"array": (curve["added_high"] - added).round(1).tolist(), "color": STEEL}
    traces = [
        line_trace(drivers, bags.round(1).tolist(), mode="lines+markers", name=name, **look)
        for name, bags, look in (
            ("In the order of unloading", added, {"line": {"color": STEEL}, "error_y": error}),
            (
                "Tightest trip first",
                added - curve["tightest_saves"],
                {"line": {"color": TIGHTEST_COLOUR, "dash": "dash"}},
            ),
        )
    ]
    x = value_axis("drivers all day", tickformat=",d", fixedrange=True)
    y = value_axis("more missed bags a day", rangemode="tozero", fixedrange=True)
    return figure(traces, (56, 8, 28, 40), xaxis=x, yaxis=y, hovermode="x", **_LEGEND)

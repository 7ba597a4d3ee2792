"""Every area's load over the whole day, as a heat map."""

import numpy as np

from tbp.analysis.review import DayReview
from tbp_ui.charts.common import layout, plain, stamps, time_axis
from tbp_ui.components.charts import Figure
from tbp_ui.palette import BAND_COLOURS, STEEL, faded

HOTTEST = 160


def heat_figure(review: DayReview) -> Figure:
    outcome, steps = review.outcome, review.busy_steps
    minutes = np.array([outcome.minute_of(step) for step in range(steps.start, steps.stop + 1)])
    stops = {0: faded(STEEL, 0.08), 65: faded(STEEL, 0.55)} | dict(
        zip((85, 110, 130, HOTTEST), BAND_COLOURS.values(), strict=True)
    )
    heat = {
        "type": "heatmap",
        "x": stamps(outcome.hub, minutes),
        "z": [
            [None if np.isnan(v) else round(v) for v in row]
            for row in review.percent[:, steps].tolist()
        ],
        "customdata": [
            [f"{area} {at}" for at in minutes[:-1]] for area in range(len(review.percent))
        ],
        "zmin": 0,
        "zmax": HOTTEST,
        "colorscale": [[percent / HOTTEST, colour] for percent, colour in stops.items()],
        "colorbar": {"thickness": 10, "ticksuffix": "%", "outlinewidth": 0},
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": "%{x|%H:%M}: %{z}% of capacity<extra></extra>",
    }
    names = list(map(plain, outcome.hub.area_names))
    rows = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "autorange": "reversed",
        "fixedrange": True,
    }
    return {
        "data": [heat],
        "layout": layout(
            margin={"l": 90, "r": 8, "t": 4, "b": 22},
            xaxis=time_axis(outcome.hub, minutes[0], minutes[-1], most_ticks=20),
            yaxis=rows | {"showgrid": False, "zeroline": False},
        ),
    }

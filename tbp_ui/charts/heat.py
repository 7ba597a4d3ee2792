"""Draw every area's load over the whole day, as a heat map."""

import numpy as np

from tbp.analysis import DayReview
from tbp_ui.charts.figures import Figure, escaped, figure, lane_axis, time_axis, timestamps
from tbp_ui.palette import BAND_COLOURS, STEEL, faded

HOTTEST = 160


def heat_figure(review: DayReview) -> Figure:
    """Draw a row an area, with each step's load in percent of capacity as its colour."""
    outcome, steps = review.outcome, review.busy_steps
    minutes = np.array([outcome.minute_of(step) for step in range(steps.start, steps.stop + 1)])
    stops = {0: faded(STEEL, 0.08), 65: faded(STEEL, 0.55)}
    stops |= zip((85, 110, 130, HOTTEST), BAND_COLOURS.values(), strict=True)
    rows = review.percent[:, steps].tolist()
    heat = {
        "type": "heatmap",
        "x": timestamps(outcome.hub, minutes),
        "z": [[None if np.isnan(percent) else round(percent) for percent in row] for row in rows],
        "customdata": [[f"{area} {at}" for at in minutes[:-1]] for area in range(len(rows))],
        "zmin": 0,
        "zmax": HOTTEST,
        "colorscale": [[percent / HOTTEST, colour] for percent, colour in stops.items()],
        "colorbar": {"thickness": 10, "ticksuffix": "%", "outlinewidth": 0},
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": "%{x|%H:%M}: %{z}% of capacity<extra></extra>",
    }
    x = time_axis(outcome.hub, minutes[0], minutes[-1], most_ticks=20)
    names = list(map(escaped, outcome.hub.area_names))
    y = lane_axis(names, autorange="reversed", automargin=True)
    return figure([heat], (90, 8, 4, 22), xaxis=x, yaxis=y)

"""The apron map, for a day that has coordinates."""

import numpy as np

from tbp_core.analysis.snapshot import Snapshot
from tbp_ui.background.library import OpenDay
from tbp_ui.charts.apron import SOON_MINUTES, apron_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.markup import show_text
from tbp_ui.view import View


def has_map(day: OpenDay) -> bool:
    tables = day.day.tables
    return not (tables["stands"].empty or tables["areas"][["x", "y"]].isna().to_numpy().any())


def show_apron(view: View, day: OpenDay, snapshot: Snapshot) -> None:
    tables = day.day.tables
    areas = np.array(tables["areas"][["x", "y"]], float)
    stands = np.array(tables["stands"].set_index("stand").reindex(snapshot.hub.stand_names), float)
    chart = Chart("apron", apron_figure(snapshot, areas, stands, view.trip))
    show_charts("apron", [chart], height="420px", zoom_key=day.id, on_pick=view.select)
    show_text(
        "Squares are infeed areas, in the colour of their band. Filled circles are flights being "
        f"unloaded, open ones are due within {SOON_MINUTES} minutes. Select one to see why.",
        "quiet",
    )

"""The apron map, for a day that has coordinates."""

import numpy as np

from tbp_core.analysis.snapshot import Snapshot
from tbp_ui.background.library import OpenDay
from tbp_ui.charts.apron import SOON_MINUTES, apron_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.desk import Desk
from tbp_ui.markup import show_text


def has_map(day: OpenDay) -> bool:
    tables = day.day.tables
    return not (tables["stands"].empty or tables["areas"][["x", "y"]].isna().to_numpy().any())


def show_apron(desk: Desk, day: OpenDay, snapshot: Snapshot) -> None:
    tables = day.day.tables
    areas = np.array(tables["areas"][["x", "y"]], float)
    stands = np.array(tables["stands"].set_index("stand").reindex(snapshot.hub.stand_names), float)
    chart = Chart("apron", apron_figure(snapshot, areas, stands, desk.trip))
    show_charts("apron", [chart], height="420px", view=day.id, on_pick=desk.select)
    show_text(
        "Squares are infeed areas, in the colour of their band. Filled circles are flights being "
        f"unloaded, open ones are due within {SOON_MINUTES} minutes. Select one to see why.",
        "quiet",
    )

"""Show the areas' load against their bands."""

from collections.abc import Sequence
from typing import Any

from tbp_ui.charts.capacity import BANDS
from tbp_ui.components import mount


def show_loads(
    minutes: Sequence[dict[str, Any]],
    *,
    height: str,
    columns: int,
    percent: bool = True,
    ceiling: float | None = None,
    zoom_key: str = "",
) -> None:
    """Show the first of `minutes`, until the clock steps on to another of them.

    Bars above `ceiling` are cut off, so that the bands stay readable.
    """
    look = {"height": height, "columns": columns, "percent": percent, "ceiling": ceiling}
    mount("loads", "areas", look | {"minutes": minutes, "view": zoom_key, "bands": BANDS})

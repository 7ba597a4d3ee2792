"""Show the areas' load against their bands, or the apron in its place."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import streamlit as st

from tbp_core.policies import Policy
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.charts.capacity import BANDS, grid_columns, legend_entries, replay_charts, steps_around
from tbp_ui.choices import PICTURES, SPANS, UNITS
from tbp_ui.components import mount
from tbp_ui.components.controls import bind_choice, choose_segment
from tbp_ui.components.markup import show
from tbp_ui.view import View


def show_areas(
    view: View, replays: Sequence[LiveReplay], now: int, height: str, show_apron: Callable[[], None]
) -> None:
    """Show the areas' load charts with their legend, or the apron if the visitor chooses it."""
    settings, hub = view.settings, replays[0].record.timeline.hub
    with st.container(horizontal=True, vertical_alignment="center", key="chart-bar"):
        _choose("picture", PICTURES)
        if view.picture == "apron":
            waits = any(replay.record.timeline.handling.limits_drivers for replay in replays)
            tight = settings.missed_curve.hot_minutes
            runs = bool(view.vehicles) and len(replays) == 1  # two aprons are drawn without them
            show("apron_legend", tight=tight, runs=runs, waits=waits)
        else:
            show_legend([replay.policy for replay in replays], settings.step_minutes)
            _choose("unit", UNITS)
            _choose("span", SPANS)
    if view.picture == "apron":
        show_apron()
        return

    def charts_at(minute: int) -> dict[str, Any]:
        steps, size = steps_around(minute, settings), settings.step_minutes
        if view.span == "day":
            last = max(replay.end for replay in replays)
            steps = range(replays[0].record.timeline.start // size, last // size + 1)
        return _charts(tuple(replays), minute, steps)

    can_step = not view.playing and all(now < replay.reached for replay in replays)
    show_loads(
        [charts_at(minute) for minute in ([now, now + 1] if can_step else [now])],
        height=height if len(hub.area_names) > 3 else f"calc(1.5 * {height})",
        columns=grid_columns(len(hub.area_names)),
        percent=view.unit == "percent",
        zoom_key=f"{view.day_id} {view.span}",
    )


def _choose(name: str, options: Sequence[str]) -> None:
    """Show a row of buttons for the view's field of this name."""
    labels = {option: "Whole day" if option == "day" else option.capitalize() for option in options}
    choose_segment(name.capitalize(), options, None, format_func=labels.get, **bind_choice(name))


@lru_cache(maxsize=8)
def _charts(replays: Sequence[LiveReplay], minute: int, steps: range) -> dict[str, Any]:
    return replay_charts([replay.at(minute) for replay in replays], steps, detailed=True)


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


def show_legend(
    policies: Sequence[Policy], step_minutes: int, *extra: tuple[str, str, str]
) -> None:
    """Show the load charts' legend, after any `extra` entries."""
    entries = [*extra, *legend_entries(policies)]
    show("legend", title=f"Bags per {step_minutes} min", entries=entries)

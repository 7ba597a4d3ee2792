"""Make the briefing one HTML file, with the apron and charts on a slider. It fetches nothing."""

import base64
import gzip
import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from tbp.analysis import (
    OTHER_AIRLINES_FLIGHT,
    Leg,
    Scene,
    Snapshot,
    airline_of,
    flights_of,
    mean_interval,
    morning_peak,
    runs_for,
)
from tbp.experiments import Arrays
from tbp_core.day import Day
from tbp_core.replay import Record
from tbp_ui.charts.apron import LOOK, apron_side
from tbp_ui.charts.capacity import BANDS, grid_columns, legend_entries, replay_charts, steps_around
from tbp_ui.drawing import PLAYER, bundle
from tbp_ui.reports.briefing import PLUS, Briefing, airline_parts
from tbp_ui.reports.direct_runs import assumptions
from tbp_ui.reports.html import render
from tbp_ui.reports.plots import with_interval
from tbp_ui.terms import TERMS

MOST_CHARTS = 24_000
"""A day with more areas times minutes than this has its charts drawn only every few minutes."""


def briefing_html(
    briefing: Briefing,
    records: Mapping[str, Record],
    vehicles: int,
    run_savings: Sequence[Arrays],
    airline: str | None,
    leg: Leg,
    way: str,
    cost_a_bag: float,
) -> str:
    """Render the file. `run_savings` are what direct runs save, on each redraw."""
    plus = records[PLUS]
    code, hub = bundle(PLAYER), plus.timeline.hub
    theirs = flights_of(briefing.day, hub, airline, leg)
    saved = vehicles and mean_interval([a[leg][theirs].sum() for a in run_savings])
    data = _player_data(briefing.day, [records[briefing.baseline], plus], vehicles, airline)
    played = json.dumps(data, separators=(",", ":"))
    return render(
        "briefing_report",
        **briefing.story_for(airline, leg) | airline_parts(briefing, airline, leg, cost_a_bag),
        leg=leg,
        way=way,
        worst=_worst(briefing, airline, leg, way),
        vehicles=vehicles,
        runs_save=with_interval(saved, "") if saved and saved.sign > 0 else None,
        runs_assume=assumptions(briefing.day, hub, plus.settings),
        tight=plus.settings.missed_curve.hot_minutes,
        step_minutes=plus.settings.step_minutes,
        legend=[e for e in legend_entries([plus.policy]) if e[0] != "Likely range"],
        played=base64.b64encode(gzip.compress(played.encode(), 6, mtime=0)).decode(),
        code=code,
        code_hash=base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
    )


def _worst(briefing: Briefing, airline: str | None, leg: Leg, way: str) -> list[dict[Any, Any]]:
    worst = briefing.worst(airline, leg, way)
    for end in ("arrival", "departure") if airline is not None else ():
        own = worst[end].map(airline_of(briefing.day, end)) == airline
        worst = worst.assign(**{end: worst[end].where(own, OTHER_AIRLINES_FLIGHT)})
    return worst.to_dict("records")


def _player_data(
    day: Day, records: Sequence[Record], vehicles: int, airline: str | None
) -> dict[str, Any]:
    timeline = records[0].timeline
    start, end = timeline.start, max(record.end or 0 for record in records)
    areas = len(timeline.hub.area_names)
    columns = grid_columns(areas)
    every = math.ceil(areas * (end - start + 1) / MOST_CHARTS)
    runs = [(), runs_for(records[1], vehicles)]
    scenes = [Scene(day, r, end, own, airline) for r, own in zip(records, runs, strict=True)]
    return {
        "start": start,
        "end": end,
        "peak": min(end, morning_peak(timeline) + 20),
        "every": every,
        "terms": TERMS,
        "apron": LOOK | {"sides": list(map(apron_side, scenes)), "day": "", "height": "330px"},
        "look": {"bands": BANDS, "percent": True, "columns": columns, "height": "190px"},
        "charts": [_charts(records, minute) for minute in range(start, end + 1, every)],
    }


def _charts(records: Sequence[Record], minute: int) -> dict[str, Any]:
    steps = steps_around(minute, records[0].settings)
    return replay_charts([Snapshot(record, minute) for record in records], steps, detailed=False)

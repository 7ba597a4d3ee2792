"""Make the story one HTML file, with the apron and charts on a slider. It fetches nothing."""

import base64
import gzip
import hashlib
import json
import math
from collections.abc import Sequence
from typing import Any

from tbp.analysis import Scene, Snapshot, morning_peak, runs_for
from tbp_core.day import clock
from tbp_core.replay import Record
from tbp_ui.charts.apron import LOOK, apron_side
from tbp_ui.charts.capacity import BANDS, grid_columns, legend_entries, replay_charts, steps_around
from tbp_ui.drawing import PLAYER, bundle
from tbp_ui.reports.airline_period import name_in_a_file
from tbp_ui.reports.html import render
from tbp_ui.reports.story.airline_step import LEGS
from tbp_ui.reports.story.steps import whole_story
from tbp_ui.reports.story.stills import still_of
from tbp_ui.reports.story.story import Story
from tbp_ui.terms import TERMS

MOST_CHARTS = 24_000
"""A day with more areas times minutes than this has its charts drawn only every few minutes."""


def report_file(story: Story) -> str:
    """Name the file, so that an airline's own report is never taken for everyone's."""
    whose = name_in_a_file(story.airline) if story.airline else "all-airlines"
    return f"briefing-{whose}-{story.day.date:%F}.html"


def report_html(story: Story, planned: Record) -> str:
    """Render the file, which plays today beside `planned`. An airline's holds no other's bags."""
    story, day, vehicles = story.for_the_airline_alone(), story.day, story.trials.vehicles
    end = max(record.end or 0 for record in (story.record, planned))
    scenes = [
        Scene(day, story.record, end, (), story.airline),
        Scene(day, planned, end, runs_for(planned, vehicles), story.airline),
    ]
    code, minute = bundle(PLAYER), min(end, morning_peak(planned.timeline) + 20)
    played = json.dumps(_player_data(scenes, minute), separators=(",", ":"))
    return render(
        "briefing_report",
        **whole_story(story),
        story=story,
        date=f"{day.date:%A} {day.date.day} {day.date:%B %Y}",
        counted=LEGS[story.leg],
        stills=[still_of(scene, minute) for scene in scenes],
        still_at=clock(minute),
        settings=planned.settings,
        legend=[e for e in legend_entries([planned.policy]) if e[0] != "Likely range"],
        played=base64.b64encode(gzip.compress(played.encode(), 6, mtime=0)).decode(),
        code=code,
        code_hash=base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
    )


def _player_data(scenes: Sequence[Scene], minute: int) -> dict[str, Any]:
    records = [scene.record for scene in scenes]
    timeline = records[0].timeline
    start, end = timeline.start, int(scenes[0].until)
    areas = len(timeline.hub.area_names)
    columns = grid_columns(areas)
    every = math.ceil(areas * (end - start + 1) / MOST_CHARTS)
    return {
        "start": start,
        "end": end,
        "peak": minute,
        "every": every,
        "terms": TERMS,
        "apron": LOOK | {"sides": list(map(apron_side, scenes)), "day": "", "height": "330px"},
        "look": {"bands": BANDS, "percent": True, "columns": columns, "height": "190px"},
        "charts": [_charts(records, minute) for minute in range(start, end + 1, every)],
    }


def _charts(records: Sequence[Record], minute: int) -> dict[str, Any]:
    steps = steps_around(minute, records[0].settings)
    return replay_charts([Snapshot(record, minute) for record in records], steps, detailed=False)

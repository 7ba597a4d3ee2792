"""Draw one minute of the report's player without scripts, for a phone or a mail program."""

from typing import Any

import numpy as np

from tbp.analysis import Scene
from tbp_ui.palette import policy_colour
from tbp_ui.reports.story.day_steps import wave_columns

WIDTH = 600
MOST_AREAS, STEPS_SHOWN = 12, 19
FILLED = ("apron", "ctx", "hangar", "terminal")


def still_of(scene: Scene, minute: int) -> dict[str, Any]:
    """Return what story/still.html needs: the apron, and the busiest areas' loads."""
    outcome, layout, data = scene.outcome, scene.layout, scene.data()
    corners = np.vstack([layout.stands, layout.areas])
    margin = 0.12 * max(np.ptp(corners, axis=0).max(), 1)
    least, most = corners.min(axis=0) - margin, corners.max(axis=0) + margin
    scale = WIDTH / (most - least)[0]

    def pixels(points: Any) -> list[list[int]]:
        offsets = np.reshape(points, (-1, 2)) - [least[0], most[1]]
        return list((offsets * [scale, -scale]).round().astype(int).tolist())

    minutes, steps = scene.record.settings.step_minutes, outcome.steps
    step = min(max(minute // minutes - steps.start, 0), len(steps) - 1)
    work, room = outcome.work, outcome.capacity
    parked = [f["stand"] for f in data["flights"].values() if f["onBlock"] <= minute < f["leaves"]]
    busiest = sorted(np.argsort(-work[:, step], kind="stable")[:MOST_AREAS])
    names = scene.hub.area_names
    return {
        "label": scene.record.policy.label,
        "colour": policy_colour(scene.record.policy),
        "size": (WIDTH, round(scale * (most - least)[1])),
        "credit": data["credit"],
        "shapes": [(kind, kind in FILLED, pixels(points)) for kind, _, points in data["shapes"]],
        "stands": pixels(layout.stands),
        "aircraft": pixels(layout.stands[parked]),
        "areas": [
            (name, place, f"{work[at, step] / room[at, step]:.0%}" if room[at, step] else "closed")
            for at, (name, place) in enumerate(zip(names, pixels(layout.areas), strict=True))
        ],
        "loads": [
            wave_columns(work[at], room[at], steps.start, minutes, step, STEPS_SHOWN)
            | {"heading": names[at]}
            for at in busiest
        ],
    }

"""Prepare what drawing/apron.js needs, beside the scene itself."""

import json
from typing import Any

from tbp.analysis import Scene
from tbp_ui.palette import BAND_COLOURS, HIGHLIGHT, RUN_COLOUR, policy_colour

LOOK = {"bands": list(BAND_COLOURS.values()), "tight": HIGHLIGHT, "run": RUN_COLOUR}


def apron_side(scene: Scene) -> dict[str, Any]:
    """Return one policy's apron. Its scene is text, which a page can compare without walking it."""
    policy, text = scene.record.policy, json.dumps(scene.data(), separators=(",", ":"))
    return {"label": policy.label, "colour": policy_colour(policy), "scene": text}

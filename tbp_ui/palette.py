"""Give each policy and band a colour, readable on light and dark and by colour-blind readers."""

from itertools import cycle

from tbp_core.policies import Policy
from tbp_ui.offered import OFFERED

POLICY_COLOURS = {
    "nearest": "#8B8F98",
    "det": "#2B7FC4",
    "sto": "#C96FA8",
    "semi": "#0F9D77",
    "semi-plus": "#7A62D6",
    "careful": "#9C7A4B",
    "trainee": "#5B7FA6",
    "dispatchers": "#B5651D",
    "log": "#B5651D",
}
OWN_POLICY_COLOURS = ("#3AA6B9", "#B0508F", "#7F9A32")
CHANGED, CHANGED_COLOUR = "Changed", "#B0508F"
"""They are the label and the colour of any policy on a what-if's day."""
HIGHLIGHT = "#E0218A"
BAND_COLOURS = {"buffer": "#E3C93B", "queue1": "#E69F00", "queue2": "#D55E00", "penalty": "#A3246B"}
CAUSE_COLOURS = {
    "passenger": "#C9CDD4",
    "unavoidable": "#7D828C",
    "run": "#0E9AA7",
    "area": "#7A5CB8",
    "driver": "#E3B13B",
    "queueing": "#D55E00",
    "astray": "#B89B5E",
}
RUN_COLOUR = CAUSE_COLOURS["run"]
LEVER_COLOUR = "#3F9B8B"
"""The story's levers share it, as none of them answers just one cause."""
GREY = "#8B8F98"
STEEL = "#5F7C9E"
"""It is for data that belongs to no policy."""
GRID = "rgba(139,143,152,0.2)"
INK = "var(--st-text-color)"
"""It follows the theme. The chart component resolves it, as Plotly cannot."""
PAPER = "var(--st-background-color)"

BAND_OPACITY = 0.17
PLANNED_OPACITY = 0.48


def policy_colour(policy: Policy) -> str:
    """Return a policy's colour, which is the same on every page and in every report."""
    if policy.label == CHANGED:
        return CHANGED_COLOUR
    own = [name for name in OFFERED if name not in POLICY_COLOURS]
    colours = dict(zip(own, cycle(OWN_POLICY_COLOURS), strict=False)) | POLICY_COLOURS
    return colours.get(policy.name.split()[0], POLICY_COLOURS["log"])


def faded(colour: str, opacity: float) -> str:
    """Return a `#rrggbb` colour as `rgba(...)` with this opacity."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"

"""The search's constants are here, for each effort. docs/search.md explains them."""

import math
from typing import NamedTuple


class Tuning(NamedTuple):
    """The tuning holds the search's constants. Its defaults are the thorough search's."""

    push_share: float = 0.8
    """This share of moves push another trip out of the area that they enter."""
    swap_share: float = 0.5
    """This share of pushed trips go where the first came from."""
    double_push_share: float = 0.2
    rotation_share: float = 0.5
    partner_tries: int = 8

    hot: float = 0.45
    """Temperatures are multiples of a trip's usual loss at another area."""
    hot_with_scenarios: float = 1.0
    cold: float = 0.04
    heat_range: float = 2.5
    """A stretch starts up to this many times hotter or colder."""

    usual_strain: float = 0.5
    least_effort: float = 0.15
    most_effort: float = 2.0
    effort_with_scenarios: float = 0.65
    """A move costs over twice as much there, and the smoother landscape needs fewer."""
    least_trips: int = 20
    """A small window gets the moves of this many trips, which cost next to nothing."""

    whole_share: float = 0.25
    """This share of the moves go to the whole window at once, and the rest to stretches of it."""
    stretch_trips: int = 28
    stretch_moves_per_trip: int = 80

    most_descents: int = 20
    most_nearby: int = 200
    """Past this, the descent tries a sample of a trip's neighbours, or time would grow squared."""
    sampled_nearby: int = 50
    screening: bool = False
    """Drop a move by its trips' kept costs of leaving and entering, as if none had a pair."""

    focus_minutes: float = math.inf
    """Moves go to the trips whose bags go in within this long. The rest only descend."""
    share_of_moves: float = 1.0


THOROUGH = Tuning()
"""Its plans are those of tbp 0.1, which stored attempts rely on."""

QUICK = Tuning(
    focus_minutes=32.0,
    share_of_moves=0.2,
    least_effort=0.05,
    most_effort=4.0,
    least_trips=8,
    cold=0.1,
    whole_share=0.0,
    stretch_trips=20,
    stretch_moves_per_trip=30,
    screening=True,
    most_descents=4,
)

QUICK_WITH_SCENARIOS = QUICK._replace(
    focus_minutes=36.0,
    share_of_moves=0.26,
    most_effort=10.0,
    least_trips=1,
    push_share=0.6,
    swap_share=0.7,
    hot_with_scenarios=0.4,
    cold=0.14,
    heat_range=1.5,
    most_descents=2,
)
"""Nearly all that this search loses, it loses in a few jammed windows, so they get most moves."""

SKETCH = QUICK._replace(share_of_moves=0.0, most_descents=2)
"""It is for a plan whose binding part is chosen again afterwards."""

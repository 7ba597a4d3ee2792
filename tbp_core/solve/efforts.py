"""The search's efforts stand apart from `Tuning`, so that a new value needs no compiling."""

from tbp_core.solve.tuning import Tuning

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

"""Show the headline figures, for one policy or two side by side."""

from collections.abc import Mapping

from tbp_core.day import counted
from tbp_core.policies import Policy
from tbp_core.replay import Score
from tbp_ui.components.markup import Tile, show
from tbp_ui.palette import policy_colour


def show_headlines(scores: Mapping[Policy, Score]) -> None:
    """Show a tile for each main figure of the scores so far."""
    first = next(iter(scores.values()))

    def each(figure: str, form: str) -> list[str]:
        return [format(getattr(score, figure), form) for score in scores.values()]

    tiles = [
        Tile(
            "Missed bags",
            each("missed_bags_with_queueing", ",.1f"),
            "expected",
            "The sum of every locked bag's chance of missing its flight, on what is known now. "
            "It counts waits in the queue, which the paper's figure leaves out.",
            f"{first.missed_bags:,.1f} without queueing",
        ),
        Tile(
            "Late",
            each("late_bags", ",.0f"),
            "bags",
            "Bags that reach their departure's make-up after it closes.",
            f"{first.late_bags / max(first.bags, 1):.1%} of locked",
        ),
        Tile(
            "Overload",
            each("overload_minutes", ",.0f"),
            "area minutes",
            "Time for which an area has more work than it can take in, summed over the areas.",
        ),
        Tile(
            "Driving",
            each("drive_hours", ",.1f"),
            "hours",
            "From stand to infeed area, over all locked trips.",
            f"{60 * first.drive_hours / max(first.trips, 1):.1f} min a trip",
        ),
        Tile(
            "Cost so far",
            each("objective", ",.0f"),
            "points",
            "What the policies minimise: missed and late bags, driving, belt time and crowding, "
            "weighted. Points are not money.",
            "lower is better",
        ),
    ]
    policies = [(policy.label, policy_colour(policy)) for policy in scores]
    if len(scores) == 1:
        about = "Bags on the flights that have arrived. Their areas can no longer change."
        trips = counted(first.trips, "trip")
        tiles.insert(0, Tile("Locked so far", [f"{first.bags:,}"], "bags", about, trips))
    show("tiles", tiles=tiles, policies=policies if len(scores) > 1 else None)

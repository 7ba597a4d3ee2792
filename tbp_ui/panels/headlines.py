"""Show the headline figures, for one policy or two side by side."""

from collections.abc import Mapping

from tbp.analysis import FIGURE_UNITS, written
from tbp_core.policies import Policy
from tbp_core.replay import Score
from tbp_ui.components.markup import Tile, show
from tbp_ui.palette import policy_colour
from tbp_ui.view import current_view


def show_headlines(scores: Mapping[Policy, Score]) -> None:
    """Show a tile for each main figure of the scores so far."""
    first, research = next(iter(scores.values())), current_view().research
    alone = len(scores) == 1

    def tile(label: str, figure: str, about: str, detail: str = "") -> Tile:
        unit = FIGURE_UNITS.get(figure, "bag")
        # Two figures leave no room for their unit, which then stands by the label.
        values = [written(getattr(one, figure), unit if alone else "") for one in scores.values()]
        return Tile(label, values, "" if alone else f"in {unit}s", about, detail)

    tiles = [
        tile(
            "Expected to miss a flight", "missed_bags_with_queueing",
            "The sum of every arrived bag's chance of missing its flight, on what is known now. "
            "It counts waits in the queue, which the paper's figure leaves out.",
            f"{written(first.missed_bags)} without queueing" if research else "",
        ),
        tile(
            "Late for loading", "late_bags",
            "Bags that reach their departure's make-up after it closes. Some still fly.",
        ),
        tile(
            "Over capacity", "overload_minutes",
            "Time for which an area has more work than it can take in, summed over the areas.",
            "over all areas",
        ),
        tile(
            "Driving", "drive_hours",
            "From stand to infeed area, over all trips of the flights that have arrived.",
            f"{written(60 * first.drive_hours / max(first.trips, 1), 'minute')} a trip",
        ),
    ]  # fmt: skip
    if alone:
        about = "Bags on the flights that have arrived. Their areas can no longer change."
        trips = f"in {written(first.trips, 'trip')}"
        tiles.insert(0, tile("Arrived so far", "bags", about, trips))
    if research or not alone:  # points mean something only beside another policy's
        about = (
            "What the policies minimise: missed and late bags, driving, belt time and crowding, "
            "weighted. Lower is better. Points are not money."
        )
        tiles.append(tile("Cost so far", "objective", about))
    policies = [(policy.label, policy_colour(policy)) for policy in scores]
    show("tiles", tiles=tiles, policies=None if alone else policies)

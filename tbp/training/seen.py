"""The open trips at one minute, priced on the estimates."""

from dataclasses import dataclass
from functools import cached_property

from tbp_core.model.pricing import Prices
from tbp_core.model.settings import Settings
from tbp_core.model.window import Window, build_window, price_every_area
from tbp_core.policies.situation import Situation, window_steps


@dataclass(frozen=True, eq=False)
class Seen:
    situation: Situation
    settings: Settings

    @cached_property
    def window(self) -> Window:
        seen, settings = self.situation, self.settings
        return build_window(
            seen.hub, seen.known.facts, settings, trips=seen.trips, locked=seen.locked,
            steps=window_steps(seen.known.now, settings), weights=settings.weights,
        )  # fmt: skip

    @cached_property
    def prices(self) -> Prices:
        """[trip, area]"""
        seen = self.situation
        return price_every_area(seen.hub, seen.known.facts, self.settings, seen.trips)

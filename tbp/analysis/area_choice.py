"""Explain why a trip has the area that it has."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis.formatting import written
from tbp.analysis.solved_window import SolvedWindow
from tbp_core.day import counted
from tbp_core.model import NONE
from tbp_core.policies import CheaperArea, Policy

NOTICEABLE_POINTS = 0.5

CAUSES = {
    "drive": "the longer drive",
    "belt": "the longer ride on the belts",
    "missed": "the risk of missed bags",
    "late": "late bags",
    "crowding": "crowding",
}


@dataclass(frozen=True)
class AreaOption:
    """An area option is the cost of sending one trip there, with every other trip staying put."""

    area: int
    parts: dict[str, float]
    """These are its points by cause. There are none if the area was not offered."""
    drive_minutes: float
    obstacle: str = ""

    @property
    def total(self) -> float:
        return sum(self.parts.values()) if self.parts else np.inf


def area_options(solved: SolvedWindow, trip: int) -> list[AreaOption]:
    """Price every area for a trip as the solve saw it, the cheapest first."""
    window, prices = solved.window, solved.prices
    points = prices.points(solved.policy.weights(solved.settings))
    row, plan = int(np.searchsorted(window.trips, trip)), solved.plan.copy()
    plan[row] = NONE
    load = window.load(plan)
    crowding = -window.crowding(load)
    for area in range(len(crowding)):  # areas do not affect each other, so all are tried at once
        window.add_trip(load, row, area)
    crowding += window.crowding(load)
    options = []
    for area, cost in enumerate(window.cost[row]):
        minutes = float(prices.drive_seconds[row, area]) / 60
        if np.isinf(cost):
            obstacle = "closed" if prices.routed[row, area] else "no belt route"
            obstacle = "no road" if np.isinf(minutes) else obstacle
            options.append(AreaOption(area, {}, minutes, obstacle))
            continue
        plan[row] = area
        parts = {term: float(points[term][row, area]) for term in points}
        parts["crowding"] = max(0.0, float(crowding[area]))
        obstacle = "breaks pairing" if window.pairing.breaches(plan).any() else ""
        options.append(AreaOption(area, parts, minutes, obstacle))
    return sorted(options, key=lambda option: option.total)


def explain_choice(options: list[AreaOption], area: int, names: np.ndarray, policy: Policy) -> str:
    """Say in a sentence why a trip got `area` and not the strongest other option."""
    chosen = next(option for option in options if option.area == area)
    others = [option for option in options if option.parts and option is not chosen]
    if not chosen.parts:
        return f"It goes to {names[area]}, though the model finds {chosen.obstacle} for it."
    if not others:
        return f"{names[area]} is the only area that is reachable and open for this trip."
    best, nearest = others[0], min(others, key=lambda option: option.drive_minutes)
    closer = chosen.drive_minutes - nearest.drive_minutes
    if best.total < chosen.total - NOTICEABLE_POINTS:
        points = chosen.total - best.total
        cheaper = CheaperArea(
            chosen=names[area],
            saving=f"{names[best.area]} would cost {counted(points, 'point')} less",
            points=points,
            cause=_main_cause(chosen, best),
            chosen_is_nearest=closer <= 0,
            breaks_pairing=bool(best.obstacle),
        )
        return policy.why_not(cheaper)
    rival = nearest if closer > 0 else best
    extra = rival.total - chosen.total
    cost = "about the same"
    if extra >= NOTICEABLE_POINTS:
        cost = f"{counted(extra, 'point')} more, mostly from {_main_cause(rival, chosen)}"
    own, other = names[area], names[rival.area]
    if closer > 0:
        return f"{other} is {written(closer, 'minute')} closer than {own}, but would cost {cost}."
    return f"{own} is the shortest drive, and the next best, {other}, would cost {cost}."


def _main_cause(dearer: AreaOption, cheaper: AreaOption) -> str:
    return CAUSES[max(CAUSES, key=lambda part: dearer.parts[part] - cheaper.parts[part])]

"""Compare a flight's areas with the optimiser's, on what is known at that minute."""

from dataclasses import dataclass

import numpy as np

from tbp.analysis import CAUSES, SolvedWindow
from tbp.training.stretch import ADVICE_SEARCH
from tbp_core.day import clock, counted, listed
from tbp_core.model import Ints

COSTLY_POINTS = 40.0
"""It is about 80 seconds of driving, or a tenth of a missed bag. Less is not worth a warning."""


@dataclass(frozen=True)
class Assessment:
    """An assessment holds what a choice costs, and the help on it at each of three levels."""

    extra_points: float
    warning: str
    reason: str
    answer: str

    @property
    def costly(self) -> bool:
        return self.extra_points >= COSTLY_POINTS


def assess(advice: SolvedWindow, plan: Ints, arrival: int) -> Assessment:
    """Assess one flight's choice alone, with the flights to come making way as best they can."""
    window, hub = advice.window, advice.situation.hub
    rows = np.flatnonzero(hub.trips.arrival[window.trips] == arrival)
    chosen, best = advice.plan.copy(), advice.plan
    if (plan[rows] != best[rows]).any():
        chosen[rows] = plan[rows]
        chosen = ADVICE_SEARCH.improve(window.with_fixed(chosen, rows), chosen)
    extra = max(0.0, window.objective(chosen) - window.objective(best))
    answer = f"The optimiser would use {areas_in_words(hub.area_names, best[rows])}."
    if extra < COSTLY_POINTS:
        sound = "This looks sound.", "Nothing known now is clearly better."
        return Assessment(extra, *sound, answer)
    warning = f"This looks about {counted(round(extra, -1), 'point')} dearer than it need be."
    return Assessment(extra, warning, _reason(advice, chosen, rows, extra), answer)


def areas_in_words(names: np.ndarray, areas: Ints) -> str:
    """Name the area that all of a flight's trips use, or else each trip's."""
    if len(set(areas.tolist())) == 1:
        return str(names[areas[0]])
    return listed([f"{names[area]} for trip {at}" for at, area in enumerate(areas, 1)], most=99)


def _reason(advice: SolvedWindow, chosen: Ints, rows: Ints, extra: float) -> str:
    prices, weights = advice.prices, advice.policy.weights(advice.settings)

    def more(values: np.ndarray) -> float:
        return float((values[rows, chosen[rows]] - values[rows, advice.plan[rows]]).sum())

    parts = weights.points({term: more(amount) for term, amount in prices.amounts.items()})
    parts["crowding"] = extra - sum(parts.values())
    cause = max(parts, key=parts.__getitem__)
    if cause == "missed":
        return f"Tight connections: {more(prices.missed):.1f} more bags are expected to be missed."
    if cause == "drive":
        return f"It means {more(prices.drive_seconds) / 60:.1f} more minutes of driving."
    if cause != "crowding":
        return f"Mostly {CAUSES[cause]}."
    percent, area, minute = peak_load(advice, chosen, rows)
    place = advice.situation.hub.area_names[area]
    if percent <= 100:
        return f"Crowding: it takes room at {place} that other flights need around {clock(minute)}."
    return f"Crowding: even if others make way, {place} is at {percent:.0f}% at {clock(minute)}."


def peak_load(advice: SolvedWindow, plan: Ints, rows: Ints) -> tuple[float, int, int]:
    """Return the highest expected load in percent that some trips meet, its area and its minute."""
    window, peaks = advice.window, [(0.0, int(plan[rows[0]]), int(advice.situation.known.now))]
    work = window.work(window.load(plan)).mean(axis=0)
    for row in rows:
        area, choice = int(plan[row]), row * len(work) + plan[row]
        mean_bags = window.loads.of(choice).mean(axis=1)
        for step, bags in enumerate(mean_bags, window.loads.first[choice]):
            if bags >= 1:
                minute = (window.steps.start + int(step)) * advice.settings.step_minutes
                peaks.append((100 * work[area, step] / window.capacity[area, step], area, minute))
    return max(peaks)

"""Learn the dispatchers' habit from the areas that they chose, by maximum likelihood."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tbp.data.dispatchers.habit import Habit, waits_behind
from tbp.data.dispatchers.logged import LoggedChoices
from tbp.data.setups.places import pier_called
from tbp.data.setups.setup import USUAL
from tbp_core.day import Day
from tbp_core.model import NONE, Floats, Ints, Settings, offered_areas, price_every_area
from tbp_core.replay import Timeline

# These are the prior spreads. They keep a few flights from making an area certain or impossible.
_USUAL_SPREAD, _PIER_SPREAD, _AVERSION_SPREAD = 3.0, 1.5, 0.5


class Choice(NamedTuple):
    """A dispatcher sent a flight's bags to one area, of those in `waits`."""

    pier: str
    area: str
    waits: dict[str, float]


def learn_habit(days: Sequence[Day]) -> Habit | None:
    """Return the habit that best explains these days' logged areas, or None if they have none."""
    choices: list[Choice] = []
    for day in days:
        if len(day.tables["logged_areas"]):
            timeline = Timeline.of(day)
            choices += choices_made(timeline, LoggedChoices.of(day, timeline).area)
    return fit_habit(choices)


def choices_made(timeline: Timeline, logged: Ints) -> Iterator[Choice]:
    """Yield each logged flight's choice, which is the area that took most of its bags."""
    hub, final = timeline.hub, timeline.final
    on_block = final.on_block[hub.trips.arrival]
    arrivals = np.unique(hub.trips.arrival[logged != NONE])
    first_trips = np.searchsorted(hub.trips.arrival, arrivals)
    prices = price_every_area(hub, final, Settings(), first_trips)
    for arrival, reach, offered in zip(arrivals, prices.reach, offered_areas(prices), strict=True):
        trips, now = hub.trips_of(arrival), final.on_block[arrival]
        trips = trips[logged[trips] != NONE]
        area = np.bincount(logged[trips], hub.trips.bags[trips] + 1e-6).argmax()
        offered[area] = True  # whatever the roster says
        waits = waits_behind(hub, final, np.where(on_block < now, logged, NONE), now, reach)
        yield Choice(
            pier_called(hub.stand_names[final.stand[arrival]]),
            hub.area_names[area],
            dict(zip(hub.area_names[offered], waits[offered].tolist(), strict=True)),
        )


def fit_habit(choices: Sequence[Choice]) -> Habit | None:
    """Fit a conditional logit, in which each pier's shares lean on the usual ones."""
    from scipy import optimize  # it takes a while to load, and most days need no fit

    if not choices:
        return None
    areas = sorted({area for choice in choices for area in choice.waits})
    places = [USUAL, *sorted({choice.pier for choice in choices} - {USUAL})]
    place = np.array([places.index(choice.pier) for choice in choices])
    chosen = np.array([[choice.area == area for area in areas] for choice in choices])
    waits = np.array([[choice.waits.get(area, np.nan) for area in areas] for choice in choices])
    barred, waits = np.where(np.isnan(waits), np.inf, 0.0), np.nan_to_num(waits)
    spreads = np.full(len(places) * len(areas) + 1, _PIER_SPREAD)
    spreads[: len(areas)], spreads[-1] = _USUAL_SPREAD, _AVERSION_SPREAD

    def appeal(values: Floats) -> Floats:
        table = values[:-1].reshape(len(places), len(areas)).copy()
        table[1:] += table[0]
        return table

    def loss(values: Floats) -> tuple[float, Floats]:
        logs = special.log_softmax(appeal(values)[place] - values[-1] * waits - barred, axis=1)
        excess, by_place = np.exp(logs) - chosen, np.zeros((len(places), len(areas)))
        np.add.at(by_place, place, excess)
        by_place[0] = excess.sum(axis=0)
        slope = np.append(by_place, -(excess * waits).sum()) + values / spreads**2
        return ((values / spreads) ** 2).sum() / 2 - logs[chosen].sum(), slope

    bounds = [(-np.inf, np.inf)] * (len(spreads) - 1) + [(0.0, np.inf)]
    best = optimize.minimize(loss, 0 * spreads, jac=True, method="L-BFGS-B", bounds=bounds).x
    shares = special.softmax(appeal(best), axis=1).round(4).tolist()
    return Habit(
        {
            (name, area): share
            for name, row in zip(places, shares, strict=True)
            for area, share in zip(areas, row, strict=True)
        },
        round(float(best[-1]), 4),
    )

"""Pick the connections to watch, and hold that pick against simply taking the shortest."""

from typing import NamedTuple

import numpy as np

from tbp_core.model import Floats, Ints

MOST_WATCHED = 10
_LEAST_BAGS = 0.5
_BAND_MINUTES = 10
_DAYS_OF_TRUST = 14
"""With so many past days, a pair's own risk counts as much as that of all equally long ones."""


class WatchCheck(NamedTuple):
    """A check has the bags that miss a day on the list, and on as many bags with least time."""

    listed: float
    shortest: float
    shortest_pairs: float
    """Those bags are spread over so many connections."""


def to_watch(missed: Floats, bags: Floats, minutes: Floats) -> Ints:
    """Return the pairs with many bags at a high risk, given their [past day, pair] missed bags.

    One long delay in a few days says little of a flight, so its risk is drawn towards the usual.
    """
    own, band = missed.mean(axis=0), np.unique(minutes // _BAND_MINUTES, return_inverse=True)[1]
    usual = (np.bincount(band, own) / np.maximum(np.bincount(band, bags), 1))[band]
    trust = len(missed) / (len(missed) + _DAYS_OF_TRUST)
    risk = trust * own / np.maximum(bags, 1) + (1 - trust) * usual
    worst = np.argsort(-bags * risk**2 * (own >= _LEAST_BAGS), kind="stable")[:MOST_WATCHED]
    return worst[own[worst] >= _LEAST_BAGS]


def check_watching(missed: Floats, bags: Floats, minutes: Floats) -> WatchCheck:
    """Let each past day judge a list that was made without it."""
    group, found = np.unique(minutes, return_inverse=True)[1], []
    in_group = np.bincount(group, bags)
    for at, own in enumerate(missed):
        watched = to_watch(np.delete(missed, at, axis=0), bags, minutes)
        # Many connections are equally short, and count in proportion.
        room = bags[watched].sum() - (np.cumsum(in_group) - in_group)
        share = np.clip(room / np.maximum(in_group, 1), 0, 1)[group] * (bags > 0)
        found.append((own[watched].sum(), own @ share, share.sum()))
    return WatchCheck(*np.mean(found, axis=0).tolist())

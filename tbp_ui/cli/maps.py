"""Apply `--airport-map` and `--area`, for the commands that make a day."""

from argparse import Namespace
from collections.abc import Callable

import numpy as np

from tbp import Day
from tbp.data import MapPlacement, in_metres, read_map
from tbp_core.model import SettingsError


def map_placer(options: Namespace) -> Callable[[Day], Day]:
    """Return a function that puts a day on the map that was asked for, or leaves it as it is."""
    if options.airport_map is None:
        if options.area:
            raise SettingsError("--area goes with --airport-map")
        return lambda day: day
    airport, placed = read_map(options.airport_map), {}
    assert airport.centre
    for given in options.area:
        name, _, place = given.rpartition("=")
        try:
            degrees = np.array(place.split(","), float).reshape(1, 2)
        except ValueError:
            raise SettingsError(f"--area takes NAME=LATITUDE,LONGITUDE, not {given!r}") from None
        placed[name] = in_metres(degrees, airport.centre)[0]
    return lambda day: MapPlacement(day, airport).on_map(placed)

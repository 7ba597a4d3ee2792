"""Join a day's logged bags to their flights, which all that is measured starts from."""

import numpy as np
import pandas as pd

from tbp_core.day import Day
from tbp_core.model import Floats


def scans_of(day: Day) -> pd.DataFrame:
    """Return `logged_bags` with each bag's trip and arrival. Times are seconds, or NaN."""
    bags, boxes = day.tables["logged_bags"], day.tables["containers"].set_index("container")
    return bags.assign(
        area=bags["area"].fillna(""),
        at_area=bags["at_area"].astype(float),
        at_makeup=bags["at_makeup"].astype(float),
        trip=bags["container"].map(boxes["trip"]),
        arrival=bags["container"].map(boxes["arrival"]),
    )


def fed_in(scans: pd.DataFrame) -> pd.DataFrame:
    """Return the bags of which the log says where and when they went in, in that order."""
    known = scans[scans["at_area"].notna() & (scans["area"] != "")]
    return known.sort_values(["area", "at_area"], kind="stable")


def seconds_of(day: Day, times: pd.Series) -> Floats:
    """Return clock times as the log has them, in seconds from the day's midnight."""
    return np.array((times - day.date) / pd.Timedelta(seconds=1), float)


def is_to_the_minute(seconds: Floats | pd.Series) -> bool:
    """Tell whether times or durations have been cut to whole minutes."""
    return len(seconds) > 0 and bool(np.mean(np.asarray(seconds) % 60 == 0) > 0.9)


def trip_turns(day: Day) -> pd.DataFrame:
    """Return each trip's `arrival`, and as `turn` how many containers come off before its last."""
    boxes = day.tables["containers"]
    turn = boxes.groupby("arrival")["unload_minutes"].rank(method="first") - 1
    return boxes.assign(turn=turn).groupby("trip").agg({"arrival": "first", "turn": "max"})

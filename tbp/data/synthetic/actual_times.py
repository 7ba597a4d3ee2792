"""Make up how a schedule ran, for when nothing is known of the airport's own delays."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tbp.data.synthetic.aircraft import is_wide
from tbp.data.synthetic.flights import arrival_delays, departure_delays
from tbp.data.synthetic.news import as_times, make_updates
from tbp_core.day import Day


def with_made_up_times(day: Day, rng: np.random.Generator) -> Day:
    """Return the day with the generator's delays for every flight, and with news of them."""
    date, tables, minute = day.date, day.tables, pd.Timedelta(minutes=1)
    arrivals, departures = (
        tables[name].assign(scheduled=(tables[name]["scheduled"] - date) / minute)
        for name in ("arrivals", "departures")
    )
    wide = arrivals["aircraft"].map(is_wide).to_numpy(bool)
    arrivals["on_block"] = arrivals["scheduled"] + arrival_delays(wide, rng).round()
    late = departure_delays(len(departures), rng)
    departures["off_block"] = departures["scheduled"] + late.round()
    updates = make_updates(arrivals, departures, date, rng)
    changed = {
        "arrivals": tables["arrivals"].assign(on_block=as_times(arrivals["on_block"], date)),
        "departures": tables["departures"].assign(
            off_block=as_times(departures["off_block"], date)
        ),
        "updates": updates.assign(time=as_times(updates["time"], date)),
    }
    return replace(day, tables={**tables, **changed})

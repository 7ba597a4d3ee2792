"""How often a forecast's 80% range holds: at Toronto, and on two kinds of generated days.

python -m benchmarks.forecasts [toronto] [generated] [simulated]
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import Targets
from benchmarks.hubs import learnt_days, toronto
from scripts.week.airport import date_at
from scripts.week.exports import write_exports
from scripts.week.simulation import simulate
from tbp import generate_day
from tbp.analysis import counted_bags
from tbp.data import default_settings, usual_policy
from tbp.experiments import (
    Cache,
    DayConnections,
    DayForecast,
    PastDay,
    Runner,
    coming_day,
    connections_of,
    forecast_questions,
)
from tbp_core.day import Day

HISTORY, GENERATED, SIMULATED, BAGS = 7, 100, 63, 8_000
STORM_SHARE = 0.15


def with_weather(day: Day, rng: np.random.Generator) -> Day:
    """Stretch all of a day's delays by one factor, which on some days is a storm's."""
    factor = rng.lognormal(0, 0.3) * (2.5 if rng.random() < STORM_SHARE else 1)
    tables, updates = dict(day.tables), day.tables["updates"].copy()
    for name, actual in (("arrivals", "on_block"), ("departures", "off_block")):
        flights = tables[name].set_index("flight")
        late = (flights[actual] - flights["scheduled"]).dt.total_seconds().clip(lower=0)
        more = pd.to_timedelta((late * (factor - 1)).round(), unit="s")
        tables[name] = flights.assign(**{actual: flights[actual] + more}).reset_index()
        own = updates["field"] == actual
        moved = updates.loc[own, "flight"].map(more).fillna(pd.Timedelta(0))
        said = pd.to_datetime(updates.loc[own, "value"]) + moved
        updates.loc[own, "value"] = said.dt.strftime("%F %T")
        updates.loc[own, "time"] += moved * int(actual == "on_block")
    return replace(day, tables=tables | {"updates": updates})


def forecasts(
    days: Sequence[Day], histories: dict[int, Sequence[int]], runner: Runner
) -> Iterator[tuple[Day, DayForecast, float]]:
    """Yield each day with its forecast from the given others, and the bags that then missed."""
    past = list(map(PastDay.of, days))
    for at, others in histories.items():
        day, settings = days[at], default_settings(days[at])
        coming = coming_day(day, [past[other] for other in others])
        questions = forecast_questions(coming, None, settings)
        real = connections_of(day, usual_policy(day), settings)
        *answers, happened = runner.run_all([*questions, real])
        yield day, DayForecast(coming, questions, answers), DayConnections.unpacked(happened).missed


def percent_held(name: str, results: Iterator[tuple[Day, DayForecast, float]]) -> float:
    """Print how the days fell against their ranges, and return the percentage within."""
    table = pd.DataFrame([(*one.missed_bags, round(missed)) for _, one, missed in results])
    low, median, high, missed = table.to_numpy().T
    below, above = int((missed < low).sum()), int((missed > high).sum())
    print(
        f"{name}: {len(table)} days of {missed.min()} to {missed.max()} missed bags; {below} below "
        f"the range and {above} above. Its ends are a median {np.median(low / median - 1):+.0%} "
        f"and {np.median(high / median - 1):+.0%} from its middle."
    )
    return 100 * (1 - (below + above) / len(table))


def at_toronto(runner: Runner) -> None:
    """Print each day of the second week, with what its list of connections really lost."""
    results = list(forecasts(toronto(), {n: range(n - HISTORY, n) for n in range(7, 14)}, runner))
    for day, found, missed in results:
        bags, watched = counted_bags(day).query("not assumed"), found.connections
        due, leaves = (
            day.tables[n].set_index("flight")["scheduled"] for n in ("arrivals", "departures")
        )
        minutes = bags["departure"].map(leaves) - bags["arrival"].map(due)
        listed = bags.merge(watched[["arrival", "departure"]])
        shortest = bags.loc[minutes.sort_values(kind="stable").index[: len(listed)]]
        pairs = shortest.groupby(["arrival", "departure"]).ngroups
        print(
            f"  {day.date:%F}: {found.missed_bags}, counted {missed:.0f}. Of {len(listed)} bags to "
            f"watch {listed['missed'].sum():.0f} missed, and of as many with the least time "
            f"{shortest['missed'].sum():.0f}, in {pairs} connections."
        )
    print(f"  The range held on {percent_held('Toronto', iter(results)):.0f}% of the days.")


def generated_days(runner: Runner) -> float:
    """Forecast days that each have a timetable and weather of their own, from the seven before."""
    rng, count = np.random.default_rng(0), HISTORY + GENERATED
    days = [with_weather(generate_day(bags=BAGS, seed=500 + n), rng) for n in range(count)]
    histories: dict[int, Sequence[int]] = {n: range(n - HISTORY, n) for n in range(HISTORY, count)}
    return percent_held("Generated", forecasts(days, histories, runner))


def simulated_days(runner: Runner, folder: Path) -> float:
    """Forecast the simulator's days from drawn histories, as its weather repeats weekly."""
    write_exports(simulate(HISTORY + SIMULATED, seed=2), folder, row_a_scan=False)
    first: date = date_at(0)
    days = learnt_days(sorted(folder.iterdir()), first, HISTORY + SIMULATED, HISTORY)[HISTORY:]
    rng, every = np.random.default_rng(0), np.arange(SIMULATED)
    histories = {n: rng.choice(every[every != n], HISTORY, False).tolist() for n in every.tolist()}
    return percent_held("Simulated, against their logs", forecasts(days, histories, runner))


def main(parts: Sequence[str]) -> None:
    targets = Targets()
    with tempfile.TemporaryDirectory() as name, Runner(Cache(Path(name) / "cache")) as runner:
        held = {}
        if "toronto" in parts:
            at_toronto(runner)
        if "generated" in parts:
            held["generated"] = generated_days(runner)
        if "simulated" in parts:
            held["simulated"] = simulated_days(runner, Path(name) / "exports")
    for kind, percent in held.items():
        targets.at_least(f"{kind} days on which the range held", percent, 70, "%")
        targets.at_most(f"{kind} days on which the range held", percent, 90, "%")
    targets.exit()


if __name__ == "__main__":
    main(sys.argv[1:] or ["toronto", "generated", "simulated"])

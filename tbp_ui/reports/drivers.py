"""Put what is found about drivers into words."""

from typing import Any

import pandas as pd

from tbp.analysis import NOISE, Interval, written, written_parts
from tbp.experiments import DriverNeeds, DriverPlanner, DriverTrial
from tbp_core.day import as_given, counted, listed, one_or_more
from tbp_ui.reports.caveats import habit_caveat, policy_in_words, redraw_caveats, times_in_words

HOW_TO_TYPE = "Type a number, or shifts like 05:00-13:00=34, 13:00-05:00=25."
CURVE_HEADINGS = ("Drivers", "Missed bags", "More than with enough", "Tightest first saves")
MOST_TIMES_AS_MANY, FLAT_BAGS = 2.5, 0.5


def drivers_in_words(drivers: int | str | None) -> str:
    """Name a value of the setting `drivers` in mid-sentence."""
    if isinstance(drivers, str):
        return f"the shifts {drivers.replace(',', ', ')}"
    return counted(drivers, "driver") if drivers else "unlimited drivers"


def peak_in_words(busy: int, when: str = "This day") -> str:
    """Give someone who must type a number of drivers an idea of it, from `most_busy`."""
    return f"{when} keeps about {counted(busy, 'driver')} busy at its peak."


def too_few(busy: int) -> int:
    """Return the shortage that a form offers at first, where so many drivers would be busy."""
    return max(1, 2 * busy // 3)


def shortage_in_words(trial: DriverTrial) -> str:
    """Answer "How bad will it be?" in one sentence."""
    drivers = drivers_in_words(trial.drivers)
    if isinstance(trial.drivers, int):
        drivers += " all day"
    their = one_or_more(trial.missed, "its", "their")
    told = f"With {drivers}, about {counted(trial.missed, 'bag')} would miss {their} flight: "
    told += f"{_compared(trial.added)} with enough drivers"
    if trial.against_usual:
        told += f", and {_compared(trial.against_usual)} with your usual ones"
    return f"{told}."


def waits_in_words(trial: DriverTrial) -> str:
    """Say how many trips wait, and what serving the tightest first saves if that is clear."""
    if not trial.waiting_share:
        return "No trip waits for a driver."
    share = f"{trial.waiting_share:.0%}" if trial.waiting_share >= 0.01 else "Under 1%"
    minutes = counted(trial.mean_wait, "minute") if trial.mean_wait >= 1 else "under a minute"
    told = f"{share} of the trips wait for a driver, for {minutes} on average."
    if trial.tightest_saves.sign > 0:
        saved = written(trial.tightest_saves, "bag a day")
        told += f" Serving the tightest trip first would save {saved}."
    return told


def needs_in_words(needs: DriverNeeds) -> str:
    """Say what each shift needs, and whether the check bears it out."""
    shifts = [
        f"{row['drivers']:,} from {row['start']} to {row['end']}"
        + (", when no shift is on" if row["basis"] == "gap" else "")
        for row in needs.shifts.to_dict("records")
        if row["drivers"]
    ]
    added, limit = needs.check.added, needs.tolerance + NOISE
    verdict = ", which may be more" if added.high > limit else ""
    if added.low > limit:
        verdict = ", which is too many. Lower the tolerance, or take more redraws"
    return (
        f"Drivers needed: {listed(shifts, len(shifts))}. That should add at most "
        f"{as_given(needs.tolerance)} to a day's missed bags; in a check it adds "
        f"{written(added, 'bag')}{verdict}."
    )


def method_in_words(planner: DriverPlanner, needs: DriverNeeds | None = None) -> str:
    """Say what the figures rest on."""
    day, settings = planner.days[0]
    policy = policy_in_words(planner.policy, delays=True)
    told = [
        f"Means over {planner.count} redraws with other delays, under {policy}, with 95% intervals."
    ]
    if planner.order == "tightest":
        told.append("The tightest trip is served first.")
    if needs:
        told.append(
            f"A heuristic chose the drivers on {needs.planning_redraws} further redraws. That "
            "search and the curve keep the areas chosen with enough drivers, which can overstate "
            "a deep shortage; the check replays all."
        )
        if "assumed" in needs.shifts["basis"].tolist():
            told.append("The shifts' hours are assumed.")
    told += [times_in_words(day, settings), habit_caveat(day, planner.policy, delays=True)]
    return " ".join(filter(None, [*told, redraw_caveats(day, settings)]))


def curve_in_view(needs: DriverNeeds) -> pd.DataFrame:
    """Return the curve without its flat end, or the deepest shortages, which dwarf the rest."""
    curve = needs.curve
    deep = int((curve["missed"] > MOST_TIMES_AS_MANY * max(curve["missed"].iloc[-1], 10)).sum())
    sloping = int((curve["added"] >= FLAT_BAGS).sum())
    return curve.iloc[max(0, deep - 1) : sloping + 2]


def curve_rows(curve: pd.DataFrame) -> list[tuple[int, float, str, str]]:
    """Return the cells for CURVE_HEADINGS."""

    def told(row: dict[Any, Any], name: str) -> str:
        interval = Interval(row[name], row[f"{name}_low"], row[f"{name}_high"])
        return written(interval, "bag")

    rows = curve.to_dict("records")
    return [(r["drivers"], r["missed"], told(r, "added"), told(r, "tightest_saves")) for r in rows]


def _compared(added: Interval) -> str:
    if added.is_zero:
        return "the same as"
    sign, way = (1, "more") if added.mean >= 0 else (-1, "fewer")
    size, ends = written_parts(added.times(sign), "bag")
    return " ".join(filter(None, ["" if added.sign else "perhaps", size, way, ends, "than"]))

"""Staff a day from a roster, keep the shifts that are its own, or else make some up."""

import numpy as np
import pandas as pd

from tbp.data.rosters.day_shifts import (
    A_PERSON,
    AS_PROPOSED,
    OWN_PEOPLE,
    OWN_RATES,
    SETUP,
    SOURCE,
    rate_as_label,
    shifts_for,
)
from tbp.data.rosters.roster import Roster
from tbp.data.rosters.roster_words import PERSON_RATE
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_checks import area_key
from tbp.data.synthetic.airport import plan_shifts
from tbp.data.synthetic.news import as_times
from tbp.data.tables.figures import ASSUMED, GIVEN, Figure
from tbp.data.tables.provenance import REAL, SYNTHETIC
from tbp_core.day import InputError, Problem


def set_staffing(edit: DayEdit, setup: Setup, old_areas: list[str]) -> None:
    """Staff a day under a set-up. Its own shifts stay, at the set-up's rate if they are people."""
    rate, source = setup.figure(PERSON_RATE), edit.rows.get(SOURCE, ("",))[0]
    if not source and not edit.labels.says(SYNTHETIC, "staffing"):
        source = OWN_RATES
    if source in (OWN_PEOPLE, OWN_RATES):
        shifts = edit.tables["staffing"]
        shifts = shifts.assign(area=shifts["area"].map(new_names(old_areas, setup.area_names)))
        if shifts["area"].notna().any():
            if source == OWN_PEOPLE:
                people = shifts["bags_per_minute"] / edit.figure(PERSON_RATE).value
                shifts["bags_per_minute"] = (people * rate.value).round(8)
            edit.tables["staffing"] = shifts.dropna(subset="area")
            _record(edit, source, edit.rows.get(SOURCE, ("", GIVEN))[1], rate)
            return
        edit.warn("roster", "the day's own shifts are for other areas, and were not kept")
    if setup.roster and setup.roster.covers(edit.day.date.date()):
        set_roster(edit, setup.roster, rate, SETUP)
        return
    edit.tables["staffing"] = _made_up(edit, setup.area_names, rate.value)
    edit.replace("staffing", SYNTHETIC)
    _record(edit, SETUP, ASSUMED, rate)
    if setup.roster:
        edit.warn(
            "staffing", f"the roster has no shifts on {edit.day.date:%F}, so they are made up"
        )


def set_roster(edit: DayEdit, roster: Roster, rate: Figure, source: str) -> None:
    """Staff a day by a roster, or raise InputError if it has no shift for the day."""
    date = edit.day.date
    shifts = shifts_for(roster, edit.tables["arrivals"], date, rate.value)
    if shifts.empty or not roster.covers(date.date()):
        raise InputError([Problem("the roster", f"has no shift on {date:%F}, the day's date")])
    edit.tables["staffing"] = shifts
    if roster.basis == ASSUMED:
        edit.replace("staffing", ASSUMED, AS_PROPOSED)
    else:
        edit.replace("staffing", REAL)
    _record(edit, source, roster.basis, rate)


def _record(edit: DayEdit, source: str, basis: str, rate: Figure) -> None:
    edit.record(SOURCE, source, basis)
    edit.record(PERSON_RATE, *rate)
    counts = rate.basis == ASSUMED and source != OWN_RATES
    edit.replace(A_PERSON, ASSUMED if counts else None, rate_as_label(rate.value))


def new_names(old: list[str], new: list[str]) -> dict[str, str]:
    """Match the areas by name. If as many went as came, those were renamed."""
    spelling = {area_key(name): name for name in new}
    same = {name: spelling[area_key(name)] for name in old if area_key(name) in spelling}
    gone, come = [n for n in old if n not in same], [n for n in new if n not in same.values()]
    renamed = same and len(gone) == len(come)
    return same | (dict(zip(gone, come, strict=True)) if renamed else {})


def _made_up(edit: DayEdit, areas: list[str], rate: float) -> pd.DataFrame:
    """Follow the scheduled bags with whole people, the same number in every area."""
    tables, date = edit.tables, edit.day.date
    carried = tables["bags"].merge(tables["containers"]).groupby("arrival")["bags"].sum()
    arrivals = pd.DataFrame({"bags": tables["arrivals"]["flight"].map(carried).fillna(0)})
    for name in ("scheduled", "on_block"):
        arrivals[name] = (tables["arrivals"][name] - date) / pd.Timedelta(minutes=1)
    total = plan_shifts(arrivals, pd.DataFrame({"area": ["all"], "share": [1.0]}))
    shifts = pd.DataFrame({"area": areas}).merge(total.drop(columns="area"), how="cross")
    people = np.ceil(shifts["bags_per_minute"] / len(areas) / rate)
    times = {name: as_times(shifts[name], date) for name in ("start", "end")}
    return shifts.assign(**times, bags_per_minute=(people * rate).round(8))

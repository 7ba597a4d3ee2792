"""Build a day again under an airport's set-up, from nothing but the day itself."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tbp.data.maps.placement import ESTIMATED, GUESSED, MapPlacement
from tbp.data.maps.placement import SOURCE as MAP
from tbp.data.maps.shapes import AirportMap
from tbp.data.setups.day_drivers import drivers_of, set_drivers
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.day_layout import BELT, DRIVE, areas_of, set_areas, set_times, times_of
from tbp.data.setups.day_learnt import set_curve, set_learnt, usual_closeout, with_learnt_parts
from tbp.data.setups.day_staffing import new_names, set_staffing
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_checks import checked
from tbp.data.synthetic.aircraft import is_wide
from tbp.data.tables.figures import (
    ASSUMED,
    FIGURES,
    FORMER_SPREAD,
    LEARNT,
    SPREADS,
    USUAL_CURRENCY,
    Figure,
    assumed_figure,
    currency_of,
    figure_of,
    setup_row,
)
from tbp.data.tables.provenance import REAL, SYNTHETIC, UNLOADING_TIMES, closeout_in_words
from tbp_core.day import Day, InputError

CLOSEOUT = "closeout_minutes"
UNLOADING = ("first_container_minutes", "first_wide_container_minutes", "next_container_minutes")
_ONLY_CARRIED = ("passenger_minutes", "missed_bag_cost", *SPREADS, FORMER_SPREAD)


def with_setup(day: Day, setup: Setup) -> Day:
    """Return the day at this airport, or raise InputError.

    Its flights and bags stay. So do its shifts, drivers, close-outs and unloading times, where its
    own files gave them.
    """
    edit = DayEdit(day)
    apply_setup(edit, setup)
    return on_its_map(edit.finish(f"{setup.name} {day.date:%F}"), setup)


def apply_setup(edit: DayEdit, setup: Setup, *, on_map: bool = False) -> list[str]:
    """Make all of a set-up's changes but the map. Return the stands that no entry holds for."""
    old_areas = edit.tables["areas"]["area"].tolist()
    made_up = edit.labels.says(SYNTHETIC, "areas")
    same_areas = set(old_areas) == set(setup.area_names)
    if setup.map or "map" in edit.rows or (made_up and not same_areas):
        edit.clear("stands", "map_shapes")
        edit.forget(MAP)
        edit.rows.pop("map", None)
        edit.labels.move(GUESSED, None)
    set_areas(edit, setup, SYNTHETIC if made_up and same_areas else REAL)
    unknown = set_times(edit, setup, DRIVE)
    edit.clear("estimated_drives")
    if setup.map:
        edit.record("map", "set-up", "given")
    if setup.map or on_map:
        edit.tables["estimated_drives"] = pd.DataFrame({"stand": unknown})
    set_times(edit, setup, BELT)
    set_figures(edit, setup)
    set_staffing(edit, setup, old_areas)
    set_drivers(edit, setup.drivers)
    set_learnt(edit, setup)
    _rename_logged_areas(edit, new_names(old_areas, setup.area_names))
    return unknown


def _rename_logged_areas(edit: DayEdit, names: dict[str, str]) -> None:
    """Follow the areas' new names in the bag log. Of an area that is gone it has nothing to say."""
    for table in ("logged_areas", "logged_bags"):
        rows = edit.tables[table]
        edit.tables[table] = rows.assign(area=rows["area"].map(names).fillna("").astype(object))
    edit.tables["logged_areas"] = edit.tables["logged_areas"].query("area != ''")


def set_figures(edit: DayEdit, setup: Setup) -> None:
    """Put in the close-out and the unloading times, and record the figures that pages look up."""
    _set_closeout(edit, setup.figure(CLOSEOUT))
    set_curve(edit, setup.missed_curve)
    set_unloading(edit, *(setup.figure(name) for name in UNLOADING))
    for name in (*_ONLY_CARRIED, "currency"):
        edit.rows.pop(name, None)
    for name in _ONLY_CARRIED:
        if setup.figure(name) != assumed_figure(name):
            edit.record(name, *setup.figure(name))
    if setup.currency != USUAL_CURRENCY:
        edit.record("currency", setup.currency, "given")


def _was_made_up(edit: DayEdit, part: str) -> bool:
    counted = any(entry.text == part for entry in edit.day.account.of("made up"))
    return counted or edit.labels.says(SYNTHETIC, part)


def _set_closeout(edit: DayEdit, closeout: Figure) -> None:
    """Change the close-outs that stood at the usual figure, as the files had none for them."""
    stood_in = _was_made_up(edit, "close-out times") or edit.labels.says(ASSUMED, "close-out")
    if not (stood_in or CLOSEOUT in edit.rows):
        return
    departures = edit.tables["departures"]
    usual = np.isclose(departures[CLOSEOUT], edit.figure(CLOSEOUT).value)
    usual |= edit.labels.all_made_up("flights")
    minutes = departures[CLOSEOUT].mask(usual, closeout.value)
    edit.tables["departures"] = departures.assign(**{CLOSEOUT: minutes})
    edit.record(CLOSEOUT, *closeout)
    assumed = closeout.basis == ASSUMED
    edit.replace("close-out", ASSUMED if assumed else REAL, closeout_in_words(closeout.value))


def set_unloading(edit: DayEdit, first: Figure, wide: Figure, step: Figure) -> None:
    """Time the containers that tbp packed. Each arrival's come off in the same order as before."""
    if not (_was_made_up(edit, "containers") or edit.labels.says(ASSUMED, "unloading")):
        return
    containers, arrivals = edit.tables["containers"], edit.tables["arrivals"]
    is_large = containers["arrival"].map(arrivals.set_index("flight")["aircraft"].map(is_wide))
    turn = containers.groupby("arrival")["unload_minutes"].rank(method="first") - 1
    minutes = np.where(is_large, wide.value, first.value) + step.value * turn
    edit.tables["containers"] = containers.assign(unload_minutes=minutes.clip(upper=1440).round(6))
    for name, figure in zip(UNLOADING, (first, wide, step), strict=True):
        edit.record(name, *figure)
    used = (first, step, wide) if is_large.any() else (first, step)
    assumed = any(figure.basis == ASSUMED for figure in used)
    some = "other " if assumed and any(figure.basis == LEARNT for figure in used) else ""
    edit.replace("unloading", ASSUMED if assumed else REAL, some + UNLOADING_TIMES)


def on_its_map(day: Day, setup: Setup) -> Day:
    """Place a day on the set-up's map, if it has one and the day's stands are on it."""
    if setup.map is None:
        return day
    placed = {a.name: np.array([a.x, a.y], float) for a in setup.areas if a.x is not None}
    try:
        edit = DayEdit(MapPlacement(day, setup.map).on_map(placed))
    except InputError as error:
        edit = DayEdit(day)
        edit.clear("estimated_drives")
        edit.warn("map", f"was not used: {error.problems[0].cause}")
    else:
        if not edit.labels.says(SYNTHETIC, ESTIMATED):
            return edit.day
        edit.replace("drive times", SYNTHETIC, ESTIMATED)
    return edit.finish(day.name)


def setup_of_day(day: Day, name: str) -> Setup:
    """Start a set-up from a day's layout. What was made up for the day is assumed in it."""
    edit, shapes = DayEdit(day), day.tables["map_shapes"]
    figures = {figure: figure_of(day, figure) for figure in FIGURES if setup_row(day, figure)}
    if CLOSEOUT not in figures and not _was_made_up(edit, "close-out times"):
        figures[CLOSEOUT] = Figure(usual_closeout(day.tables["departures"]))
    areas = areas_of(day)
    if edit.labels.says(SYNTHETIC, GUESSED):
        areas = tuple(area._replace(x=None, y=None) for area in areas)
    setup = Setup(name=name, areas=areas, currency=currency_of(day), figures=figures)
    setup = replace(setup, drives=times_of(edit, DRIVE), belts=times_of(edit, BELT))
    setup = with_learnt_parts(replace(setup, drivers=drivers_of(day)), day)
    return checked(replace(setup, map=AirportMap.of(shapes) if len(shapes) else None), day.name)

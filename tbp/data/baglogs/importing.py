"""Bring a bag log into an import of flights, and its tables into the day that is made."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from tbp.data.baglogs.bag_log import BagLog
from tbp.data.baglogs.day_bags import DayBags, fill_in_makeups, find_day_bags
from tbp.data.files.read import Hints
from tbp.data.importers.codeshares import merge_codeshares
from tbp.data.importers.merging import merge_rows
from tbp.data.importers.movement_dates import OTHER_DATE
from tbp.data.importers.movements import Movement
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.setup import NO_AREA, Area, Setup
from tbp.data.setups.sheets import AirportSheets, read_sheets_into
from tbp_core.day import InputError, counted

LOG_TABLES = ("logged_areas", "logged_bags")


def setup_so_far(
    setup: Setup | None, sheets: AirportSheets, profile: Profile, hints: Hints, on: date
) -> Setup:
    """Return the set-up with what the sheets give. Any fault in them is reported later."""
    start = setup or Setup(name="the airport", areas=())
    with suppress(InputError):
        if sheets.tables:
            return read_sheets_into(start, sheets, profile, hints, ImportReport(), on).setup
    return start


def with_lines(setup: Setup, report: ImportReport) -> Setup:
    """Return the set-up with the induction lines as read. If it has no areas, they name them."""
    named = dict.fromkeys(area for area in report.lines.values() if area != NO_AREA)
    areas = setup.areas or tuple(map(Area, named))
    return replace(setup, areas=areas, lines={**setup.lines, **report.lines})


def take_day_bags(
    log: BagLog,
    flights: list[Movement],
    around: Sequence[Movement],
    setup: Setup,
    profile: Profile,
    report: ImportReport,
) -> DayBags:
    """Find the day's bags, and add to `flights` the next date's departures that they go on."""
    for one in around:
        one.fate = ""
    others = merge_rows(list(around), unheard := ImportReport())
    if profile.codeshares == "merge":
        others = merge_codeshares(others, profile.answers, unheard)
    found = find_day_bags(log, flights, others, setup, profile, report)
    for one in around:
        one.fate = OTHER_DATE
    if added := found.next_departures:
        text = f"the day has {counted(len(added), 'departure')} of another date that its bags go on"
        report.note(log.label, text)
    for one in added:
        one.fate = ""
    flights += added
    fill_in_makeups(found, report)
    return found


def set_log(edit: DayEdit, tables: dict[str, pd.DataFrame]) -> None:
    """Put a log's two tables into a day, with their times counted from its midnight."""
    bags, midnight = tables["logged_bags"], edit.day.date.timestamp()
    times = {name: np.round(bags[name] - midnight) for name in ("at_area", "at_makeup")}
    edit.tables |= {"logged_areas": tables["logged_areas"], "logged_bags": bags.assign(**times)}

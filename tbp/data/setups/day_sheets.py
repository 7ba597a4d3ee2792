"""Put sheets of areas, times, people or figures into one day, which keeps its other parts."""

from dataclasses import replace

from tbp.data.files.read import Hints
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.rosters.day_shifts import (
    OWN_PEOPLE,
    OWN_RATES,
    SETUP,
    SOURCE,
)
from tbp.data.rosters.roster_words import PERSON_RATE
from tbp.data.setups.applying import (
    apply_setup,
    set_figures,
    setup_of_day,
)
from tbp.data.setups.day_drivers import set_drivers
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.day_layout import BELT, DRIVE, set_areas, set_times
from tbp.data.setups.day_staffing import set_roster, set_staffing
from tbp.data.setups.setup import Setup
from tbp.data.setups.sheets import AREAS, FIGURES, AirportSheets, SheetsRead, read_sheets_into
from tbp.data.tables.figures import DRIVERS
from tbp.data.tables.provenance import SYNTHETIC
from tbp_core.day import InputError


def take_sheets(
    edit: DayEdit, sheets: AirportSheets, profile: Profile, hints: Hints, report: ImportReport
) -> None:
    """Replace the parts that the sheets give. Only other areas bring a whole new layout."""
    own, date = setup_of_day(edit.day, "the day"), edit.day.date.date()
    bare = replace(own, areas=(), drives={}, belts={}, map=None)
    try:
        read_sheets_into(own, sheets, profile, hints, ImportReport(), date)
    except InputError:
        # The sheets' halls are the real ones, where the day's were only invented.
        own = bare if edit.labels.says(SYNTHETIC, "areas") else own
    read = read_sheets_into(own, sheets, profile, hints, report, date)
    setup, old_areas = read.setup, edit.tables["areas"]["area"].tolist()
    if set(setup.area_names) != set(old_areas):
        apply_setup(edit, replace(setup, map=None))
    else:
        if AREAS in read.parts:
            set_areas(edit, setup)
        for leg in (leg for leg in (DRIVE, BELT) if leg.table in read.parts):
            set_times(edit, setup, leg)
        if DRIVE.table in read.parts:
            edit.clear("estimated_drives")
        if FIGURES in read.parts:
            set_figures(edit, setup)
            _restaff(edit, read.setup, old_areas)
    if DRIVERS in read.parts:
        set_drivers(edit, setup.drivers, own=True)
    take_roster(edit, read)


def _restaff(edit: DayEdit, setup: Setup, areas: list[str]) -> None:
    """Keep the day's people, who may now work at another rate."""
    source, basis = edit.rows.get(SOURCE, ("", ""))
    if source == SETUP and not edit.labels.says(SYNTHETIC, "staffing"):
        edit.record(SOURCE, OWN_PEOPLE, basis)
    if source or not edit.labels.says(SYNTHETIC, "staffing"):
        set_staffing(edit, setup, areas)


def take_roster(edit: DayEdit, read: SheetsRead) -> None:
    """Make the sheets' shifts the day's own, so that they outlast a change of the usual roster."""
    if read.roster:
        source = OWN_RATES if read.in_rates else OWN_PEOPLE
        set_roster(edit, read.roster, read.setup.figure(PERSON_RATE), source)

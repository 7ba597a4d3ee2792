"""Declare the visitor's choices that live in the address, and so outlast a reload.

A new choice is one field here. `bind_choice` in components/controls.py ties a widget to it.
"""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, get_args

from tbp.analysis import MOST_VEHICLES, Leg
from tbp.experiments import MOST_FLIGHTS, MOST_MINUTES, MOST_REDRAWS, USUAL_REDRAWS
from tbp_ui.address_parts import Date, Flag, NamedNumbers, Names, Number, Text, Whole
from tbp_ui.reports.airport_figures import MOST_MONEY

PICTURES = ("charts", "apron")
UNITS, SPANS = ("percent", "bags"), ("now", "day")
EXACT, VARY = "exact", "vary"


@dataclass(kw_only=True)
class Choices:
    """These are the fields of a `View` that can be read from an address without the day."""

    # Several pages
    research: Annotated[bool, Flag("research")] = False
    """It tells whether the pages show what only a researcher wants."""
    redraws: Annotated[int, Whole("redraws", 2, MOST_REDRAWS)] = USUAL_REDRAWS
    delays: Annotated[bool, Flag("delays")] = False
    """It tells whether redraws have other delays, as well as other estimates."""
    times: Annotated[str, Text("times", (EXACT, VARY))] = ""
    """The visitor has switched times to EXACT or VARY. If empty, they vary only in claims."""
    tab: Annotated[str, Text("tab")] = ""
    """This part of the Plan or the Training page is open. A page that lacks it shows its first."""
    vehicles: Annotated[int, Whole("vehicles", most=MOST_VEHICLES)] = 0
    """So many vehicles make direct runs."""
    cost_a_bag: Annotated[float | None, Number("bag_cost", MOST_MONEY)] = None
    """A missed bag costs this much, or with None what is usual at the day's airport."""
    cost_a_vehicle: Annotated[float | None, Number("vehicle_cost", MOST_MONEY)] = None
    unfolded: Annotated[tuple[str, ...], Names("open")] = ()
    """These folding sections are open."""
    period_days: Annotated[tuple[str, ...] | None, Names("days")] = None
    """With no airport, these days make the period. None stands for those like the open day."""
    missing: Annotated[tuple[str, ...], Names("missing")] = ()
    """A link named these in vain, and the visitor has yet to dismiss the notice."""

    # Control room and Compare
    speed: Annotated[int, Whole("speed", 1, 30)] = 2
    """The clock plays so many simulated minutes a second."""
    trip: Annotated[int | None, Whole("trip")] = None
    """This trip is selected."""
    details_tab: Annotated[str, Text("details")] = ""
    arrivals_search: Annotated[str, Text("arrivals")] = ""
    picture: Annotated[str, Text("show", PICTURES)] = PICTURES[0]
    unit: Annotated[str, Text("unit", UNITS)] = UNITS[0]
    span: Annotated[str, Text("span", SPANS)] = SPANS[0]
    """The load charts are in this unit, and about the minutes around now or the whole day."""
    what_if: Annotated[str, Text("what_if")] = ""
    """Compare shows this what-if in place of two policies: a saved one's id, or packed changes."""

    # Review
    period: Annotated[bool, Flag("period")] = False
    """It tells whether the Review page is about a period, and not the open day."""
    dispatchers_open: Annotated[bool, Flag("dispatchers")] = False
    """It tells whether the Review page's section on our dispatchers is open."""
    find: Annotated[str, Text("find")] = ""
    airport_key: Annotated[str, Text("airport")] = ""
    """The visitor has chosen this airport, or NO_AIRPORT. If empty, the open day's is meant."""
    first: Annotated[date | None, Date("first")] = None
    last: Annotated[date | None, Date("last")] = None
    """With `first`, it bounds the period at that airport. None leaves an end open."""
    period_airline: Annotated[str, Text("for")] = ""
    """A period's connections, and its report, are of this airline's bags."""
    target: Annotated[float | None, Number("target", 1000)] = None
    """An airline's report holds its missed bags per 1,000 against this."""
    missed_table: Annotated[str, Text("missed_table")] = ""
    load_table: Annotated[str, Text("load_table")] = ""
    missed_figure: Annotated[tuple[str, ...], Names("missed_figure")] = ()
    load_figure: Annotated[tuple[str, ...], Names("load_figure")] = ()
    """The flights behind these two figures are listed. A `Breakdown` reads them."""
    agreement_table: Annotated[str, Text("check_table")] = ""
    log: Annotated[str, Text("log")] = ""
    """This one of the day's uploaded logs is compared with an optimiser."""
    pattern: Annotated[str, Text("by")] = ""
    pattern_hour: Annotated[str, Text("hour")] = ""
    """The dispatchers' difference is grouped by `pattern`, and this hour is selected."""

    # Plan
    over_period: Annotated[bool, Flag("over", "period")] = False
    """It tells whether what-ifs run over the period, and not on the open day."""
    reopened: Annotated[str, Text("saved")] = ""
    """The what-if with this id was last saved or reopened."""
    typed_name: Annotated[str, Text("name")] = ""
    """This name has been typed for the changes since then."""
    ticked: Annotated[tuple[str, ...], Names("ticked")] = ()
    """The saved what-ifs with these ids stand side by side."""
    mct: Annotated[float | None, Number("mct", MOST_MINUTES)] = None
    """This minimum connecting time is tried, or with None the usual one."""
    terminals: Annotated[str, Text("terminals")] = ""
    """It is tried between these alone, written FROM:TO."""
    pinned: Annotated[tuple[str, ...], Names("pin")] = ()
    """These flights are not to be retimed."""
    retimed: Annotated[int | None, Whole("retime", 1, MOST_FLIGHTS)] = None
    """So many flights may be retimed, or with None the usual number."""
    connections_table: Annotated[str, Text("connections")] = ""
    drivers_at_hand: Annotated[str, Text("have_drivers")] = ""
    driver_shifts: Annotated[str, Text("driver_shifts")] = ""
    driver_tolerance: Annotated[float | None, Number("tolerance", 1e6)] = None
    staffed_days: Annotated[tuple[str, ...], Names("staff_days")] = ()
    """Shifts are planned for these days as well as the open one."""
    shift_limits: Annotated[tuple[tuple[str, float], ...], NamedNumbers("limits")] = ()
    more_people: Annotated[int, Whole("more_people", 1, 250)] = 1
    study: Annotated[str | None, Text("study")] = None
    """The saved study in the folder of this name is open."""
    study_table: Annotated[str, Text("study_table")] = ""

    # Briefing
    step: Annotated[str, Text("step")] = ""
    """The story is being presented, and is at this step. It is empty while the story is read."""
    lever: Annotated[str, Text("lever")] = ""
    """This lever is shown up close. If empty, the largest is."""
    airline: Annotated[str, Text("guest")] = ""
    """The story is for this airline."""
    leg: Annotated[Leg, Text("leg", get_args(Leg))] = "departure"
    """An airline's bags are those for its departures, or those from its arrivals."""
    before_live: Annotated[str, Text("back")] = ""
    """The story has opened a live page, and will come back to this address."""

    # Data
    data_tab: Annotated[str, Text("part")] = ""
    setup_key: Annotated[str, Text("setup")] = ""
    """The Airport tab shows this airport. If empty, it shows the open day's."""
    picked_days: Annotated[tuple[str, ...], Names("picked")] = ()
    """These kept days are selected, at most one in each table."""

    # Training
    in_lobby: Annotated[bool, Flag("lobby")] = False
    """It tells whether the visitor has left an unfinished attempt for the course's list."""
    watched: Annotated[int | None, Whole("watch")] = None
    """An instructor is watching this attempt."""
    round_id: Annotated[int | None, Whole("round")] = None
    """The Class tab shows this round's ranking, or with None the latest."""
    attempt: Annotated[int | None, Whole("attempt")] = None
    """This attempt is open on the Training page."""

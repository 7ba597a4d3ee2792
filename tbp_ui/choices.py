"""Declare the visitor's choices that live in the address, and so outlast a reload.

A new choice is one field here. `bind_choice` in components/controls.py ties a widget to it.
"""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from tbp.analysis import MOST_VEHICLES
from tbp.experiments import MOST_MINUTES, MOST_REDRAWS, USUAL_REDRAWS
from tbp_ui.address_parts import Date, Flag, Names, Number, Text, Whole
from tbp_ui.reports.airport_figures import MOST_MONEY

PICTURES = ("charts", "apron")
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
    missing: Annotated[tuple[str, ...], Names("missing")] = ()
    """A link named these in vain, and the visitor has yet to dismiss the notice."""

    # Control room and Compare
    speed: Annotated[int, Whole("speed", 1, 30)] = 2
    """The clock plays so many simulated minutes a second."""
    trip: Annotated[int | None, Whole("trip")] = None
    """This trip is selected."""
    picture: Annotated[str, Text("show", PICTURES)] = PICTURES[0]
    what_if: Annotated[str, Text("what_if")] = ""
    """Compare shows the saved what-if with this id, in place of two policies."""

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

    # Plan
    over_period: Annotated[bool, Flag("over", "period")] = False
    """It tells whether what-ifs run over the period, and not on the open day."""
    mct: Annotated[float | None, Number("mct", MOST_MINUTES)] = None
    """This minimum connecting time is tried, or with None the usual one."""
    terminals: Annotated[str, Text("terminals")] = ""
    """It is tried between these alone, written FROM:TO."""
    pinned: Annotated[tuple[str, ...], Names("pin")] = ()
    """These flights are not to be retimed."""

    # Briefing
    step: Annotated[int, Whole("step", most=99)] = 0
    """The tour is at this step, counted from 1. It is 0 while none is under way."""
    airline: Annotated[str, Text("guest")] = ""
    """The tour is about this airline."""

    # Training
    attempt: Annotated[int | None, Whole("attempt")] = None
    """This attempt is open on the Training page."""

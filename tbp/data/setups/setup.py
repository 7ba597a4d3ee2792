"""A set-up describes one airport: all that its days share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tbp.data.importers.profile import Profile
from tbp.data.maps.shapes import AirportMap
from tbp.data.rosters.roster import Roster
from tbp.data.tables.figures import USUAL_CURRENCY, Figure, assumed_figure

USUAL = "usual"
"""The times under this place hold wherever no finer entry does."""

Times = Mapping[tuple[str, str], Figure]
"""They are minutes by place and area. Infinity says that there is no way between the two."""


class Area(NamedTuple):
    """An infeed area has a name. Its levels are the airport's unless it has its own."""

    name: str
    desired_percent: float | None = None
    queue1_percent: float | None = None
    queue2_percent: float | None = None
    x: float | None = None
    y: float | None = None
    """With x, it is the area's place on the map, in metres."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """A set-up holds an airport's areas, times, people and figures; docs/airports.md explains."""

    name: str
    areas: tuple[Area, ...]
    timezone: str = ""
    currency: str = USUAL_CURRENCY
    figures: Mapping[str, Figure] = field(default_factory=dict)
    """Those that are left out are assumed."""
    drives: Times = field(default_factory=dict)
    """A place is a stand, a range of stands, a pier, a terminal or USUAL."""
    belts: Times = field(default_factory=dict)
    """A place is a make-up, a pier, a terminal or USUAL."""
    terminals: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each terminal has these piers, stands or make-ups, for flight lists that name no terminal."""
    lines: Mapping[str, str] = field(default_factory=dict)
    """Each of a bag log's induction lines, or groups of them, feeds this area."""
    roster: Roster | None = None
    map: AirportMap | None = None
    profiles: Mapping[str, Profile] = field(default_factory=dict)

    @property
    def area_names(self) -> list[str]:
        return [area.name for area in self.areas]

    def figure(self, name: str) -> Figure:
        return self.figures.get(name) or assumed_figure(name)

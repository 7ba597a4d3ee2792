"""A set-up describes one airport: all that its days share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from tbp.data.importers.profile import Profile
from tbp.data.maps.shapes import AirportMap
from tbp.data.rosters.roster import Roster
from tbp.data.setups.curve_points import CurvePoints
from tbp.data.tables.figures import USUAL_CURRENCY, Figure, assumed_figure

if TYPE_CHECKING:
    from tbp.data.dispatchers.habit import Habit

Value = TypeVar("Value")

USUAL = "usual"
"""The times under this place hold wherever no finer entry does."""

NO_AREA = "none"
"""An induction line that feeds no infeed area, such as a check-in's, has this for its area."""

Times = Mapping[tuple[str, str], Figure]
"""They are minutes by place and area. Infinity says that there is no way between the two."""

ErrorRows = tuple[Mapping[str, float], ...]
"""They are the rows of a day's `uncertainty` table, without their empty cells."""


class Replaced(NamedTuple):
    """These are the given figures and times that learning has replaced."""

    figures: Mapping[str, Figure]
    drives: Times
    belts: Times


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
    drivers: str = ""
    """They are shifts as the setting of this name takes them. With none, they are unlimited."""
    map: AirportMap | None = None
    profiles: Mapping[str, Profile] = field(default_factory=dict)
    missed_curve: CurvePoints | None = None
    """Like the rest from here on, it comes from learning. Without it, the paper's applies."""
    habit: "Habit | None" = None
    estimate_errors: ErrorRows = ()
    learnt_from: tuple[date, ...] = ()
    replaced: Replaced = field(default_factory=lambda: Replaced({}, {}, {}))
    """A sheet that only says these again does not undo what was learnt."""

    @property
    def area_names(self) -> list[str]:
        return [area.name for area in self.areas]

    def figure(self, name: str) -> Figure:
        return self.figures.get(name) or assumed_figure(name)

    def following(self, names: Mapping[str, str]) -> "Setup":
        """Follow the areas' new names in the lines, habit and replaced times, and drop the rest."""

        def renamed(pairs: Mapping[tuple[str, str], Value]) -> dict[tuple[str, str], Value]:
            return {(place, names[a]): one for (place, a), one in pairs.items() if a in names}

        (figures, drives, belts), fed = self.replaced, {NO_AREA: NO_AREA, **names}
        shares = renamed(self.habit.shares) if self.habit else {}
        return replace(
            self,
            lines={line: fed[area] for line, area in self.lines.items() if area in fed},
            habit=replace(self.habit, shares=shares) if self.habit and shares else None,
            replaced=Replaced(figures, renamed(drives), renamed(belts)),
        )

"""Describe a change to a day, as plain data and in words."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Literal, get_args

from tbp.analysis import TERM_NAMES, written
from tbp.data import Figure, people_in_words, rate_in_words
from tbp_core.day import as_given, clock, counted, listed
from tbp_core.model import MOST_DRIVERS, SettingsError

LONG_BEFORE = -10 * 1440
WHOLE_DAY = (LONG_BEFORE, 10 * 1440)
LEVELS = {"desired": 0, "queue1": 2, "queue2": 3}
LEGS = ("arrival", "departure")

ChangeKind = Literal[
    "staffing", "extra-staff", "shifts", "belts", "drives", "new-area", "move-area", "flights",
    "stands", "retime", "cancel", "unloading", "closeout", "bags", "estimates", "at-on-block",
    "level", "weight", "drivers", "mct",
]  # fmt: skip
Shift = tuple[str, float, float, float]
"""A shift is an area, a start, an end and bags a minute."""

WITHOUT_VALUE = ("shifts", "move-area", "stands", "cancel", "at-on-block")
CAN_SURPRISE = (
    "staffing", "extra-staff", "belts", "drives", "flights", "stands", "retime", "cancel",
    "drivers",
)  # fmt: skip
_RANGES = {
    "staffing": (0, 100), "belts": (1, 20), "drives": (-60, 120), "new-area": (0.1, 100_000),
    "flights": (-600, 600), "retime": (-600, 600), "unloading": (0.05, 20), "closeout": (0, 240),
    "bags": (0.01, 20), "estimates": (0, 5), "drivers": (0, MOST_DRIVERS), "mct": (0, 1440),
}  # fmt: skip
_NAMES = {"level": tuple(LEVELS), "weight": tuple(TERM_NAMES), "retime": LEGS, "cancel": LEGS}
_NEEDS = {
    "shifts": ("shifts",), "new-area": ("area", "name"), "move-area": ("area", "stand"),
    "stands": ("flights", "stand"), "retime": ("flights",), "cancel": ("flights",),
}  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Change:
    """A change is one step of a what-if. docs/what-ifs.md explains its fields for each kind."""

    kind: ChangeKind
    value: float = 0
    area: str = ""
    """It is empty for every area."""
    start: int = WHOLE_DAY[0]
    end: int = WHOLE_DAY[1]
    name: str = ""
    """It says which level, weight or leg, or is a new area's name or an airline's."""
    flights: tuple[str, ...] = ()
    stand: str = ""
    shifts: tuple[Shift, ...] = ()
    announced: int = LONG_BEFORE
    """Nobody knows of it before this minute."""
    terminals: tuple[str, ...] = ()
    """They are the arrival's and the departure's, if a connecting time is for one pair alone."""

    def __post_init__(self) -> None:
        texts = "area", "name", "stand"
        for name in ("value", "start", "end", "announced", *texts):
            kind, wanted = (str, "text") if name in texts else (Real, "a number")
            if not isinstance(given := getattr(self, name), kind):
                raise SettingsError(f"{name} must be {wanted}, not {given!r}")
        if not all(abs(minute) < 1e9 for minute in (self.start, self.end, self.announced)):
            raise SettingsError("start, end and announced must be minutes from midnight")
        self._freeze_lists()
        known = self.kind in ("new-area", "mct") or self.name in _NAMES.get(self.kind, ("",))
        if self.kind not in get_args(ChangeKind) or not known or not self.start < self.end:
            raise SettingsError(
                f"the change {self.kind} {self.name} must be known, and end after it starts"
            )
        least, most = _RANGES.get(self.kind, (0, 1e6))
        if not least <= self.value <= most:
            limits = f"{as_given(least)} to {as_given(most)}"
            raise SettingsError(f"{self.kind} must be from {limits}, not {as_given(self.value)}")
        if self.kind == "drivers" and self.value % 1:
            raise SettingsError(f"drivers must be a whole number, not {as_given(self.value)}")
        if self.kind == "drivers" and not self.value and self.end >= WHOLE_DAY[1]:
            raise SettingsError("with no driver, the change needs an end")
        if lacking := [name for name in _NEEDS.get(self.kind, ()) if not getattr(self, name)]:
            raise SettingsError(f"the change needs its {listed(lacking)}")
        if self.is_surprise and self.kind not in CAN_SURPRISE:
            raise SettingsError(f"a change of {self.kind} cannot come as a surprise")
        if self.start != WHOLE_DAY[0] and self.announced > self.start:
            raise SettingsError("a surprise must be announced by the time it starts")

    @property
    def is_surprise(self) -> bool:
        return self.announced > LONG_BEFORE

    def as_table(self) -> dict[str, Any]:
        """Return its fields, but for those that it does not use."""
        given = {one.name: getattr(self, one.name) for one in fields(self)}
        unused = {one.name for one in fields(self) if given[one.name] == one.default} - {"value"}
        return {name: value for name, value in given.items() if name not in unused}

    def __str__(self) -> str:
        return self.in_words()

    def in_words(self, person: Figure | None = None) -> str:
        """Describe it, in people if given the bags a minute that one person takes."""
        where, value, flights = self.area or "Every area", self.value, listed(self.flights)
        when = f"from {clock(self.start)} to {clock(self.end)}"
        when = "all day" if self.start == WHOLE_DAY[0] else when
        minutes, percent = as_given(abs(value), "minute"), f"{as_given(round(100 * value, 6))}%"
        shifted = f"{minutes} {'later' if value >= 0 else 'earlier'}"
        beside = f"beside stand {self.stand}" if self.stand else f"beside {where}"
        more = f"takes {as_given(value, 'more bag a minute')} {when}"
        staff = as_given(value, "bag a minute")
        shifts = counted(len(self.shifts), "shift")
        if person:
            each = f"({rate_in_words(person)})"
            more = f"has {people_in_words(value / person.value, 'more')} {when} {each}"
            staff = f"{people_in_words(value / person.value)} {each}"
            hours = sum((end - start) * rate for _, start, end, rate in self.shifts) / 60
            shifts += f" of {written(hours / person.value, 'person-hour')} in all {each}"
        whose = f" for {self.name}" if self.name else ""
        whose += f" from {' to '.join(self.terminals)}" if self.terminals else ""
        told = {
            "mct": f"No connection under {minutes} is sold{whose}",
            "staffing": f"{where} {f'at {percent} of its staff' if value else 'closed'} {when}",
            "extra-staff": f"{where} {more}",
            "shifts": f"Other staffing, in {shifts}",
            "belts": f"{where}'s belts take {as_given(value)} times as long {when}",
            "drives": f"Drives to {self.area or 'every area'} take {minutes} "
            f"{'more' if value >= 0 else 'less'}, for flights due {when}",
            "new-area": f"A new area, {self.name}, {beside}: {staff}, with the belts "
            f"and hours of {where}",
            "move-area": f"{where} moved to {beside}",
            "flights": f"Flights due {when} come {shifted}",
            "stands": f"{flights} at stand {self.stand}",
            "retime": f"The {self.name} of {listed(self.flights, 30)}, {shifted}",
            "cancel": f"The {self.name} of {flights} cancelled",
            "unloading": f"Unloading takes {percent} of the time",
            "closeout": f"Close-out {minutes} before {flights or 'every departure'}",
            "bags": f"{percent} of the bags",
            "estimates": f"Errors of arrival estimates at {percent} of their size",
            "at-on-block": "Areas are decided at on-block",
            "level": f"{where}'s {self.name} level at {as_given(value)}%",
            "weight": f"The weight of “{TERM_NAMES.get(self.name)}” at {as_given(value, 'point')}",
            "drivers": f"{counted(value, 'driver')} on duty {when}",
        }[self.kind]
        return f"{told}, a surprise at {clock(self.announced)}" if self.is_surprise else told

    def _freeze_lists(self) -> None:
        """Check the lists that come from a file, and make them tuples."""
        if isinstance(self.flights, str) or not all(isinstance(f, str) for f in self.flights):
            raise SettingsError(f"flights must be a list of names, not {self.flights!r}")
        try:
            shifts = tuple((str(a), float(s), float(e), float(r)) for a, s, e, r in self.shifts)
        except (ValueError, TypeError):
            raise SettingsError("each shift must be an area, a start, an end and a rate") from None
        if not all(WHOLE_DAY[0] <= s < e <= WHOLE_DAY[1] and 0 <= r < 1e6 for _, s, e, r in shifts):
            raise SettingsError("each shift must end after it starts, at a rate from 0 up")
        ends = self.terminals
        if isinstance(ends, str) or [isinstance(end, str) for end in ends] not in ([], [True] * 2):
            raise SettingsError(f"terminals must be a list of two names, not {ends!r}")
        object.__setattr__(self, "terminals", tuple(ends))
        object.__setattr__(self, "flights", tuple(self.flights))
        object.__setattr__(self, "shifts", shifts)

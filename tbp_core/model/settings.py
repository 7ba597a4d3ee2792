"""Every parameter of the model is here. The defaults are the paper's, but for `every`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Literal, TypeVar

from tbp_core.model.driver_shifts import tidy_drivers

Amount = TypeVar("Amount")
Engine = Literal["fast", "exact"]
Effort = Literal["quick", "thorough"]
LockRule = Literal["last-solve", "on-block"]
DriverOrder = Literal["ready", "tightest"]
DRIVER_ORDERS: tuple[DriverOrder, ...] = ("ready", "tightest")
MOST_SPREAD = 1
ENGINES: tuple[Engine, ...] = ("fast", "exact")
EFFORTS: tuple[Effort, ...] = ("quick", "thorough")
LOCK_RULES: tuple[LockRule, ...] = ("last-solve", "on-block")


class SettingsError(ValueError):
    """A setting is outside its range."""


def _require(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    kind = "a whole number" if whole else "a number"
    if not isinstance(value, Integral if whole else Real) or not low <= float(value) <= high:
        raise SettingsError(f"{name} must be {kind} from {low:,} to {high:,}, not {value!r}")


@dataclass(frozen=True, kw_only=True)
class Weights:
    """The weights turn what a plan causes into cost points. The first four must not decrease.

    Args:
        buffer: Points for a bag of an area's work between its desired level and its capacity.
        queue1: Points for a bag in the short queue, in each step.
        queue2: Points for a bag in the long queue, in each step.
        penalty: Points for a bag beyond that, in each step.
        belt: Points for each second that a bag rides the belt.
        drive: Points for each second of driving.
        late: Points for a bag that reaches its make-up after close-out.
        missed: Points for a bag that misses its flight.

    Example:
        >>> tbp.Settings(weights=tbp.Weights(late=0)).weights.missed
        375.0
    """

    buffer: float = 1.5
    queue1: float = 3.0
    queue2: float = 10.0
    penalty: float = 100.0
    belt: float = 0.001
    drive: float = 0.5
    late: float = 35.0
    missed: float = 375.0

    def __post_init__(self) -> None:
        for term in TERMS:
            _require(f"the {term} weight", getattr(self, term), 0, 1_000_000)
        # Otherwise the MILP would fill the bands out of order and part from the recursion.
        if not self.buffer <= self.queue1 <= self.queue2 <= self.penalty:
            raise SettingsError(
                "the weights buffer, queue1, queue2 and penalty must not decrease, but are "
                + ", ".join(f"{weight:g}" for weight in self.bands)
            )

    def points(self, amounts: Mapping[str, Amount]) -> dict[str, Amount]:
        """Multiply each term's amount by its weight."""
        return {term: getattr(self, term) * amount for term, amount in amounts.items()}

    @property
    def bands(self) -> tuple[float, float, float, float]:
        return self.buffer, self.queue1, self.queue2, self.penalty


TERMS = tuple(term.name for term in fields(Weights))


@dataclass(frozen=True, kw_only=True)
class MissedCurve:
    """The curve gives a bag's chance of missing its flight, from the minutes it has to spare.

    Args:
        hot_minutes: With less to spare, the `hot` line applies.
        critical_minutes: With less to spare, the `critical` line applies.
        warm: The line for more than `hot_minutes`, as its intercept and its slope a minute.
        hot: The line between the two.
        critical: The line for the tightest bags.
        floor: The share of bags that miss however much time they have. The lines give the
            chance for the others.

    Example:
        >>> tbp.MissedCurve(warm=(0.08, -0.004)).safe_minutes
        20.0
    """

    hot_minutes: float = 10.8
    critical_minutes: float = 6.5
    warm: tuple[float, float] = (0.09, -0.003)
    hot: tuple[float, float] = (0.22, -0.015)
    critical: tuple[float, float] = (0.35, -0.035)
    floor: float = 0.0

    def __post_init__(self) -> None:
        _require("hot_minutes", self.hot_minutes, -1440, 1440)
        _require("floor", self.floor, 0, 1)
        _require("critical_minutes", self.critical_minutes, -1440, self.hot_minutes)
        for intercept, slope in (self.warm, self.hot, self.critical):
            if not (math.isfinite(intercept) and -math.inf < slope < 0):
                raise SettingsError("each line of the missed curve must fall as the buffer grows")

    @property
    def safe_minutes(self) -> float:
        """Return the buffer beyond which no bag is late, or missed for want of time."""
        return max(self.hot_minutes, -self.warm[0] / self.warm[1], 0.0)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings say how a day is replayed and scored. A bad value raises ValueError.

    Args:
        weights: The points for each term of the score.
        missed_curve: A bag's chance of missing its flight.
        step_minutes: The length of the steps in which load is counted.
        every: Minutes between solves.
        horizon: Minutes ahead for which flights are planned.
        look_back: Minutes of steps before now in a solve.
        look_ahead: Minutes of steps after now in a solve.
        overdue_limit: Minutes after which an overdue flight is left out until there is news.
        lock: "last-solve" keeps a flight's last planned areas; "on-block" solves once more.
        omega: SEMI draws scenarios for the flights due within so many minutes.
        sto_scenarios: Scenarios in each of STO's solves.
        semi_scenarios: Scenarios in each of SEMI's solves.
        plus_omega: As `omega`, for semi-plus.
        plus_scenarios: Scenarios in each of semi-plus's solves.
        price_queueing: Whether semi-plus counts bags missed in short queues, as it does in jams.
        seed: The seed of the scenarios, the search, and the times that vary.
        engine: "fast" is a heuristic search, and "exact" the MILP.
        effort: The "quick" search works on the flights due soon, and the "thorough" one on all.
        moves_per_trip: The thorough search's moves in a usual window.
        time_limit_seconds: The exact engine's limit for one solve.
        passenger_minutes: The shortest connection that a passenger can make.
        picking_minutes: The time to pick a direct run's bags out of their containers.
        run_minutes: A direct run's drive, where the day does not place its stands.
        run_kmh: A direct run's speed, where it does.
        handover_minutes: The time to hand its bags over at the departing aircraft.
        run_closeout_minutes: They are due there this long before off-block.
        unload_spread: The sigma of the log-normal factor on each flight's unloading; 0 for none.
        drive_spread: The sigma of the factor on each trip's drive.
        drivers: Their number, shifts like "05:00-13:00=12,13:00-05:00=8", or None for unlimited.
        driver_order: Trips that wait for a driver go as they were "ready", or the "tightest" first.

    Example:
        >>> tbp.Settings(every=2, lock="on-block").horizon
        60
    """

    weights: Weights = field(default_factory=Weights)
    missed_curve: MissedCurve = field(default_factory=MissedCurve)
    step_minutes: int = 5
    every: int = 1
    horizon: int = 60
    look_back: int = 30
    look_ahead: int = 120
    overdue_limit: int = 30
    lock: LockRule = "last-solve"
    omega: float = 10
    sto_scenarios: int = 10
    semi_scenarios: int = 100
    plus_omega: float = 20
    plus_scenarios: int = 32
    price_queueing: bool = False
    seed: int = 0
    engine: Engine = "fast"
    effort: Effort = "quick"
    moves_per_trip: int = 400
    time_limit_seconds: float = 120
    passenger_minutes: float = 25
    picking_minutes: float = 2
    run_minutes: float = 5
    run_kmh: float = 20
    handover_minutes: float = 1
    run_closeout_minutes: float = 5
    unload_spread: float = 0
    drive_spread: float = 0
    drivers: int | str | None = None
    driver_order: DriverOrder = "ready"

    @property
    def times_vary(self) -> bool:
        """Tell whether unloading or drives take other than their planned time."""
        return self.unload_spread > 0 or self.drive_spread > 0

    def __post_init__(self) -> None:
        for name, low, high in (
            ("step_minutes", 1, 60),
            ("every", 1, 1440),
            ("horizon", 1, 1440),
            ("look_back", 0, 1440),
            ("look_ahead", 1, 2880),
            ("overdue_limit", 0, 1440),
            ("sto_scenarios", 1, 1000),
            ("semi_scenarios", 1, 1000),
            ("plus_scenarios", 1, 1000),
            ("price_queueing", 0, 1),
            ("seed", 0, 2**63 - 1),
            ("moves_per_trip", 1, 1_000_000),
        ):
            _require(name, getattr(self, name), low, high, whole=True)
        for name, kind in (("weights", Weights), ("missed_curve", MissedCurve)):
            if not isinstance(getattr(self, name), kind):
                raise SettingsError(f"{name} must be a {kind.__name__}(...)")
        _require("omega", self.omega, 0, 1440)
        _require("plus_omega", self.plus_omega, 0, 1440)
        _require("time_limit_seconds", self.time_limit_seconds, 0.001, 1_000_000)
        for name in ("passenger", "picking", "handover", "run_closeout"):
            _require(f"{name}_minutes", getattr(self, f"{name}_minutes"), 0, 240)
        _require("run_minutes", self.run_minutes, 0.5, 60)
        _require("run_kmh", self.run_kmh, 1, 100)
        _require("unload_spread", self.unload_spread, 0, MOST_SPREAD)
        _require("drive_spread", self.drive_spread, 0, MOST_SPREAD)
        try:
            object.__setattr__(self, "drivers", tidy_drivers(self.drivers))
        except ValueError as error:
            raise SettingsError(str(error)) from None
        if self.look_ahead < self.horizon:
            raise SettingsError("look_ahead must be at least the horizon")
        for name, choices in (
            ("lock", LOCK_RULES),
            ("engine", ENGINES),
            ("effort", EFFORTS),
            ("driver_order", DRIVER_ORDERS),
        ):
            if getattr(self, name) not in choices:
                raise SettingsError(f"{name} must be one of {', '.join(choices)}")

"""Every parameter of the model. The defaults are the paper's, but for the cadence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Literal, TypeVar

Amount = TypeVar("Amount")
Engine = Literal["fast", "exact"]
Effort = Literal["quick", "thorough"]
LockRule = Literal["last-solve", "on-block"]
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
    """Cost points a bag; for `drive` a second, and for `belt` a bag and second."""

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
        """Each term's amount times its weight."""
        return {term: getattr(self, term) * amount for term, amount in amounts.items()}

    @property
    def bands(self) -> tuple[float, float, float, float]:
        return self.buffer, self.queue1, self.queue2, self.penalty


TERMS = tuple(term.name for term in fields(Weights))


@dataclass(frozen=True, kw_only=True)
class MissedCurve:
    """The chance that a bag misses its flight: (intercept, slope) lines in its buffer minutes."""

    hot_minutes: float = 10.8
    critical_minutes: float = 6.5
    warm: tuple[float, float] = (0.09, -0.003)
    hot: tuple[float, float] = (0.22, -0.015)
    critical: tuple[float, float] = (0.35, -0.035)

    def __post_init__(self) -> None:
        _require("hot_minutes", self.hot_minutes, 0, 1440)
        _require("critical_minutes", self.critical_minutes, 0, self.hot_minutes)
        for intercept, slope in (self.warm, self.hot, self.critical):
            if not (math.isfinite(intercept) and -math.inf < slope < 0):
                raise SettingsError("each line of the missed curve must fall as the buffer grows")

    @property
    def safe_minutes(self) -> float:
        """The buffer beyond which no bag is missed."""
        return max(self.hot_minutes, -self.warm[0] / self.warm[1])


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a day is replayed and scored. Times are in minutes; docs/model.md explains each."""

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
    passenger_minutes: float = 10
    picking_minutes: float = 2
    run_minutes: float = 5
    run_kmh: float = 20
    handover_minutes: float = 1
    run_closeout_minutes: float = 5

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
        _require("omega", self.omega, 0, 1440)
        _require("plus_omega", self.plus_omega, 0, 1440)
        _require("time_limit_seconds", self.time_limit_seconds, 0.001, 1_000_000)
        for name in ("passenger", "picking", "handover", "run_closeout"):
            _require(f"{name}_minutes", getattr(self, f"{name}_minutes"), 0, 240)
        _require("run_minutes", self.run_minutes, 0.5, 60)
        _require("run_kmh", self.run_kmh, 1, 100)
        if self.look_ahead < self.horizon:
            raise SettingsError("look_ahead must be at least the horizon")
        for name, choices in (("lock", LOCK_RULES), ("engine", ENGINES), ("effort", EFFORTS)):
            if getattr(self, name) not in choices:
                raise SettingsError(f"{name} must be one of {', '.join(choices)}")

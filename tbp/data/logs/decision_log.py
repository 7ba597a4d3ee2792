"""Hold what dispatchers really decided on one day, by trip, and keep it as JSON."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import NamedTuple

from tbp_core.day import InputError, Problem

FORMAT_VERSION = 1
FILL_INS = ("careful", "nearest", "det")


class Decision(NamedTuple):
    """A dispatcher sent a trip to an area, at a minute that is None if the log does not say."""

    trip: str
    minute: float | None
    area: str


class RuleBreach(NamedTuple):
    """A row of the log breaks one of the model's rules."""

    row: int
    flight: str
    rule: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class DecisionLog:
    """This is a log of real decisions, matched to the trips of the day with the digest `day`."""

    name: str
    day: str
    decisions: tuple[Decision, ...]
    """Each trip's are in order, so that its last is final."""
    covered_bags: float
    followed_bags: float
    """These are of trips that the log lacks, and that go with another trip of their flight."""
    flags: tuple[RuleBreach, ...] = ()
    passed_over: tuple[str, ...] = ()
    fill_in: str = FILL_INS[0]
    """This policy places the flights that the log lacks."""

    @cached_property
    def id(self) -> str:
        return hashlib.sha256(self.as_json().encode()).hexdigest()[:12]

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT_VERSION} | asdict(self))

    @classmethod
    def from_json(cls, data: bytes, file: str) -> "DecisionLog":
        try:
            stored = json.loads(data)
            if (version := stored.pop("format")) != FORMAT_VERSION:
                raise ValueError(f"its format is {version!r}; if newer, upgrade tbp")
            stored["decisions"] = tuple(Decision(*one) for one in stored["decisions"])
            stored["flags"] = tuple(RuleBreach(*one) for one in stored["flags"])
            stored["passed_over"] = tuple(stored["passed_over"])
            if stored["fill_in"] not in FILL_INS:
                raise ValueError("its policy for missing flights is unknown")
            return cls(**stored)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError([Problem(file, f"is not a kept log ({error})")]) from None

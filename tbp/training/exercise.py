"""Define an exercise, and read and write its TOML file."""

import hashlib
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from tbp.analysis import disruption_as_table, disruption_from_table, read_time
from tbp.data import decode_text
from tbp_core.day import InputError, Problem, day_time, quoted, suggestion
from tbp_core.replay import Disruption, DisruptionError

FORMAT_VERSION = 5
LONGEST_EXERCISE, MOST_VEHICLES, MOST_STEPS = 120, 6, 99
SPEEDS = (0, 1, 2, 4)
SHIPPED_FOLDER = Path(__file__).with_name("exercises")

_TEXTS = ("title", "brief", "lesson", "day")
_NEWER = ("teaches", "guided", "vehicles", "speed", "step")
_FIELDS = ("format", *_TEXTS, "start", "end", "seed", *_NEWER, "disruptions")
TOPICS = ("room", "tight", "waves", "staffing", "news", "headroom", "runs", "drivers", "ahead")


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """An exercise sets a trainee some minutes of a day, with a brief and any disruptions."""

    title: str
    brief: str
    lesson: str
    day: str
    """It is a sample's name, or the digest of a day that has been loaded."""
    start: int
    end: int
    seed: int = 0
    disruptions: tuple[Disruption, ...] = ()
    teaches: str = ""
    """It is one of TOPICS. Only variants in which a trainee needs that lesson are served."""
    guided: bool = False
    """The desk explains itself step by step."""
    vehicles: int = 0
    """With any, the trainee also chooses the direct runs."""
    speed: int = 0
    """It is meant against the clock, with so many seconds passing in one. With 0 any pace does."""
    step: int = 0
    """It has this place in the instructor's own course, or with 0 none."""

    @property
    def task(self) -> "Exercise":
        """Return what makes two exercises the same, so that rewording one takes no pass away."""
        return replace(self, brief="", lesson="", step=0)

    @property
    def tag(self) -> str:
        """Return six characters that tell it from others of its title. They end its file's name."""
        return hashlib.sha256(self.as_toml().encode()).hexdigest()[:6]

    @property
    def _oldest_format(self) -> int:
        if self.speed or self.step or self.teaches in ("drivers", "ahead"):
            return 5
        if any(event.kind == "drivers-short" for event in self.disruptions):
            return 4
        if self.vehicles:
            return 3
        return 2 if self.teaches or self.guided else 1

    def as_toml(self) -> str:
        newer = {name: value for name in _NEWER if (value := getattr(self, name))}
        table: dict[str, Any] = {"format": self._oldest_format}
        table |= {name: getattr(self, name) for name in _TEXTS}
        table |= {"start": day_time(self.start), "end": day_time(self.end), "seed": self.seed}
        return tomli_w.dumps(
            table | newer | {"disruptions": list(map(disruption_as_table, self.disruptions))}
        )


def read_exercise(data: bytes | str, file: str) -> Exercise:
    """Read an exercise from TOML, or raise InputError with every problem."""
    try:
        table = tomllib.loads(data if isinstance(data, str) else decode_text(data, file))
    except tomllib.TOMLDecodeError as error:
        raise InputError([Problem(file, f"is not valid TOML: {error}")]) from None
    if str(table.get("format", 1)) not in map(str, range(1, FORMAT_VERSION + 1)):
        cause = f"this tbp reads formats 1 to {FORMAT_VERSION}, not {quoted(table['format'])}"
        raise InputError([Problem(file, f"{cause}; upgrade tbp")])
    causes = [
        f"{quoted(n)} is not a field{suggestion(n, _FIELDS)}" for n in table if n not in _FIELDS
    ]
    texts = {name: table.get(name, "") for name in _TEXTS}
    for name, text in texts.items():
        if not isinstance(text, str) or (name in ("title", "day") and not text.strip()):
            causes.append(f"{name} must be given, as text in quotes")
    span = []
    for name in ("start", "end"):
        try:
            span.append(read_time(name, table.get(name, "")))
        except DisruptionError as error:
            causes.append(str(error))
    if len(span) == 2 and not 0 < span[1] - span[0] <= LONGEST_EXERCISE:
        causes.append(f"end must be 1 to {LONGEST_EXERCISE} minutes after start")
    seed = table.get("seed", 0)
    if type(seed) is not int or not 0 <= seed < 2**63:
        causes.append(f"seed must be a whole number from 0 up, not {quoted(seed)}")
    teaches, guided = table.get("teaches", ""), table.get("guided", False)
    if teaches not in ("", *TOPICS):
        causes.append(f"teaches must be one of {', '.join(TOPICS)}, not {quoted(teaches)}")
    if not isinstance(guided, bool):
        causes.append(f"guided must be true or false, not {quoted(guided)}")
    vehicles, least = table.get("vehicles", 0), int(teaches == "runs")
    if type(vehicles) is not int or not least <= vehicles <= MOST_VEHICLES:
        causes.append(f"vehicles must be from {least} to {MOST_VEHICLES}, not {quoted(vehicles)}")
    speed, step = table.get("speed", 0), table.get("step", 0)
    if type(speed) is not int or speed not in SPEEDS:
        causes.append(f"speed must be the number 0, 1, 2 or 4, not {quoted(speed)}")
    if type(step) is not int or not 0 <= step <= MOST_STEPS:
        causes.append(f"step must be a number from 0 to {MOST_STEPS}, not {quoted(step)}")
    disruptions, listed = [], table.get("disruptions", [])
    for number, entry in enumerate(listed if isinstance(listed, list) else [listed], 1):
        try:
            disruptions.append(disruption_from_table(entry))
        except DisruptionError as error:
            causes.append(f"disruption {number}: {error}")
    if causes:
        raise InputError([Problem(file, cause) for cause in causes])
    texts = {name: " ".join(text.split()) for name, text in texts.items()}
    return Exercise(
        **texts, start=span[0], end=span[1], seed=seed, disruptions=tuple(disruptions),
        teaches=teaches, guided=guided, vehicles=vehicles, speed=speed, step=step,
    )  # fmt: skip


@cache
def shipped_exercises() -> tuple[Exercise, ...]:
    """Return the exercises that come with tbp, from easy to hard."""
    paths = sorted(SHIPPED_FOLDER.glob("*.toml"))
    return tuple(read_exercise(path.read_bytes(), path.name) for path in paths)

"""Keep a study in a folder: its design, and a file for each run. Opening one runs no code."""

import json
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, Self

import pandas as pd

from tbp.data import move_together, write_safely
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.redraws.shuffling import has_too_few_estimates
from tbp.experiments.studies.study import Study, StudyRun, run_key, unique_day_names
from tbp_core.day import InputError, Problem
from tbp_core.model import Settings, flatten_settings, with_changes

FORMAT_VERSION = 2
DESIGN_FILE = "study.json"
TABLE_TITLES = {
    "runs": "Every run",
    "means": "Means over all runs",
    "differences": "Paired differences, with 95% intervals",
    "differences-by-day": "The same for each day, over its redraws",
    "table-4-det": "Table 4: DET against the hindsight bound",
    "table-5-det-sto-without-late": "Table 5: DET and STO, points without the late term",
    "table-6-det-sto": "Table 6: DET and STO, points",
    "table-7-terms": "Table 7: points by term, on one day",
    "table-8-sto-times": "Table 8: STO's solve times",
    "table-9-sto-semi-without-late": "Table 9: STO and SEMI, points without the late term",
    "table-10-semi-times": "Table 10: SEMI's solve times",
    "figure-10-percent-above-best": "Figure 10: percent above the day's best run, by Ω",
    "figure-11-solve-seconds": "Figure 11: seconds to solve the day, by Ω",
}
"""These are all the tables that a study may have. Any other file in its folder is the user's."""

# In format 1, a bound's run had the defaults of the time, but for the weights and the step.
_OLD_DEFAULTS = {
    "every": 1, "horizon": 60, "look_back": 30, "look_ahead": 120, "overdue_limit": 30,
    "lock": "last-solve", "omega": 10, "sto_scenarios": 10, "semi_scenarios": 100,
    "plus_omega": 20, "plus_scenarios": 32, "price_queueing": False, "seed": 0, "engine": "fast",
    "moves_per_trip": 400, "time_limit_seconds": 120,
}  # fmt: skip


class RunEntry(NamedTuple):
    """An entry lists one run in a design, with the key that names the run's file."""

    day: str
    day_digest: str
    variant: str
    policy: str
    seed: int
    key: str
    repeat: int
    redraw: int = 0

    @classmethod
    def of(cls, run: StudyRun) -> Self:
        names = run.day, run.digest, run.variant, run.policy
        return cls(*names, run.settings["seed"], run.key, run.repeat, run.draw)


@dataclass(frozen=True, kw_only=True)
class StudyDesign:
    """A design is a study by names alone, so it opens without its days, policies or code."""

    tbp_version: str
    code: str
    preset: str
    days: list[dict[str, str]]
    policies: list[str]
    seeds: list[int]
    settings: dict[str, Any]
    variants: list[dict[str, Any]]
    bounds: list[str]
    runs: list[RunEntry]
    redraws: int = 0
    delays: bool = False
    assumed_estimates: list[str] = field(default_factory=list)
    """These days have too few estimates to shuffle."""

    @classmethod
    def of(cls, study: Study) -> Self:
        redrawn = study.days if study.redraws else ()
        return cls(
            tbp_version=version("tbp"),
            code=TBP_CODE,
            preset=study.preset,
            days=[{"name": d.name, "digest": d.digest, "origin": d.origin} for d in study.days],
            policies=list(dict.fromkeys(policy.name for policy in study.policies)),
            seeds=[study.settings.seed + seed for seed in range(study.seeds)],
            settings=flatten_settings(study.settings),
            variants=list(map(asdict, study.variants)),
            bounds=list(study.bounds),
            runs=list(map(RunEntry.of, study.runs)),
            redraws=study.redraws,
            delays=study.delays,
            assumed_estimates=[day.name for day in redrawn if has_too_few_estimates(day)],
        )

    @property
    def baseline(self) -> tuple[str, str]:
        """Return the variant and policy that the others are compared with."""
        return self.variants[0]["name"], self.policies[0]

    @property
    def replays(self) -> int:
        return sum(run.policy not in self.bounds for run in self.runs)

    @property
    def origins(self) -> str:
        return " / ".join(sorted({day["origin"] for day in self.days}))


def read_design(folder: Path) -> StudyDesign:
    """Read the design in a study's folder, of any format, or raise InputError."""
    path = folder / DESIGN_FILE
    try:
        about = json.loads(path.read_bytes())
        if (stored := about.pop("format")) in range(1, FORMAT_VERSION + 1):
            about = _upgrade_format_1(about) if stored == 1 else about
            return StudyDesign(**about | {"runs": [RunEntry(*run) for run in about["runs"]]})
        cause = f"is of the newer format {stored}; upgrade tbp, or use another folder"
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
    except (ValueError, LookupError, TypeError, AttributeError):
        cause = "is not a study of tbp's; use another folder"
    raise InputError([Problem(str(path), cause)])


def _upgrade_format_1(about: dict[str, Any]) -> dict[str, Any]:
    """Add the list of runs that format 1 lacks, worked out as tbp 0.1 did."""
    runs, base = [], with_changes(Settings(), about["settings"])
    for digest, day in unique_day_names([(d["digest"], d["name"]) for d in about["days"]]).items():
        for variant in about["variants"]:
            varied = flatten_settings(with_changes(base, variant["settings"]))
            settings = {name: varied[name] for name in about["settings"]}
            asked = [(bound, settings | _OLD_DEFAULTS) for bound in about["bounds"]] + [
                (policy, settings | {"seed": settings["seed"] + later})
                for later in range(len(about["seeds"]))
                for policy in dict.fromkeys(about["policies"])
            ]
            for policy, used in asked:
                key = run_key(about["tbp_version"], digest, policy, used, variant["changes"])
                repeat = max(0, used["seed"] - settings["seed"])
                runs.append((day, digest, variant["name"], policy, used["seed"], key, repeat))
    return about | {"code": about["tbp_version"], "runs": runs}


def write_design(design: StudyDesign, folder: Path) -> None:
    """Write a design, after moving aside, whole, a study that other code made in the folder."""
    path = folder / DESIGN_FILE
    if path.exists() and (old := read_design(folder)).code != design.code:
        _move_aside(folder, old)
    write_safely(path, json.dumps({"format": FORMAT_VERSION} | vars(design), indent=2).encode())


def _move_aside(folder: Path, old: StudyDesign) -> None:
    aside = folder / "earlier" / "".join(c for c in old.code if c.isalnum() or c == ".").strip(".")
    write_safely(aside / DESIGN_FILE, (folder / DESIGN_FILE).read_bytes())
    (aside / "runs").mkdir(exist_ok=True)
    patterns = "report.html", *(f"{name}.csv" for name in TABLE_TITLES), "runs/*.json"
    ours = [path for pattern in patterns for path in folder.glob(pattern)]
    move_together((path, aside / path.relative_to(folder)) for path in ours)


def save_run(folder: Path, run: StudyRun, result: dict[str, Any]) -> None:
    """Save a run's result, with all that defines the run."""
    about = {"format": FORMAT_VERSION, "tbp_version": version("tbp"), **asdict(run)}
    text = json.dumps(about | {"result": result}, indent=1)
    write_safely(folder / "runs" / f"{run.key}.json", text.encode())


def saved_run(folder: Path, key: str) -> dict[str, Any] | None:
    """Return a run's saved result, or None if it is missing or damaged."""
    try:
        return dict(json.loads((folder / "runs" / f"{key}.json").read_bytes())["result"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def study_results(design: StudyDesign, folder: Path) -> pd.DataFrame:
    """Return a table with a row for each run that has been saved."""
    rows = [run._asdict() | saved for run in design.runs if (saved := saved_run(folder, run.key))]
    return pd.DataFrame(rows).drop(columns="key", errors="ignore")
